"""Forecasts from what is known in the first minutes, against the deep-ocean buoys."""

import csv
import json
from dataclasses import dataclass

import numpy as np
from service.harness import Json

from .. import plots
from ..figures import Figure
from ..page import Section
from ..results import Results
from ..study import Study

ORDER = 90


@dataclass(frozen=True)
class Earthquake:
    name: str
    folder: str
    region: str
    coarse_bounds: tuple[float, float, float, float]  # west, east, south, north
    buoys: tuple[str, ...]
    duration_s: float
    epicentre: Json  # the USGS's
    tensor: Json  # Global CMT's


def hypocentre(latitude: float, longitude: float, depth_km: float) -> Json:
    return {"latitude": latitude, "longitude": longitude, "depth_km": depth_km}


def tensor(magnitude: float, centroid: Json, strike: float, dip: float, rake: float) -> Json:
    mechanism = {"strike": strike, "dip": dip, "rake": rake, "nodal": True}
    return {"magnitude": magnitude, "centroid": centroid, "mechanism": mechanism}


EARTHQUAKES = (
    Earthquake(
        "Tohoku",
        "tohoku2011",
        "japan",
        (138, 158, 28, 47),
        ("21418", "21401", "21413", "21419"),
        6600,
        hypocentre(38.297, 142.373, 29) | {"magnitude": 9.1},
        tensor(9.08, hypocentre(37.52, 143.05, 20), 203, 10, 88),
    ),
    Earthquake(
        "Maule",
        "maule2010",
        "chile",
        (-90, -70, -42, -15),
        ("32412",),
        13800,
        hypocentre(-36.122, -72.898, 22.9) | {"magnitude": 8.8},
        tensor(8.78, hypocentre(-35.98, -73.15, 23.2), 19, 18, 116),
    ),
)
FACTORS = {"Global CMT": 2.2, "epicentre": 3.0}


def forecasts(study: Study, quake: Earthquake, records: dict[str, Json]) -> dict[str, Results]:
    region: str | Json = quake.region
    if study.coarse:
        bounds = dict(zip(("west", "east", "south", "north"), quake.coarse_bounds, strict=True))
        region = {"name": "coarse", "bounds": bounds, "elevation": ["etopo5"], "size_m": 25000}
    points = [
        {"id": buoy, "kind": "buoy"}
        | {"latitude": float(records[buoy]["lat"]), "longitude": float(records[buoy]["lon"])}
        for buoy in quake.buoys
    ]
    file = f"{quake.folder}.json"
    scenario = {"region": region, "duration_s": quake.duration_s, "points": points}
    (study.folder / file).write_text(json.dumps(scenario))
    return {
        "Global CMT": study.run(file, "cmt", event=quake.epicentre | quake.tensor),
        "epicentre": study.run(file, "bare", event=quake.epicentre),
    }


def first_peak(label: str, point: Json, record: Json, factor: float) -> Figure:
    height_m, observed_m = point["first_peak_m"] or np.nan, float(record["first_peak_m"])
    met = bool(1 / factor <= height_m / observed_m <= factor)
    return Figure(label, height_m, "m", observed_m, f"within a factor of {factor:g}", met)


def validate(study: Study) -> Section:
    figures = []
    canvas, axes = plots.panels(2, 3)
    free_axes = iter(axes)
    for quake in EARTHQUAKES:
        dart = study.data / "events" / quake.folder / "dart"
        with (dart / "buoys.csv").open() as file:
            records = {row["id"]: row for row in csv.DictReader(file)}
        runs = forecasts(study, quake, records)
        for buoy in quake.buoys:
            ax, peak_min = next(free_axes), float(records[buoy]["first_peak_t_s"]) / 60
            times_s, surface_m = np.loadtxt(
                dart / f"{buoy}_detided.csv", delimiter=",", skiprows=1
            ).T
            shown = np.abs(times_s / 60 - peak_min) < 20
            ax.plot(times_s[shown] / 60, surface_m[shown], **plots.MEASURED)
            for (source, run), style in zip(runs.items(), ("-", ":"), strict=True):
                label = f"{quake.name} at {buoy}, from the {source}"
                figures.append(first_peak(label, run.points[buoy], records[buoy], FACTORS[source]))
                times_s, surface_m = run.series(buoy)
                ax.plot(
                    times_s / 60, surface_m, style, **plots.MODEL | {"label": f"from the {source}"}
                )
            ax.set(title=f"{quake.name}, buoy {buoy}", xlim=(peak_min - 20, peak_min + 20))
            ax.set(xlabel="minutes after the origin", ylabel="surface (m)")
    axes[-1].legend(*axes[0].get_legend_handles_labels(), loc="center")
    axes[-1].axis("off")

    setup = """
        First peaks at the buoys nearest to Tohoku 2011 and Maule 2010, on the built-in `japan` and
        `chile`, with no finite fault: once from the Global CMT solution, and once from the USGS's
        epicentre, depth and final magnitude alone. [The same rule](sources.md) makes every rupture.
        Its taper was chosen with these records in view, but no constant was fitted to them.
        The magnitudes known in the first
        minutes were much lower, and a forecast can be no better than its magnitude.
        """
    plot = study.publish(canvas, "buoys", "Five buoys' records, and the forecasts from two sources")
    return Section("From a moment tensor or a bare epicentre", setup, figures, [plot])
