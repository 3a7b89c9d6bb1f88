"""Catalina 3: a mass sliding down a plane beach, against Liu, Lynett and Synolakis (2003)."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import flume, plots
from ..figures import Array, at_most, nrmsd_percent, reported
from ..page import Section
from ..results import Results
from ..study import Study

ORDER = 40
TABULATED_S = (0.1, 0.5, 1, 1.5, 2.5, 4.5)
NEAREST_XI = 0.4  # four times as far out as the thin slide's first shoreline
BEYOND_SLIDE_XI = 2  # further ahead of the slide than this, the sea has hardly moved


@dataclass(frozen=True)
class Slide:
    """Places are xi and times are s, the variables of the theory."""

    thickness_m: float
    mu: float
    slope: float

    def x_m(self, xi: Array) -> Array:
        return self.thickness_m * self.slope * (xi / (2 * self.mu)) ** 2

    @property
    def unit_s(self) -> float:
        return np.sqrt(self.thickness_m / flume.GRAVITY_M_S2) / self.mu

    def first_bed_m(self, x: Array) -> Array:
        xi_squared = np.maximum(x, 0) / self.x_m(np.ones(1))
        return self.thickness_m * np.exp(-xi_squared) - self.slope * x


def run_slide(study: Study, name: str) -> tuple[Slide, Results]:
    scenario = study.read(f"{name}.json")
    slide = Slide(**scenario["source"]["sliding_mass"])
    x = flume.nodes(scenario["region"], scenario["region"]["size_m"]["coast"])
    flume.write_profile(study, f"{name}-bed.nc", scenario["region"], x, slide.first_bed_m(x))
    return slide, study.run(f"{name}.json", scale=2 if study.coarse else 1)


def compare_profiles(study: Study, slide: Slide, run: Results, ax: Any) -> dict[float, float]:
    """Draws each snapshot, and gives its NRMSD by its time in seconds."""
    xi, *columns = study.reference("sliding_mass/linear_solution.txt")
    x, errors = slide.x_m(xi), {}
    for time_s, surface_m in zip(run.field("time_s"), run.field("surface_m"), strict=True):
        s = round(time_s / slide.unit_s, 1)
        exact_m = slide.thickness_m * columns[TABULATED_S.index(s)]
        model_m = flume.along(run, surface_m, x)
        reached = xi <= s + BEYOND_SLIDE_XI
        compared = reached & (xi >= NEAREST_XI) & ~np.isnan(model_m)
        errors[time_s] = nrmsd_percent(model_m[compared], exact_m[compared])
        ax.plot(x[reached], model_m[reached], **plots.MODEL)
        ax.plot(x[reached], exact_m[reached], **plots.EXACT | {"label": "linear theory"})
        crest = np.nanargmax(np.fmax(model_m, exact_m))
        top = (x[crest], np.fmax(model_m, exact_m)[crest])
        ax.annotate(
            f"{time_s:.3g} s", top, xytext=(0, 2), textcoords="offset points", fontsize="x-small"
        )
    ax.set(xlabel="x (m)", ylabel="surface (m)")
    ax.margins(y=0.25)
    ax.legend(
        handles=ax.lines[:2],
        loc="lower right",
        ncols=2,
        fontsize="small",
        columnspacing=0.8,
        handlelength=1.4,
    )
    return errors


def compare_energy(run: Results, in_time: Any, in_phase: Any) -> float:
    """Draws the energies for a metre of shore, and gives the state's as a share of the work."""
    per_m = 1e-3 / np.ptp(run.field("mesh_node_y"))
    kinetic, potential, work = (
        per_m * run.field(name) for name in ("kinetic_j", "potential_j", "wave_energy_j")
    )
    times_s = run.field("energy_time_s")
    in_time.plot(times_s, kinetic + potential, **plots.MODEL | {"label": "kinetic + potential"})
    in_time.plot(times_s, work, "k--", label="by the energy equation")
    in_time.set(xlabel="time (s)", ylabel="wave energy (kJ/m)")
    in_time.margins(y=0.2)
    in_time.set_ylim(bottom=0)
    in_time.legend(loc="upper left", fontsize="small")
    in_phase.plot(kinetic, potential, **plots.MODEL)
    in_phase.axline((0, 0), slope=1, color="grey", linewidth=0.6)
    in_phase.set(xlabel="kinetic (kJ/m)", ylabel="potential (kJ/m)")
    return (kinetic[-1] + potential[-1]) / work[-1]


def validate(study: Study) -> Section:
    canvas, axes = plots.panels(2, 3, height=2.6, width_ratios=[4, 3, 3])
    figures, conditions = [], []
    for name, (profiles, *energies) in zip(("thin", "thick"), axes.reshape(2, 3), strict=True):
        slide, run = run_slide(study, name)
        profiles.set_title(f"{name.title()} slide, μ = {slide.mu}")
        for time_s, error in compare_profiles(study, slide, run, profiles).items():
            label = f"NRMSD at {time_s:.3g} s, {name}"
            thin = name == "thin"
            figures.append(at_most(label, error, "%", 5) if thin else reported(label, error, "%"))
        gap = 100 * abs(1 - compare_energy(run, *energies))
        label = f"Gap between the two energies at the end, {name}"
        figures.append(
            at_most(label, gap, "%", 0.1) if name == "thin" else reported(label, gap, "%")
        )
        conditions.append(study.conditions(f"{name}.json", run))
    setup = f"""
        A mound 1 m thick slides from the shore down a 1:10 beach; μ is its thickness over its
        length. The reference is the linear solution of Liu, Lynett and Synolakis (2003), from ξ =
        {NEAREST_XI} (40 m out, for the thin slide) to {BEYOND_SLIDE_XI} ahead of the mound, where ξ
        = 2μ√(x / 0.1 m). Linear theory leaves the mound out of the depth, so it does not hold at
        the shore or for the thick slide.

        The thin slide has μ = 0.01. {conditions[0]}

        The thick slide has μ = 0.1. {conditions[1]}
        """
    plot = study.publish(canvas, "waves", "Profiles, energy and its phase plot for both slides")
    remark = "The grey line in the phase plots is equal shares, which a free wave tends to."
    return Section("Sliding mass (Catalina 3)", setup, figures, [plot, remark])
