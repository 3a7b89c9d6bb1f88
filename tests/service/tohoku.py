"""Tohoku 2011 as the finite fault of UCSB's model III (Shao and others 2011)."""

from pathlib import Path

from service.harness import Json

EPICENTRE: Json = {"latitude": 38.297, "longitude": 142.373}


def subfaults(data: Path) -> list[Json]:
    """The 190 subfaults with their published timing, from the folder of public data."""
    path = data / "events" / "tohoku2011" / "sources" / "ucsb_model3_subfaults.txt"
    rows = [line.split() for line in path.read_text().splitlines() if not line.startswith("#")]
    numbers = [[float(word) for word in row] for row in rows if len(row) == 11]
    return [
        {
            "latitude": lat,
            "longitude": lon,
            "depth_km": depth,
            "length_km": 25,
            "width_km": 20,
            "strike": strike,
            "dip": dip,
            "rake": rake,
            "slip_m": slip_cm / 100,
            "start_s": start,
            "rise_s": rising + falling,
        }
        for lat, lon, depth, slip_cm, rake, strike, dip, start, rising, falling, _ in numbers
    ]
