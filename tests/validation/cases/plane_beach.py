"""Catalina 1: an N-wave on a plane beach, against Carrier, Wu and Yeh (2003)."""

import numpy as np

from .. import flume, plots
from ..figures import Array, at_most, nrmsd_percent, within
from ..page import Section
from ..results import Results
from ..study import Study

ORDER = 20
SLOPE = 0.1
PROFILE_TIMES_S = (160, 175, 220)
SHORELINE_TIMES_S = sorted({*range(100, 281, 2), *range(168, 178), *PROFILE_TIMES_S})


def prepare(study: Study) -> None:
    region = study.read("plane_beach.json")["region"]
    x = flume.nodes(region, 100)
    flume.write_profile(study, "bed.nc", region, x, -SLOPE * x)
    x, surface_m = study.reference("plane_beach/initial_surface.txt")
    flume.write_profile(study, "surface.nc", region, x, surface_m)


def exact_profile(study: Study, time_s: int) -> Array:
    """x, surface and velocity, without the last points, which lie under the bed."""
    columns = study.reference(f"plane_beach/profile_t{time_s}.txt")
    return columns[:, columns[1] >= -SLOPE * columns[0]]


def exact_runup_m(study: Study) -> float:
    return -SLOPE * study.reference("plane_beach/shoreline.txt")[1].min()


def profile_errors_percent(study: Study, run: Results) -> list[float]:
    errors = []
    for time_s in PROFILE_TIMES_S:
        x, exact_m, _ = exact_profile(study, time_s)
        errors.append(nrmsd_percent(flume.surface_m(run, time_s, x), exact_m))
    return errors


def draw(study: Study, run: Results) -> str:
    canvas, axes = plots.panels(2, 2)
    for ax, time_s in zip(axes, PROFILE_TIMES_S, strict=False):
        x, exact_m, _ = exact_profile(study, time_s)
        fine_x = np.linspace(x.min() - 40, x.max(), 500)
        ax.plot(fine_x, flume.surface_m(run, time_s, fine_x), **plots.MODEL)
        ax.plot(x, exact_m, **plots.EXACT)
        ax.set(title=f"{time_s} s", xlabel="x (m)", ylabel="surface (m)", ylim=ax.get_ylim())
        ax.plot(fine_x, -SLOPE * fine_x, **plots.GROUND)
    times_s, shore_m, _ = study.reference("plane_beach/shoreline.txt")
    axes[3].plot(run.field("time_s"), flume.shoreline_m(run), **plots.MODEL)
    axes[3].plot(times_s, shore_m, **plots.EXACT)
    axes[3].set(title="Shoreline", xlabel="time (s)", ylabel="x (m)", xlim=(100, 280))
    axes[3].legend()
    return study.publish(canvas, "profiles", "Three profiles and the shoreline, against theory")


def validate(study: Study) -> Section:
    prepare(study)
    scale = 2 if study.coarse else 1
    run = study.run("plane_beach.json", scale=scale, snapshot_times_s=SHORELINE_TIMES_S)
    retreat_m = study.reference("plane_beach/shoreline.txt")[1].max()
    figures = [
        within("Run-up", run.runup_m(), "m", exact_runup_m(study), 5),
        within("Furthest retreat", flume.shoreline_m(run).max(), "m", retreat_m, 5),
    ]
    for time_s, error in zip(PROFILE_TIMES_S, profile_errors_percent(study, run), strict=True):
        figures.append(at_most(f"NRMSD of the profile at {time_s} s", error, "%", 3))
    setup = f"""
        A wave led by a trough 8.8 m deep runs up a 1:10 beach, 50 km long. The reference is the
        Catalina workshop's solution by the method of Carrier, Wu and Yeh (2003).
        {study.conditions("plane_beach.json", run)} The shoreline is the last cell deeper than that
        threshold.
        """
    return Section("Plane beach (Catalina 1)", setup, figures, [draw(study, run)])
