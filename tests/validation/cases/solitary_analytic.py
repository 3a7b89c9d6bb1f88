"""NTHMP problem 1: a solitary wave on a beach, against Synolakis (1987)."""

import numpy as np

from .. import plots, solitary
from ..figures import at_most, nrmsd_percent, within
from ..page import Section
from ..study import Study

ORDER = 50
WAVE = solitary.SolitaryWave(depth_m=1, height=0.019)
TIMES = range(35, 71, 5)
DRAWN_TIMES = (40, 55, 65, 70)
GAUGES = ("0.25", "9.95")


def validate(study: Study) -> Section:
    solitary.prepare_beach(study, "solitary", WAVE)
    run = study.run("solitary.json", scale=2 if study.coarse else 1)
    x, *columns = study.reference("simple_beach_analytic/profiles.txt")
    exact = dict(zip(TIMES, columns, strict=True))
    errors = [nrmsd_percent(solitary.profile(run, WAVE, t, x), exact[t]) for t in TIMES]
    others = "GeoClaw 0.085, Celeris 0.0897"
    figures = [
        within("Run-up, R/d", run.runup_m() / WAVE.depth_m, "", np.nanmax(columns), 5, others),
        at_most("NRMSD, worst of eight profiles", np.max(errors), "%", 3),
    ]

    canvas, axes = plots.panels(2, 3, height=2.3)
    fine_x = np.linspace(-2.5, 12, 600)
    for ax, time in zip(axes, DRAWN_TIMES, strict=False):
        ax.plot(fine_x, solitary.profile(run, WAVE, time, fine_x), **plots.MODEL)
        ax.plot(x, exact[time], **plots.EXACT)
        ax.plot(x, -x / solitary.BEACH_RUN, **plots.GROUND)
        ax.set(title=f"t = {time} τ", xlabel="x/d", xlim=(-2.5, 12), ylim=(-0.04, 0.1))
    for ax, gauge in zip(axes[len(DRAWN_TIMES) :], GAUGES, strict=True):
        times_s, surface_m = run.series(gauge)
        ax.plot(times_s / WAVE.tau_s, surface_m / WAVE.depth_m, **plots.MODEL)
        ax.plot(*study.reference(f"simple_beach_analytic/gauge_x{gauge}.txt"), **plots.EXACT)
        ax.set(title=f"x = {gauge} d", xlabel="t/τ")
    for ax in axes[::3]:
        ax.set_ylabel("surface/d")
    axes[0].legend()

    setup = f"""
        A wave of height H = 0.019 d runs up a 1:19.85 beach from a depth d of 1 m (NTHMP problem
        1), with times in τ = √(d/g). The reference is the solution of Synolakis (1987) as tabulated
        by D. Nicolsky, and its run-up is the highest value in that table; the asymptotic law gives
        0.0890. {study.conditions("solitary.json", run)}
        """
    plot = study.publish(canvas, "profiles", "Four profiles and two gauges, against theory")
    return Section("Solitary wave on a beach: theory", setup, figures, [plot])
