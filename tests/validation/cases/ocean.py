"""Tohoku 2011 across the whole Pacific, against the deep-ocean buoys."""

import csv
import json
from dataclasses import dataclass

import numpy as np
from matplotlib.colors import LogNorm
from service import tohoku

from .. import plots
from ..figures import Array, at_most, reported
from ..page import Section, table
from ..posted import post, threads_for
from ..results import Results
from ..study import Study

ORDER = 95
IN_CI = False  # cells coarse enough for CI would lose the wave; CI runs Tohoku on japan
HOUR_S = 3600


@dataclass(frozen=True)
class Buoy:
    name: str
    observed_m: float
    observed_s: float
    model_m: float
    model_s: float

    @property
    def height_percent(self) -> float:
        return 100 * (self.model_m / self.observed_m - 1)

    @property
    def time_percent(self) -> float:
        return 100 * (self.model_s / self.observed_s - 1)

    def cells(self) -> list[str]:
        return [
            self.name,
            f"{self.observed_m:.3f} m at {self.observed_s / 60:.0f} min",
            f"{self.model_m:.3f} m at {self.model_s / 60:.0f} min",
            f"{self.height_percent:+.0f} %",
            f"{self.time_percent:+.1f} %",
        ]


def compare(study: Study, run: Results) -> list[Buoy]:
    """Every buoy that recorded the wave, in the order that it did. No modelled peak gives NaN."""
    with (study.data / "events/tohoku2011/dart/buoys.csv").open() as file:
        records = sorted(csv.DictReader(file), key=lambda row: float(row["first_peak_t_s"]))
    return [
        Buoy(
            row["id"],
            float(row["first_peak_m"]),
            float(row["first_peak_t_s"]),
            run.points[row["id"]]["first_peak_m"] or np.nan,
            run.points[row["id"]]["first_peak_s"] or np.nan,
        )
        for row in records
    ]


def draw_records(study: Study, run: Results, buoys: list[Buoy]) -> str:
    canvas, axes = plots.panels(5, 4, height=1.4)
    for ax, buoy in zip(axes, buoys, strict=False):
        path = study.data / f"events/tohoku2011/dart/{buoy.name}_detided.csv"
        record: Array = np.loadtxt(path, delimiter=",", skiprows=1, unpack=True)
        for (times_s, surface_m), style in [
            ((record[0], record[1]), plots.MEASURED | {"ms": 2}),
            (run.series(buoy.name), plots.MODEL),
        ]:
            shown = np.abs(times_s - buoy.observed_s - 0.4 * HOUR_S) < 1.2 * HOUR_S
            ax.plot(times_s[shown] / HOUR_S, surface_m[shown], **style)
        ax.set_title(buoy.name)
    axes[-1].axis("off")
    axes[-1].legend(*axes[0].get_legend_handles_labels(), loc="center")
    canvas.supxlabel("hours after the earthquake", fontsize="medium")
    canvas.supylabel("surface (m)", fontsize="medium")
    return study.publish(canvas, "buoys", "The wave at each buoy, modelled and recorded")


def draw_map(study: Study, run: Results, buoys: list[Buoy]) -> str:
    canvas, (ax,) = plots.panels(1, 1, height=5.4)
    height_m = np.where(run.bed_m < 0, np.maximum(run.field("max_height_m"), 1e-3), np.nan)
    nodes = run.field("mesh_node_x"), run.field("mesh_node_y")
    triangles = run.field("mesh_face_nodes").astype(int)
    shading = ax.tripcolor(
        *nodes, triangles, facecolors=height_m, norm=LogNorm(0.02, 2), cmap="YlGnBu"
    )
    for buoy in buoys:
        point = run.points[buoy.name]
        ax.plot(point["longitude"] % 360, point["latitude"], "^", color="#d1495b", ms=5)
    ax.set(aspect=1, facecolor="#cfc8b8", xlabel="longitude (° E)", ylabel="latitude (° N)")
    ax.margins(0)
    canvas.colorbar(shading, label="highest surface (m)", shrink=0.7, extend="both")
    return study.publish(canvas, "heights", "The highest water across the Pacific, and the buoys")


def validate(study: Study) -> Section:
    event = {
        "id": "tohoku-2011",
        "mode": "exercise",
        **tohoku.EPICENTRE,
        "faults": tohoku.subfaults(study.data),
        "duration_s": 24 * HOUR_S,
        "members": 0,
    }
    (study.folder / "event.json").write_text(json.dumps(event))
    run = post(study, study.mesh("pacific"), "event.json")

    buoys = compare(study, run)
    heights = np.abs([buoy.height_percent for buoy in buoys])
    times = np.abs([buoy.time_percent for buoy in buoys])
    figures = [
        at_most("Median error of the first peak", float(np.median(heights)), "%", 20),
        at_most("Median error of its time", float(np.median(times)), "%", 4),
        reported("Largest error of its time", float(times.max()), "%"),
        reported("Cell updates", run.run["cell_updates"] / 1e6, "million"),
        reported("Time loop", run.run["wall_s"], "s"),
        reported("From submission to `done`", run.processor_s, "s"),
    ]
    setup = f"""
        The earthquake of 11 March 2011, as the 190 subfaults of UCSB's model III (Shao and others
        2011) with their published timing. It is posted to the daemon, which runs 24 hours on the
        built-in `pacific`: {run.cells:,} cells on SRTM30_PLUS at 1.5', with the region's own
        settings, on {threads_for(study)} thread(s). The records are those of {len(buoys)} of NOAA's
        DART buoys, without the tide.
        """
    early = """
        The times include the [delay](coasts.md#arrival) for the elasticity of the Earth and the
        compressibility of water. The model leaves out most of dispersion, which delays and lowers a
        short leading crest.
        """
    rows = table(["Buoy", "Recorded", "Modelled", "Height", "Time"], (b.cells() for b in buoys))
    rest = [draw_map(study, run, buoys), draw_records(study, run, buoys), rows, early]
    return Section("Tohoku 2011 across the Pacific", setup, figures, rest)
