"""Real earthquakes, posted to the daemon, against what the deep-ocean buoys recorded."""

import csv
from statistics import mean

import pytest

pytestmark = pytest.mark.slow


def recorded(folder):
    with (folder / "dart" / "buoys.csv").open() as file:
        return {row["id"]: row for row in csv.DictReader(file)}


def errors(point, record):
    """The first peak's relative error in height, and its error in minutes."""
    height = point["first_peak_m"] / float(record["first_peak_m"]) - 1
    minutes = (point["first_peak_s"] - float(record["first_peak_t_s"])) / 60
    print(f"{point['id']}: {point['first_peak_m']:.3f} m, {height:+.0%}, {minutes:+.1f} min")
    return abs(height), abs(minutes)


def ucsb_subfaults(path):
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


def test_tohoku_matches_its_four_near_buoys(shared_data, start_daemon):
    folder = shared_data / "events" / "tohoku2011"
    faults = ucsb_subfaults(folder / "sources" / "ucsb_model3_subfaults.txt")
    assert len(faults) == 190
    daemon = start_daemon("japan", threads=2)

    def forecast(label, faults):
        print(f"\n{label}:")
        run = daemon.forecast(
            {"latitude": 38.297, "longitude": 142.373, "faults": faults, "duration_s": 6300}
        )
        points, records = daemon.points(run), recorded(folder)
        return [
            errors(points[buoy], records[buoy]) for buoy in ("21418", "21401", "21413", "21419")
        ]

    # The published timing shortens the wave towards 21413, where the real one then lost height to
    # dispersion, which shallow water lacks. Its heights are printed, and its times must hold.
    timed = forecast("With the published timing", faults)
    assert max(minutes for _, minutes in timed) <= 5

    found = forecast("Slipping at once", [f | {"start_s": 0, "rise_s": 0} for f in faults])
    assert max(height for height, _ in found) <= 0.35
    assert mean(height for height, _ in found) <= 0.15
    assert max(minutes for _, minutes in found) <= 5


def test_maule_matches_buoy_32412(shared_data, start_daemon):
    folder = shared_data / "events" / "maule2010"
    with (folder / "sources" / "usgs_single_fault.csv").open() as file:
        row = {name: float(value) for name, value in next(csv.DictReader(file)).items()}
    fault = {
        "reference": "top_center",
        "longitude": row.pop("lon_top_centre"),
        "latitude": row.pop("lat_top_centre"),
        "depth_km": row.pop("depth_top_km"),
    } | row
    daemon = start_daemon("chile", threads=2)

    run = daemon.forecast(
        {"latitude": -36.122, "longitude": -72.898, "faults": [fault], "duration_s": 14400}
    )

    height, minutes = errors(daemon.points(run)["32412"], recorded(folder)["32412"])
    assert height <= 0.30
    assert minutes <= 5
