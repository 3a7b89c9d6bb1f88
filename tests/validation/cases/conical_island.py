"""NTHMP problem 6: a solitary wave around a conical island, against Briggs and others (1995)."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import flume, plots
from ..figures import Array, at_most, reported, rms, within
from ..page import Section
from ..results import Results
from ..study import Study

ORDER = 70
DEPTH_M, CENTRE_M = 0.32, (12.96, 13.80)
TOE_RADIUS_M, HEIGHT_M, SLOPE = 3.6, 0.625, 0.25
GAUGES = ("6", "9", "16", "22")  # the last four columns of the records
LEE_DEG = 90
INCIDENT_S = 2.4  # either side of the crest; the island's echo comes later


@dataclass(frozen=True)
class Trial:
    """Where gauges 1 to 4 stood, and their clock when the crest passed them."""

    name: str
    x_m: float
    clock_s: float


A, B = Trial("a", 5.76, 28.8), Trial("b", 6.82, 28.3)


def records(study: Study, trial: Trial) -> tuple[Array, Array]:
    """Times since that crest, and a row for each gauge, zeroed on the calm before the wave."""
    columns = study.reference(f"conical_island/gauges_{trial.name}.txt")
    times_s, surfaces_m = columns[0] - trial.clock_s, columns[1:]
    return times_s, surfaces_m - surfaces_m[:, times_s < -4].mean(axis=1, keepdims=True)


def prepare(study: Study, trial: Trial) -> None:
    """Writes the island, and spreads the wave of gauges 1 to 4 out in space at its own speed."""
    out_m = np.linspace(-TOE_RADIUS_M, TOE_RADIUS_M, 241)
    rise_m = np.clip(SLOPE * (TOE_RADIUS_M - np.hypot(out_m, out_m[:, np.newaxis])), 0, HEIGHT_M)
    study.write_grid("cone.nc", CENTRE_M[0] + out_m, CENTRE_M[1] + out_m, rise_m - DEPTH_M)

    times_s, surfaces_m = records(study, trial)
    passing = np.abs(times_s) < INCIDENT_S
    incident_m = surfaces_m[:4, passing].mean(axis=0)
    speed_m_s = np.sqrt(flume.GRAVITY_M_S2 * (DEPTH_M + incident_m.max()))
    region = study.read("island.json")
    x = flume.nodes(region, 0.05)
    surface_m = np.interp((trial.x_m - x) / speed_m_s, times_s[passing], incident_m, 0, 0)
    u_m_s = speed_m_s * surface_m / (DEPTH_M + surface_m)
    flume.write_profile(study, f"{trial.name}-surface.nc", region, x, surface_m)
    flume.write_profile(study, f"{trial.name}-u.nc", region, x, u_m_s)


def run_trial(study: Study, trial: Trial) -> Results:
    prepare(study, trial)
    return study.run(f"{trial.name}.json", scale=2 if study.coarse else 1)


def runup_cm(run: Results, angles_deg: Array) -> Array:
    """The highest water on the highest flooded cell that each ray from the centre crosses. 270
    degrees faces the wave."""
    flooded = ~np.isnan(run.field("flow_depth_m"))
    x, y = (corner[flooded] - at for corner, at in zip(run.corners(), CENTRE_M, strict=True))
    bed_m, height_m = run.bed_m[flooded], run.field("max_height_m")[flooded]
    runups = []
    for angle in np.radians(angles_deg):
        out, aside = x * np.sin(angle) - y * np.cos(angle), x * np.cos(angle) + y * np.sin(angle)
        crossed = (out[:, 0] > 0) & (aside.min(axis=1) <= 0) & (aside.max(axis=1) >= 0)
        runups.append(height_m[crossed][bed_m[crossed].argmax()] if crossed.any() else 0)
    return 100 * np.array(runups)


def compare_runup(study: Study, trial: Trial, run: Results, ax: Any) -> tuple[float, float, float]:
    """Run-up in the lee, modelled and measured, and the mean error all round in per cent."""
    _, angles_deg, measured_cm, _ = study.reference(f"conical_island/runup_{trial.name}.txt")
    from_front_deg, _, liu_m = study.reference(f"conical_island/runup_{trial.name}_liu1995.txt")
    all_round_deg = np.arange(0.0, 361, 2)
    ax.plot(all_round_deg, runup_cm(run, all_round_deg), **plots.MODEL)
    ax.plot(angles_deg, measured_cm, **plots.MEASURED | {"ms": 6})
    ax.plot(270 - from_front_deg, 100 * liu_m, "k+", label="as given by Liu and others")
    ax.set(title=f"Case {trial.name.upper()}", ylabel="run-up (cm)", ylim=(0, None))
    ax.set_xticks(range(0, 361, 90), ["0°", "90°, lee", "180°", "270°, front", "360°"])
    model_cm = runup_cm(run, angles_deg)
    lee = list(angles_deg).index(LEE_DEG)
    return model_cm[lee], measured_cm[lee], 100 * np.mean(np.abs(model_cm / measured_cm - 1))


def compare_gauges(study: Study, trial: Trial, run: Results, axes: Any) -> list[float]:
    """RMS errors in millimetres."""
    times_s, surfaces_m = records(study, trial)
    during = (times_s >= 0) & (times_s <= run.run["duration_s"])
    errors = []
    for ax, gauge, record in zip(axes, GAUGES, surfaces_m[-len(GAUGES) :], strict=True):
        measured_mm = 1000 * record[during]
        model_mm = 1000 * np.interp(times_s[during], *run.series(gauge))
        ax.plot(times_s[during], measured_mm, **plots.MEASURED | {"ms": 2})
        ax.plot(times_s[during], model_mm, **plots.MODEL)
        ax.set(title=f"Case {trial.name.upper()}, gauge {gauge}")
        errors.append(rms(model_mm - measured_mm))
    axes[0].set_ylabel("surface (mm)")
    return errors


def validate(study: Study) -> Section:
    runups, runup_axes = plots.panels(1, 2, height=2.8)
    gauges, gauge_axes = plots.panels(2, 4, height=2, sharex=True, sharey="row")
    gauges.supxlabel("time since the crest passed gauges 1 to 4 (s)", size="medium")

    run = run_trial(study, B)
    lee_cm, measured_cm, mean_error = compare_runup(study, B, run, runup_axes[1])
    mean_limit = 23 if study.coarse else 20
    figures = [
        within("Run-up in the lee, B", lee_cm, "cm", measured_cm, 20),
        at_most("Mean error of run-up, B", mean_error, "%", mean_limit, "Celeris 16"),
    ]
    errors = compare_gauges(study, B, run, gauge_axes[4:])
    published = ("", "Celeris 5.9", "Celeris 3.1", "Celeris 5.0")
    for gauge, error, others in zip(GAUGES, errors, published, strict=True):
        figures.append(reported(f"RMS error at gauge {gauge}, B", error, "mm", others=others))
    if not study.coarse:
        small = run_trial(study, A)
        lee_cm, measured_cm, mean_error = compare_runup(study, A, small, runup_axes[0])
        compare_gauges(study, A, small, gauge_axes[:4])
        figures += [
            reported("Run-up in the lee, A", lee_cm, "cm", measured_cm),
            reported("Mean error of run-up, A", mean_error, "%"),
        ]
        runup_axes[0].legend()

    setup = f"""
        A solitary wave wraps around a 1:4 cone in 0.32 m of water, and its halves meet in the lee
        (Briggs, Synolakis, Harkins and Green 1995; NTHMP problem 6). It starts with its crest on
        the line of gauges 1 to 4, in the shape that they recorded: 14 mm high in case A and 28 mm
        in B. All four sides are open. {study.conditions("b.json", run)} The mean error is over
        the 24 measured directions.
        """
    rest = [
        study.publish(runups, "runup", "Run-up around the island, modelled and measured"),
        """
        Outside the lee the model runs up higher than the NTHMP's record, which the table uses. Liu
        and others (1995) published higher run-ups for the same experiment, by 30 to 80 % in case A,
        and the model lies close to those.
        """,
        study.publish(gauges, "gauges", "The surface at four gauges, modelled and measured"),
        """
        Most of the error at the gauges is in the long trough behind the crest. The open ends of the
        wave send in such a trough, and in the model, whose wave starts nearer the island, it comes
        late.
        """,
    ]
    return Section("Conical island", setup, figures, rest)
