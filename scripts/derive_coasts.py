#!/usr/bin/env python3
"""Writes scenarios/regions/coasts.geojson, the built-in warning areas, from Natural Earth.

Usage: scripts/derive_coasts.py ne_10m_admin_1_states_provinces_lakes.shp ne_10m_coastline.shp

Needs pyshp, shapely and numpy. Natural Earth is in the public domain (naturalearthdata.com).

A band along every coast, both ashore and at sea, is shared out among the provinces by which is
nearest. Provinces too small to warn apart are joined, and those too long to warn as one are cut.
"""

import json
import sys
from collections import Counter, defaultdict
from pathlib import Path
from typing import Any

import numpy as np
import shapefile
import shapely
from numpy.typing import NDArray

Points = NDArray[np.float64]
Areas = dict[tuple[str, str], Points]  # the coast of each, by its id and name

BAND_DEG = 0.25  # to either side of the coast
STEP_DEG = 0.1  # between the points that stand for a coast
DETAIL_DEG = 0.09  # of the outlines
SMALLEST_KM, LONGEST_KM = 90, 1100
SOUTH, NORTH = -60, 72
COMPASS = [
    "east",
    "north-east",
    "north",
    "north-west",
    "west",
    "south-west",
    "south",
    "south-east",
]


def coast_points(path: str) -> Points:
    """Even points along the world's coast, with at least one on every islet."""
    found = []
    for shape in shapefile.Reader(path).shapes():
        for line in shapely.get_parts(shapely.geometry.shape(shape)):
            shares = np.linspace(0, 1, int(line.length / STEP_DEG) + 1, endpoint=False)
            found.append(shapely.get_coordinates(line.interpolate(shares, normalized=True)))
    points = np.concatenate(found)
    _, first = np.unique(np.round(2 * points / STEP_DEG), axis=0, return_index=True)
    points = points[first]
    return points[(points[:, 1] > SOUTH) & (points[:, 1] < NORTH)]


def in_km(points: Points) -> Points:
    """East and north of their middle."""
    east = (points[:, 0] - points[0, 0] + 180) % 360 - 180
    flat = 111 * np.column_stack([east * np.cos(np.radians(points[:, 1].mean())), points[:, 1]])
    return flat - flat.mean(axis=0)


def extent_km(points: Points) -> float:
    return float(np.hypot(*np.ptp(in_km(points), axis=0)))


def gather(provinces: list[tuple[dict[str, Any], Points]]) -> Areas:
    """One country's coast by province; or by region, or whole, where that would be too small."""
    country, code = provinces[0][0]["admin"], provinces[0][0]["adm0_a3"]
    for fields in (("name_en", "name"), ("region",), ()):
        groups = defaultdict(list)
        for record, points in provinces:
            groups[next((record[f] for f in fields if record[f]), "")].append(points)
        joined = {name: np.concatenate(parts) for name, parts in groups.items()}
        whole_km = extent_km(np.concatenate(list(joined.values())))
        sizes_km = [extent_km(points) for points in joined.values()]
        if not fields or (len(joined) > 1 and whole_km > 300 and np.median(sizes_km) > SMALLEST_KM):
            break
    return {
        (f"{code}-{n + 1}" if name else code, f"{name}, {country}" if name else country): points
        for n, (name, points) in enumerate(sorted(joined.items()))
    }


def halves(points: Points) -> list[Points]:
    """Cuts across the longer way, in the widest gap near the middle, until each is short enough."""
    if extent_km(points) <= LONGEST_KM:
        return [points]
    flat = in_km(points)
    along = flat[:, np.argmax(np.ptp(flat, axis=0))]
    places = np.sort(along)
    middles = (places[1:] + places[:-1]) / 2
    off_centre = np.abs(middles - (places[0] + places[-1]) / 2)
    cut = middles[np.argmax(np.diff(places) - 0.2 * off_centre)]
    return halves(points[along < cut]) + halves(points[along >= cut])


def cut_long(areas: Areas) -> Areas:
    """Names each part by its bearing from the middle of the whole."""
    result = {}
    for (code, name), points in areas.items():
        parts = halves(points)
        if len(parts) == 1:
            result[code, name] = points
            continue
        flat, start, seen = in_km(np.concatenate(parts)), 0, Counter[str]()
        for n, part in enumerate(parts):
            x, y = flat[start : start + len(part)].mean(axis=0)
            start += len(part)
            side = COMPASS[round(np.arctan2(y, x) / (np.pi / 4)) % 8]
            seen[side] += 1
            side += f" {seen[side]}" if seen[side] > 1 else ""
            result[f"{code}.{n + 1}", f"{name} ({side})"] = part
    return result


def outlines(areas: Areas) -> list[Any]:
    """Each area's share of the band, with edges that its neighbours have too."""
    points = np.concatenate(list(areas.values()))
    world = shapely.box(-180, SOUTH - 1, 180, NORTH + 1)
    cells = shapely.get_parts(
        shapely.voronoi_polygons(shapely.multipoints(points), extend_to=world, ordered=True)
    )
    shares, start = [], 0
    for own in areas.values():
        nearest = shapely.union_all(cells[start : start + len(own)])
        start += len(own)
        band = shapely.union_all(shapely.buffer(shapely.points(own), BAND_DEG, quad_segs=2))
        share = (nearest & band & world).simplify(DETAIL_DEG / 2)
        shares.append(shapely.set_precision(share, 0.01))
    return shares


def feature(code: str, name: str, shape: Any) -> str:
    polygons = [
        [np.round(shapely.get_coordinates(shapely.orient_polygons(part).exterior), 2).tolist()]
        for part in shapely.get_parts(shape)
        if part.geom_type == "Polygon" and part.area > 1e-3
    ]
    geometry = {"type": "MultiPolygon", "coordinates": polygons}
    whole = {"type": "Feature", "properties": {"id": code, "name": name}, "geometry": geometry}
    return json.dumps(whole, separators=(",", ":"), ensure_ascii=False) if polygons else ""


def main(provinces_path: str, coast_path: str) -> None:
    points = coast_points(coast_path)
    rows = list(shapefile.Reader(provinces_path).iterShapeRecords())
    tree = shapely.STRtree([shapely.geometry.shape(row.shape) for row in rows])
    which, owner = tree.query_nearest(shapely.points(points), max_distance=0.5, all_matches=False)
    countries = defaultdict(list)
    for index in np.unique(owner):
        record = rows[index].record.as_dict()
        countries[record["adm0_a3"]].append((record, points[which[owner == index]]))
    areas: Areas = {}
    for _, provinces in sorted(countries.items()):
        areas |= cut_long(gather(provinces))
    lines = [feature(*key, shape) for key, shape in zip(areas, outlines(areas), strict=True)]
    opening = '{"type":"FeatureCollection","credit":"Made with Natural Earth","features":[\n'
    out = Path(__file__).parents[1] / "scenarios" / "regions" / "coasts.geojson"
    out.write_text(opening + ",\n".join(filter(None, lines)) + "\n]}\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
