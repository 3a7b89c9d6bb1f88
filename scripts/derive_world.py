#!/usr/bin/env python3
"""Writes api/web/world.json, the dashboard's map beyond the meshes, from Natural Earth.

Usage: scripts/derive_world.py ne_50m_land.shp ne_10m_populated_places_simple.shp

Needs pyshp and shapely. Natural Earth is in the public domain (naturalearthdata.com).
"""

import json
import sys
from pathlib import Path

import shapefile
import shapely

DETAIL_DEG = 0.07
LEAST_RANK = 4  # Natural Earth's scalerank, on which 0 is a world city


def main(land_path: str, towns_path: str) -> None:
    land = [
        [round(100 * value) for corner in outline.coords for value in corner]
        for shape in shapefile.Reader(land_path).iterShapes()
        for part in shapely.get_parts(shapely.geometry.shape(shape))
        if len((outline := part.simplify(DETAIL_DEG).exterior).coords) > 3
    ]
    towns = []
    for row in shapefile.Reader(towns_path, encodingErrors="replace").iterShapeRecords():
        town = {key.lower(): value for key, value in row.record.as_dict().items()}
        if town["scalerank"] <= LEAST_RANK:
            x, y = row.shape.points[0]
            towns.append([town["nameascii"], round(x, 2), round(y, 2), town["scalerank"]])
    world = {"credit": "Made with Natural Earth", "land_centidegrees": land, "towns": towns}
    out = Path(__file__).parents[1] / "api" / "web" / "world.json"
    out.write_text(json.dumps(world, separators=(",", ":")) + "\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
