"""A straight coast, with areas along it."""

import json
from pathlib import Path

import numpy as np
from service.harness import Json

CAP = "{urn:oasis:names:tc:emergency:cap:1.2}"


def strip(name: str, south: float, north: float, west: float = 155.0, **properties: str) -> Json:
    ring = [[west, south], [156, south], [156, north], [west, north], [west, south]]
    return {
        "type": "Feature",
        "properties": {"id": name, "name": f"<{name.title()}> & co"} | properties,
        "geometry": {"type": "Polygon", "coordinates": [ring]},
    }


def write_region(folder: Path, features: list[Json]) -> Json:
    rows = [
        (x, y, -3000 if x < 155.45 else 200)
        for x in np.arange(149.9, 156.2, 0.1)
        for y in (-0.1, 16.1)
    ]
    np.savetxt(folder / "bed.xyz", rows)
    (folder / "areas.geojson").write_text(
        json.dumps({"type": "FeatureCollection", "features": features})
    )
    port = {"latitude": 13, "longitude": 155.4}
    return {
        "name": "strand",
        "bounds": {"west": 150, "east": 156, "south": 0, "north": 16},
        "elevation": ["bed.xyz"],
        "size_m": 15000,
        "areas": "areas.geojson",
        "points": [port | {"id": "port"}, port | {"id": "funnel", "amplification": 2}],
    }
