"""The 1993 tsunami at Okushiri, on one mesh from the open sea to the Monai valley."""

import json

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize
from numpy.typing import NDArray
from scipy.spatial import KDTree
from service.harness import Json

from .. import plots
from ..figures import Array, Figure, reported, within
from ..page import Section
from ..posted import post
from ..results import Results
from ..study import Study

ORDER = 80
ARRIVAL_MINUTES = 5
LIGHTHOUSE = np.array([[139.4546, 42.0426, 12.4]])  # the mark that the benchmark quotes for Aonae
COARSE_SCALE, COARSE_DURATION_S = 3, 1200

# Each survey's column of heights, their unit in metres, and the shift east and north in degrees
# that brings its positions onto the grids, as estimated for SWALS.
SURVEYS = {
    "tohoku": (2, 0.01, 0.001819, -0.011240),
    "ujnr": (2, 1, 0.000225, -0.011496),
    "tsuji": (3, 1, 0.005152, -0.013185),
}
METRES_PER_DEGREE = np.array([111195 * np.cos(np.radians(42.15)), 111195])


def prepare(study: Study) -> None:
    files = [*study.read("region.json")["elevation"], study.read("event.json")["uplift"]]
    study.copy_data(*(f"okushiri/{file}" for file in files))


def inside(bounds: Json, x: Array, y: Array) -> NDArray[np.bool_]:
    across = (x >= bounds["west"]) & (x <= bounds["east"])
    return np.asarray(across & (y >= bounds["south"]) & (y <= bounds["north"]))


def surveyed(study: Study, island: Json) -> Array:
    """Rows of longitude, latitude and run-up in metres."""
    rows = []
    for name, (column, unit_m, east, north) in SURVEYS.items():
        path = study.data / "benchmarks" / "okushiri" / f"runup_{name}.txt"
        rows.append(np.loadtxt(path, usecols=(0, 1, column)) * [1, 1, unit_m] + [east, north, 0])
    marks = np.concatenate(rows)
    return marks[inside(island, marks[:, 0], marks[:, 1]) & ~np.isnan(marks[:, 2])]


def modelled_m(run: Results, marks: Array) -> Array:
    """The highest water in the cell of flooded land that is nearest to each mark."""
    height_m = run.field("max_height_m")
    flooded = (run.bed_m > 0) & ~np.isnan(height_m)
    land = KDTree(np.column_stack([run.x, run.y])[flooded] * METRES_PER_DEGREE)
    _, nearest = land.query(marks[:, :2] * METRES_PER_DEGREE)
    return np.asarray(height_m[flooded][nearest])


def aida(survey_m: Array, model_m: Array) -> tuple[float, float]:
    """K and kappa: the geometric mean and deviation of survey over model (Aida 1978)."""
    logs = np.log(survey_m / model_m)
    return float(np.exp(logs.mean())), float(np.exp(logs.std()))


def draw_zone(ax: Axes, run: Results, bounds: Json, colours: ScalarMappable) -> None:
    x, y = run.corners()
    near = inside(bounds, x, y).any(axis=1)
    paint = np.where(run.bed_m[:, np.newaxis] > 0, (0.8, 0.8, 0.8, 1), (0.78, 0.88, 0.97, 1))
    depth_m = run.field("flow_depth_m")
    flooded = depth_m > 0
    paint[flooded] = colours.to_rgba(depth_m[flooded])
    cells = np.stack([x, y], axis=-1)[near]
    ax.add_collection(
        PolyCollection(list(cells), color=paint[near], linewidths=0, antialiased=False)
    )
    ax.set(xlim=(bounds["west"], bounds["east"]), ylim=(bounds["south"], bounds["north"]))
    ax.set_aspect(METRES_PER_DEGREE[1] / METRES_PER_DEGREE[0])
    ax.ticklabel_format(useOffset=False)
    ax.locator_params(nbins=3)


def draw_flood(study: Study, run: Results, zones: dict[str, Json]) -> str:
    views = {
        "Okushiri": zones["island"],
        "Aonae": {"west": 139.444, "east": 139.472, "south": 42.036, "north": 42.064},
        "The Monai valley": {
            "west": 139.4215,
            "east": 139.4262,
            "south": 42.0965,
            "north": 42.1012,
        },
    }
    canvas, axes = plots.panels(1, 3, height=3.9, width_ratios=[4, 5, 5])
    colours = ScalarMappable(Normalize(0, 15), "YlOrRd")
    for ax, (title, bounds) in zip(axes, views.items(), strict=True):
        draw_zone(ax, run, bounds, colours)
        ax.set_title(title)
    canvas.colorbar(
        colours, ax=axes, label="greatest flow depth on land (m)", shrink=0.8, extend="max"
    )
    return study.publish(canvas, "flood", "Flooded land on the island, at Aonae and at Monai")


def draw_heights(study: Study, run: Results, marks: Array) -> str:
    canvas, (around, aonae) = plots.panels(1, 2, height=3, width_ratios=[3, 2])
    east_m, north_m = ((marks[:, :2] - [139.47, 42.15]) * METRES_PER_DEGREE).T
    bearing = np.degrees(np.arctan2(east_m, north_m)) % 360
    around.plot(bearing, marks[:, 2], **plots.MEASURED | {"label": "surveyed"})
    around.plot(bearing, modelled_m(run, marks), **plots.MODEL | {"ls": "", "marker": "+", "ms": 5})
    around.set(xlabel="bearing from the island's centre (°)", ylabel="run-up (m)", ylim=0)
    around.legend()
    for side in ("west", "east"):
        times_s, surface_m = run.series(f"aonae-{side}")
        aonae.plot(times_s / 60, surface_m, label=f"{side} of the cape")
    aonae.set(title="The sea at Aonae", xlabel="minutes", ylabel="surface (m)", xlim=(0, 30))
    aonae.legend()
    return study.publish(canvas, "runup", "Run-up around the island, and the waves at Aonae")


def measure(study: Study, run: Results, zones: dict[str, Json], marks: Array) -> list[Figure]:
    def highest(zone: str, percent: float) -> Figure:
        survey_m = marks[inside(zones[zone], marks[:, 0], marks[:, 1]), 2].max()
        return within(
            f"Highest run-up at {zone.title()}", run.runup_m(zone), "m", survey_m, percent
        )

    k, kappa = aida(marks[:, 2], modelled_m(run, marks))
    arrival_minutes = (run.points["aonae-cape"]["arrival_s"] or np.nan) / 60
    return [
        highest("aonae", 20),
        reported(
            "At the mark below its lighthouse",
            modelled_m(run, LIGHTHOUSE)[0],
            "m",
            LIGHTHOUSE[0, 2],
        ),
        highest("monai", 35 if study.coarse else 20),  # CI's cells are as wide as the valley's head
        within("First wave over the cape at Aonae", arrival_minutes, "min", ARRIVAL_MINUTES, 20),
        reported(f"Aida's K, of {len(marks)} marks", k),
        reported("Aida's κ", kappa),
    ]


def validate(study: Study) -> Section:
    prepare(study)
    region, event = study.read("region.json"), study.read("event.json")
    if study.coarse:
        (study.folder / "event.json").write_text(
            json.dumps(event | {"duration_s": COARSE_DURATION_S})
        )
    run = post(study, study.mesh(region, COARSE_SCALE if study.coarse else 1), "event.json")

    zones = {zone["name"]: zone["bounds"] for zone in region["zones"]}
    marks = surveyed(study, zones["island"])
    island_m, aonae_m, _, valley_m = (
        zone["size_m"]["coast"] if isinstance(zone["size_m"], dict) else zone["size_m"]
        for zone in region["zones"]
    )
    setup = f"""
        The Hokkaido Nansei-oki tsunami of 12 July 1993 (NTHMP problem 9; grids and the DCRC-17a
        uplift of Tohoku and Kansai Universities, as edited by Geoscience Australia). The uplift is
        posted to the daemon, which runs {run.run["duration_s"] / 60:g} minutes on one mesh of
        {run.cells:,} cells: up to 2 km at sea, {island_m} m around the island, {aonae_m} m at Aonae
        and {valley_m} m in the Monai valley. Manning's n is {region["manning"]:g} and the flood
        threshold 1 cm. The highest run-up in a zone is compared with the highest mark surveyed in
        it. At Aonae both are on the bluff that faces west, and both exceed the 12.4 m below the
        lighthouse that the benchmark usually quotes, so that mark is given too.
        """
    method = """
        K is the geometric mean of survey over model, and κ its geometric deviation. They take in
        every mark on the island from the surveys of Tohoku University, the UJNR team and Y. Tsuji,
        whose positions are first shifted by about 1.3 km to fit the grids, as for SWALS. Each is
        compared with the highest water in the nearest cell of flooded land.
        """
    rest = [draw_flood(study, run, zones), draw_heights(study, run, marks), method]
    return Section("Okushiri 1993", setup, measure(study, run, zones, marks), rest)
