#!/usr/bin/env python3
"""Derives the tables of plate interfaces and plate boundaries in scenarios/rupture.

Usage: derive_plates.py SUBDUCTION_FOLDER

The folder holds slab2/*_slab2_dep_*.grd (Hayes et al. 2018) and PB2002_steps.dat (Bird 2003).
Water depths come from the ETOPO5 of Debian's ferret-datasets.
"""

import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import contourpy
import netCDF4
import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import RegularGridInterpolator
from scipy.ndimage import gaussian_filter1d, median_filter

Array = NDArray[np.float64]
Surface = Callable[[Array], Array]  # of rows of longitude (0 to 360) and latitude

OUTPUT = Path(__file__).resolve().parent.parent / "scenarios" / "rupture"
ETOPO5 = "/usr/share/ferret-vis/data/etopo5.cdf"
DEGREE_KM = 111.195
SPACING_KM = 40.0  # between profiles, as PLATE_SPACING_KM
KNOTS = 6  # depths on each, as PLATE_KNOTS
GUIDE_DEPTH_KM = 22.0  # profiles stand square to this contour, which is smoother than the trench
BOUNDARY_SPACING_KM = 150.0

# The slabs under continents are left out, and so is Halmahera's, which has sunk from the surface.
ZONES = {
    "alu": "Aleutian", "cal": "Calabrian", "cam": "Middle America", "car": "Antilles",
    "cas": "Cascadia", "cot": "Cotabato", "hel": "Hellenic", "izu": "Izu-Mariana",
    "ker": "Tonga-Kermadec", "kur": "Kuril-Japan", "mak": "Makran", "man": "Manila",
    "mue": "Muertos", "phi": "Philippine", "png": "New Guinea", "puy": "Puysegur",
    "ryu": "Nankai-Ryukyu", "sam": "South America", "sco": "South Sandwich", "sol": "Solomon",
    "sul": "North Sulawesi", "sum": "Sunda", "van": "Vanuatu",
}  # fmt: skip

KINDS = {"OSR": "OPENING", "CRB": "OPENING", "OTF": "SLIDING", "CTF": "SLIDING"}


@dataclass
class Step:
    """One short piece of a plate boundary."""

    place: Array
    length_km: float
    azimuth: float
    age_ma: float
    kind: str


def read_steps(path: Path) -> list[Step]:
    rows = (line.split() for line in path.read_text().splitlines())
    return [
        Step(np.array(r[2:4], float), float(r[6]), float(r[7]), float(r[13]), r[14].strip(":*"))
        for r in rows
    ]


def read_grid(path: Path | str, names: tuple[str, str, str]) -> tuple[Array, Array, Array]:
    with netCDF4.Dataset(path) as file:
        x, y, z = (np.ma.filled(file[name][:].astype(float), np.nan) for name in names)
    return x, y, z


def surface_of(x: Array, y: Array, z: Array) -> Surface:
    surface: Surface = RegularGridInterpolator((x, y), z.T, bounds_error=False)
    return surface


def offset_km(start: Array, end: Array) -> Array:
    """East and north, between places close together."""
    east = (end[..., 0] - start[..., 0] + 180) % 360 - 180
    parallel = np.cos(np.radians((start[..., 1] + end[..., 1]) / 2))
    return DEGREE_KM * np.stack([east * parallel, end[..., 1] - start[..., 1]], axis=-1)


def walk(start: Array, azimuth: float, distances_km: Array) -> Array:
    """Places along the line that keeps an azimuth."""
    latitude = start[1] + distances_km * np.cos(np.radians(azimuth)) / DEGREE_KM
    parallel = np.cos(np.radians((start[1] + latitude) / 2))
    longitude = start[0] + distances_km * np.sin(np.radians(azimuth)) / DEGREE_KM / parallel
    return np.stack([longitude, latitude], axis=-1)


def resample(line: Array, spacing_km: float) -> Array:
    along = np.r_[0, np.cumsum(np.hypot(*offset_km(line[:-1], line[1:]).T))]
    wanted = np.arange(along[-1] % spacing_km / 2, along[-1], spacing_km)
    return np.stack([np.interp(wanted, along, line[:, k]) for k in (0, 1)], axis=-1)


def down_dip_azimuths(line: Array) -> Array:
    index = np.arange(len(line))
    ahead = offset_km(line[np.maximum(index - 1, 0)], line[np.minimum(index + 1, index[-1])])
    return np.degrees(np.arctan2(*gaussian_filter1d(ahead, 2.5, axis=0).T)) + 90


def guide_lines(x: Array, y: Array, depth: Array) -> Iterator[Array]:
    """The guide contour, smoothed, and running so that the slab dips to its right."""
    slab = surface_of(x, y, depth)
    for contour in contourpy.contour_generator(x, y, depth).lines(GUIDE_DEPTH_KM):
        fine = resample(np.asarray(contour), 5.0)
        if len(fine) * 5.0 < 4 * SPACING_KM:
            continue
        line = resample(gaussian_filter1d(fine, 6.0, axis=0, mode="nearest"), SPACING_KM)
        sides = [
            slab(walk(place, azimuth, np.array([-5.0, 5.0])))
            for place, azimuth in zip(line, down_dip_azimuths(line), strict=True)
        ]
        yield line if np.nanmean(np.diff(sides)) > 0 else line[::-1]


def seismogenic_bottom_km(place: Array, trenches: list[Step]) -> float:
    """A young plate is warm and creeps from 30 km down; one of 30 Ma or more locks to 50 km."""
    distances = np.hypot(*offset_km(place, np.array([s.place for s in trenches])).T)
    ages = [s.age_ma for s, km in zip(trenches, distances, strict=True) if km < 400]
    return float(np.interp(np.median(ages), [10, 30], [30, 50])) if ages else 50.0


def profile(slab: Surface, guide: Array, azimuth: float, bottom_km: float) -> Array:
    """The distances to the trench and to the bottom of the locked zone, then the depths between."""
    distances = np.arange(-300.0, 301.0)
    depths = slab(walk(guide, azimuth, distances))
    top = bottom = len(distances) // 2
    if np.isnan(depths[top]):
        return np.full(2 + KNOTS, np.nan)
    while top > 0 and depths[top - 1] < depths[top] + 0.02:
        top -= 1
    while bottom + 1 < len(depths) and depths[bottom] - 0.05 < depths[bottom + 1] <= bottom_km:
        bottom += 1
    knots = np.interp(np.linspace(top, bottom, KNOTS), np.arange(len(depths)), depths)
    return np.r_[distances[top], distances[bottom], knots]


def zone_rows(line: Array, slab: Surface, water: Surface, trenches: list[Step]) -> list[str]:
    azimuths = down_dip_azimuths(line)
    bottoms = gaussian_filter1d([seismogenic_bottom_km(place, trenches) for place in line], 2.0)
    found = np.array([profile(slab, *args) for args in zip(line, azimuths, bottoms, strict=True)])
    # Where the slab's edge cuts a profile short, its neighbours stand in for it.
    whole = np.flatnonzero((found[:, 2] < 18) & (found[:, -1] > 27))
    if len(whole) < 3:
        return []
    kept = np.arange(whole[0], whole[-1] + 1)
    found = np.stack([np.interp(kept, whole, column[whole]) for column in found.T], axis=-1)
    found = gaussian_filter1d(median_filter(found, (3, 1), mode="nearest"), 0.8, axis=0)
    rows = []
    for k, (top, bottom, *depths) in zip(kept, found, strict=True):
        trench = walk(line[k], azimuths[k], np.array([top]))
        water_km = np.clip(water(trench)[0], 0, depths[0])
        knots = ", ".join(f"{depth:.1f}" for depth in depths)
        rows.append(
            f"{trench[0, 0]:.2f}, {trench[0, 1]:.2f}, {azimuths[k] % 360:.0f}, "
            f"{bottom - top:.0f}, {water_km:.1f}, {{{knots}}}"
        )
    return rows


def interface_rows(folder: Path, steps: list[Step]) -> Iterator[str]:
    x, y, elevation_m = read_grid(ETOPO5, ("ETOPO05_X", "ETOPO05_Y", "ROSE"))
    water = surface_of(x, y, -elevation_m / 1000)
    trenches = [s for s in steps if s.kind == "SUB" and 0 <= s.age_ma <= 280]
    for code, name in ZONES.items():
        x, y, z = read_grid(next(folder.glob(f"slab2/{code}_slab2_dep_*.grd")), ("x", "y", "z"))
        for line in guide_lines(x, y, -z):
            for k, row in enumerate(zone_rows(line, surface_of(x, y, -z), water, trenches)):
                yield f'{{{row}, "{name}"}},' if k == 0 else f"{{{row}, 0}},"


def boundary_rows(steps: list[Step]) -> Iterator[str]:
    """One row for each stretch of boundary, with the kind and the trend of most of its length."""
    stretch: list[Step] = []
    for step, following in zip(steps, [*steps[1:], steps[0]], strict=True):
        stretch.append(step)
        jumps = np.hypot(*offset_km(step.place, following.place)) > step.length_km + 20
        if not jumps and sum(s.length_km for s in stretch) < BOUNDARY_SPACING_KM:
            continue
        kinds = [KINDS.get(s.kind, "CLOSING") for s in stretch]
        lengths = np.array([s.length_km for s in stretch])
        kind = max(sorted(kinds), key=lambda k: float(lengths[np.array(kinds) == k].sum()))
        doubled = np.exp(2j * np.radians([s.azimuth for s in stretch]))
        trend = np.degrees(np.angle((lengths * doubled)[np.array(kinds) == kind].sum())) / 2
        longitude, latitude = stretch[len(stretch) // 2].place
        yield f"{{{longitude:.1f}, {latitude:.1f}, {round(trend) % 180}, PLATES_{kind}}},"
        stretch = []


def write(name: str, credit: str, rows: Iterator[str]) -> None:
    heading = f"/* Written by scripts/derive_plates.py; do not edit.\n * {credit} */"
    (OUTPUT / name).write_text("\n".join([heading, *rows, ""]))


def main() -> None:
    if len(sys.argv) != 2 or not Path(sys.argv[1]).is_dir():
        sys.exit(__doc__)
    folder = Path(sys.argv[1])
    steps = read_steps(folder / "PB2002_steps.dat")
    bird = "Bird (2003), under the Open Data Commons Attribution licence."
    write(
        "interfaces.inc",
        f"Derived from Slab2 (Hayes et al. 2018, USGS), NOAA's ETOPO5 and the ages of\n * {bird}",
        interface_rows(folder, steps),
    )
    write("boundaries.inc", f"Derived from {bird}", boundary_rows(steps))


if __name__ == "__main__":
    main()
