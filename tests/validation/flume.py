"""One-dimensional problems, which run on a strip of triangles between two walls. x is seaward."""

import numpy as np
from service.harness import Json

from .figures import Array
from .results import Results
from .study import Study

GRAVITY_M_S2 = 9.81


def write_profile(study: Study, file: str, region: Json, x: Array, values: Array) -> None:
    """Writes a grid that is the same all across the strip."""
    sides = np.array([region["bounds"]["south"], region["bounds"]["north"]])
    study.write_grid(file, x, sides, values)


def nodes(region: Json, step_m: float) -> Array:
    return np.arange(region["bounds"]["west"], region["bounds"]["east"] + step_m, step_m)


def along(run: Results, values: Array, x: Array) -> Array:
    """Interpolates between the cells' centres, wherever across the strip they are."""
    order = np.argsort(run.x)
    return np.interp(x, run.x[order], values[order])


def surface_m(run: Results, time_s: float, x: Array) -> Array:
    """The surface over a fixed bed, or the bed where that is dry."""
    return along(run, run.bed_m + run.snapshot("depth_m", time_s), x)


def shoreline_m(run: Results) -> Array:
    """In each snapshot, the x of the last cell that is deeper than the flood threshold."""
    wet = run.field("depth_m") > run.run["flood_threshold_m"]
    return np.where(wet, run.x, np.inf).min(axis=1)
