"""The order of each reconstruction, on exact solutions over a level bed 1 m deep."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.spatial import Delaunay

from .. import plots
from ..figures import Array, at_least
from ..flume import GRAVITY_M_S2
from ..page import Section, table
from ..results import Results
from ..study import Study

ORDER = 10
SIDE_M = 10
DIVISIONS = (24, 48, 96, 192)
COARSE_DIVISIONS = (32, 64)
JITTER = 0.3  # of the spacing, each way
GRADIENTS = {"none": "first order", "least_squares": "least squares", "green_gauss": "Green-Gauss"}
LIMITS = {"none": 0.95, "least_squares": 1.9, "green_gauss": 1.9}
COARSE_LIMITS = {"none": 0.85, "least_squares": 1.8, "green_gauss": 1.8}
NORMS = ("L1", "L2", "L∞")

Water = dict[str, Array]  # surface, u and v


def vortex(x: Array, y: Array, time_s: float) -> Water:
    """A Gaussian eddy, whose dip balances its spin, carried by a current of Froude number 0.5."""
    current_m_s, spin_m_s, radius_m = 1.6, 0.5, 1.4
    dx, dy = (x - 4.75 - current_m_s * time_s) / radius_m, (y - SIDE_M / 2) / radius_m
    swirl = spin_m_s * np.exp(-(dx**2) - dy**2)
    return {
        "surface": -(swirl**2) / (4 * GRAVITY_M_S2),
        "u": current_m_s - dy * swirl,
        "v": dx * swirl,
    }


def simple_wave(x: Array, y: Array, time_s: float) -> Water:
    """A hump that steepens as it goes: each height travels at 3 c - 2 c0, with u = 2 (c - c0)."""
    still_c = np.sqrt(GRAVITY_M_S2)
    start = np.linspace(-SIDE_M, SIDE_M, 100_001)
    c = np.sqrt(GRAVITY_M_S2 * (1 + 0.02 * np.exp(-(((start - 4.5) / 1.25) ** 2))))
    c = np.interp(x, start + (3 * c - 2 * still_c) * time_s, c) + np.zeros_like(y)
    return {"surface": c**2 / GRAVITY_M_S2 - 1, "u": 2 * (c - still_c), "v": np.zeros_like(c)}


@dataclass(frozen=True)
class Problem:
    name: str
    exact: Callable[[Array, Array, float], Water]
    judged: str  # the member of Water whose error is measured
    field: str  # and its name in the results


PROBLEMS = (
    Problem("vortex", vortex, "v", "v_m_s"),
    Problem("wave", simple_wave, "surface", "surface_m"),
)


def write_mesh(study: Study, file: str, divisions: int) -> None:
    """Joins the nodes of a lattice, each moved at random, so that no errors cancel by symmetry."""
    lattice = np.indices((divisions + 1, divisions + 1)).reshape(2, -1).T
    moves = np.random.default_rng(divisions).uniform(-JITTER, JITTER, lattice.shape)
    nodes = (lattice + moves * (lattice % divisions != 0)) * SIDE_M / divisions
    study.write_msh(file, nodes, Delaunay(nodes).simplices)


def errors(problem: Problem, run: Results) -> list[float]:
    """Each norm of the error in the cells' means, over the solution's greatest value."""
    time_s = run.run["duration_s"]
    middles = [(corner + np.roll(corner, 1, axis=1)) / 2 for corner in run.corners()]
    exact = problem.exact(middles[0], middles[1], time_s)[problem.judged].mean(axis=1)
    error = np.abs(run.snapshot(problem.field, time_s) - exact) / np.abs(exact).max()
    areas = run.areas()
    return [
        np.average(error, weights=areas),
        np.average(error**2, weights=areas) ** 0.5,
        error.max(),
    ]


def measure(study: Study, divisions: int) -> dict[tuple[str, str], list[float]]:
    """The errors on one mesh, by problem and gradient."""
    region = study.read("square.json") | {"mesh": f"square-{divisions}.msh"}
    write_mesh(study, region["mesh"], divisions)
    nodes = np.linspace(0, SIDE_M, 3 * divisions + 1)
    found = {}
    for problem in PROBLEMS:
        file, initial = f"{problem.name}.json", {}
        for name, values in problem.exact(nodes, nodes[:, np.newaxis], 0).items():
            initial[name] = f"{problem.name}-{name}-{divisions}.nc"
            study.write_grid(initial[name], nodes, nodes, values)
        for gradient in GRADIENTS:
            scheme = study.read(file)["scheme"] | {"gradient": gradient}
            label = f"{gradient}-{divisions}"
            run = study.run(file, label, region=region, initial=initial, scheme=scheme)
            found[problem.name, gradient] = errors(problem, run)
    return found


def validate(study: Study) -> Section:
    divisions = COARSE_DIVISIONS if study.coarse else DIVISIONS
    limits = COARSE_LIMITS if study.coarse else LIMITS
    spacing_m = SIDE_M / np.array(divisions)
    by_mesh = [measure(study, count) for count in divisions]
    canvas, axes = plots.panels(1, 2, height=3)
    figures, rows = [], []
    for problem, ax in zip(PROBLEMS, axes, strict=True):
        for gradient, words in GRADIENTS.items():
            norms = np.array([found[problem.name, gradient] for found in by_mesh])
            l1, l2, most = np.polyfit(np.log(spacing_m[-3:]), np.log(norms[-3:]), 1)[0]
            label = f"{problem.name.title()}, {words}"
            figures.append(at_least(f"{label}: order in L2", l2, "", limits[gradient]))
            rows.append([label, f"{l1:.2f}", f"{most:.2f}", f"{norms[-1, 1]:.1e}"])
            ax.loglog(spacing_m, norms[:, 1], "o-", markersize=3, label=words)
        ax.set(title=problem.name.title(), xlabel="spacing (m)", ylabel="L2 error")
        ax.set_xticks(spacing_m, [f"{h:.2g}" for h in spacing_m])
        ax.set_xticks([], minor=True)
    axes[0].legend()
    setup = f"""
        Two exact solutions of the full equations, without friction, in a square {SIDE_M} m wide and
        1 m deep. The paper carries a smooth hump of a scalar on a uniform current; here the current
        carries a *vortex*, and the error is in the velocity across it. The *wave* is a hump 2 cm
        high that steepens as it travels, and the error is in the surface. The vortex tests the
        fluxes of fast water and the wave those of the open sea.

        Each mesh is a lattice whose nodes are moved at random by up to {100 * JITTER:g} % of their
        spacing, and joined by Delaunay's rule: {2 * divisions[0] ** 2:,} to
        {2 * divisions[-1] ** 2:,} cells. The order is fitted to the finest three.
        """
    rest = [
        study.publish(canvas, "errors", "Error against mesh spacing"),
        """
        The paper measured its orders in L∞. On these meshes that norm belongs to whichever cell is
        worst shaped, and does not fall evenly, so the table above gives L2:
        """,
        table(["Case", "Order in L1", "Order in L∞", "L2 error on the finest mesh"], rows),
    ]
    return Section("Convergence", setup, figures, rest)
