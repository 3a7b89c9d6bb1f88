"""NTHMP problem 4: solitary waves on a beach in Synolakis's flume, breaking and not."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import plots, solitary
from ..figures import Figure, nrmsd_percent, reported, within
from ..page import Section
from ..results import Results
from ..solitary import SolitaryWave
from ..study import Study

ORDER = 60


@dataclass(frozen=True)
class Trial:
    name: str
    wave: SolitaryWave
    times: tuple[int, ...]
    like_heights: tuple[float, float]  # the range of H/d whose measured run-ups are averaged
    others: str


TRIALS = (
    Trial(
        "non-breaking",
        SolitaryWave(depth_m=0.3, height=0.0185),
        (30, 40, 50, 60, 70),
        (0.018, 0.019),
        "GeoClaw 0.085, Celeris 0.0781",
    ),
    Trial(
        "breaking",
        SolitaryWave(depth_m=0.15, height=0.3),
        (15, 20, 25, 30),
        (0.29, 0.31),
        "GeoClaw 0.67, Celeris 0.551",
    ),
)


def compare(study: Study, trial: Trial, run: Results, axes: Any) -> list[Figure]:
    """Draws the last profiles, one on each of the axes."""
    wave = trial.wave
    measured = {
        time: study.reference(f"simple_beach_lab/profile_h{wave.height}_t{time}.txt")
        for time in trial.times
    }
    for ax, time in zip(axes, trial.times[-len(axes) :], strict=True):
        x, surface = measured[time]
        fine_x = np.linspace(x.min() - 1, x.max(), 600)
        ax.plot(x, surface, **plots.MEASURED)
        ax.plot(fine_x, solitary.profile(run, wave, time, fine_x), **plots.MODEL)
        ax.set(title=f"H = {wave.height} d, t = {time} τ", xlabel="x/d", ylim=ax.get_ylim())
        ax.plot(fine_x, -fine_x / solitary.BEACH_RUN, **plots.GROUND)
    axes[0].set_ylabel("surface/d")

    errors = [
        nrmsd_percent(solitary.profile(run, wave, t, m[0]), m[1]) for t, m in measured.items()
    ]
    heights, runups, _ = study.reference("simple_beach_lab/runup.txt")
    low, high = trial.like_heights
    runup = runups[(heights >= low) & (heights <= high)].mean()
    ours = run.runup_m() / wave.depth_m
    return [
        within(
            f"Run-up R/d, {trial.name}", ours, "", runup, 15 if study.coarse else 10, trial.others
        ),
        reported(f"Mean NRMSD of the profiles, {trial.name}", float(np.mean(errors)), "%"),
    ]


def validate(study: Study) -> Section:
    canvas, axes = plots.panels(2, 4, height=2.2)
    figures, conditions = [], []
    for trial, row in zip(TRIALS, axes.reshape(2, -1), strict=True):
        solitary.prepare_beach(study, trial.name, trial.wave)
        run = study.run(f"{trial.name}.json", scale=2 if study.coarse else 1)
        figures += compare(study, trial, run, row)
        conditions.append(study.conditions(f"{trial.name}.json", run))
    axes[0].legend()
    setup = f"""
        The same beach in C. Synolakis's flume at Caltech (NTHMP problem 4), at its true scale and
        with one friction for both waves. Run-up is against the mean of the runs of nearly the same
        height.

        The wave that does not break has H = 0.0185 d and d = 0.30 m. {conditions[0]}

        The breaking wave has H = 0.3 d and d = 0.15 m. {conditions[1]}
        """
    plot = study.publish(canvas, "profiles", "Profiles of both waves, modelled and measured")
    remark = """
        Without dispersion the steep wave turns into a bore sooner than the real one, which is
        still a tall crest at 15 and 20 τ. The two agree again once both have broken.
        """
    return Section("Solitary wave on a beach: laboratory", setup, figures, [plot, remark])
