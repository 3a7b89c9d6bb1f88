"""A solitary wave, and the 1:19.85 beach of Synolakis (1987) that it runs up."""

from dataclasses import dataclass

import numpy as np

from . import flume
from .figures import Array
from .flume import GRAVITY_M_S2
from .results import Results
from .study import Study

BEACH_RUN = 19.85  # over its rise


@dataclass(frozen=True)
class SolitaryWave:
    depth_m: float
    height: float  # over the depth

    @property
    def width_m(self) -> float:
        return self.depth_m / np.sqrt(0.75 * self.height)

    @property
    def tau_s(self) -> float:
        return np.sqrt(self.depth_m / GRAVITY_M_S2)

    def surface_m(self, from_crest_m: Array) -> Array:
        return self.height * self.depth_m / np.cosh(from_crest_m / self.width_m) ** 2

    def speed_m_s(self, from_crest_m: Array) -> Array:
        return self.surface_m(from_crest_m) / self.tau_s


def prepare_beach(study: Study, name: str, wave: SolitaryWave) -> None:
    """Writes the grids of NAME.json. The wave starts with a twentieth of its height at the toe."""
    region = study.read(f"{name}.json")["region"]
    x = flume.nodes(region, wave.depth_m / 50)
    from_crest_m = x - BEACH_RUN * wave.depth_m - wave.width_m * np.arccosh(np.sqrt(20))
    for grid, values in {
        "bed": np.maximum(-x / BEACH_RUN, -wave.depth_m),
        "surface": wave.surface_m(from_crest_m),
        "u": -wave.speed_m_s(from_crest_m),
    }.items():
        flume.write_profile(study, f"{name}-{grid}.nc", region, x, values)


def profile(run: Results, wave: SolitaryWave, time: float, x: Array) -> Array:
    """The surface, with lengths in depths and the time in tau."""
    return flume.surface_m(run, time * wave.tau_s, x * wave.depth_m) / wave.depth_m
