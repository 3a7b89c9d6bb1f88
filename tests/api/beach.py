"""A coast across 180 degrees: deep sea in the south, and a low, lumpy plain in the north."""

from pathlib import Path
from typing import Any

import numpy as np
from service.harness import Json

HOSTILE_NAMES = ["<script>window.hacked = 1</script>", "=1+1", '"; DROP TABLE points; --']


def beach_region(folder: Path) -> Json:
    """Writes its elevation into a folder.  The lumps make a flood ragged."""
    longitude, latitude = np.meshgrid(np.linspace(179, 181, 101), np.linspace(1, -1, 101))
    slope = np.interp(latitude, [-1, 0, 0.5, 0.52, 0.9, 1], [-2000, -2000, -10, 0.1, 0.2, 60])
    lumps = 40 * (latitude > 0.52) * (np.sin(25 * longitude) * np.sin(60 * latitude) > 0.9)
    header = "ncols 101\nnrows 101\nxllcenter 179\nyllcenter -1\ncellsize 0.02"
    np.savetxt(folder / "beach.asc", slope + lumps, "%.3f", header=header, comments="")
    named = [
        {"id": name, "name": name, "latitude": 0.45, "longitude": 179.7 + 0.1 * i}
        for i, name in enumerate(HOSTILE_NAMES)
    ]
    return {
        "name": "beach",
        "bounds": {"west": 179, "east": 181, "south": -1, "north": 1},
        "elevation": [str(folder / "beach.asc")],
        "size_m": 3000,
        "points": [
            *named,
            {"id": "east", "name": "Pōhā", "latitude": 0.45, "longitude": 180.5},
            {"id": "buoy", "latitude": -0.1, "longitude": 180.2, "kind": "buoy"},
        ],
    }


def beach_quake(slip_m: float = 25, **changes: Any) -> Json:
    """A thrust under the deep sea, along the coast and across 180."""
    at = {"latitude": -0.35, "longitude": -179.95}
    plane = {"strike": 270, "dip": 20, "rake": 90, "length_km": 100, "width_km": 40}
    fault = at | plane | {"depth_km": 9, "slip_m": slip_m}
    return at | {"faults": [fault], "regions": ["beach"], "duration_s": 7200} | changes
