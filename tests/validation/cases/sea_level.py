"""Sources corrected from buoys: the real events that have raw records, and twenty made ones."""

import csv
import json
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
from service.harness import Json

from .. import plots
from ..figures import Array, at_least, at_most, reported
from ..page import Section, table
from ..results import Results
from ..study import Study
from .coasts import hindcast

ORDER = 98
IN_CI = False  # CI corrects one made event: see tests/api/desk
REAL = ("tohoku2011", "maule2010", "samoa2009")
MADE, TOO_LOW, MINUTES = 20, 0.4, (20, 30, 45, 60, 90, 120)

# The Japan and Kuril trenches, from north to south, and buoys off them. Four are real.
TRENCH = np.array([(46.0, 153.9), (43.6, 149.4), (41.3, 144.9), (38.0, 143.9), (35.5, 142.3)])
BUOYS = {
    "21418": (38.718, 148.698),
    "21401": (42.617, 152.583),
    "21413": (30.528, 152.123),
    "21419": (44.455, 155.735),
    "south": (27.0, 145.5),
    "east": (36.0, 158.0),
    "far": (41.0, 163.0),
}
QUIET = ("21418_20110214", "46402_20110214", "32412_20100210", "32402_20150901")
ORIGIN = datetime(2020, 1, 3, tzinfo=UTC)
KM_PER_DEGREE = 111.2


def moved(at: Array, bearing_deg: float, km: float) -> Array:
    north, east = np.cos(np.radians(bearing_deg)), np.sin(np.radians(bearing_deg))
    return at + km / KM_PER_DEGREE * np.array([north, east / np.cos(np.radians(at[0]))])


def made_rupture(random: np.random.Generator) -> tuple[list[Json], Json, Json]:
    """Faults with rough slip on a plane; their bare hypocentre; and their moment tensor."""
    magnitude, dip, leg = random.uniform(8.2, 9.0), random.uniform(11, 19), random.integers(4)
    step = TRENCH[leg + 1] - TRENCH[leg]
    strike = np.degrees(np.arctan2(step[1] * np.cos(np.radians(TRENCH[leg, 0])), step[0])) % 360
    middle = TRENCH[leg] + random.uniform(0.3, 0.7) * step
    length_km = 10 ** (-2.477 + 0.585 * magnitude + random.normal(0, 0.1))
    width_km = min(170, 10 ** (-0.882 + 0.351 * magnitude + random.normal(0, 0.1)))
    along, down = np.meshgrid((np.arange(16) + 0.5) / 16, (np.arange(6) + 0.5) / 6)
    waves = np.hypot(*np.meshgrid(np.fft.fftfreq(16, 1 / 16), np.fft.fftfreq(6, 1 / 6)))
    field = np.fft.ifft2(np.fft.fft2(random.normal(size=along.shape)) / (1 + waves**2)).real
    slip = np.exp(0.8 * field / field.std()) * np.sqrt(np.sin(np.pi * along) * np.sin(np.pi * down))
    slip *= 10 ** (1.5 * magnitude + 9.1) / (4e10 * 1e6 * length_km * width_km * slip.mean())
    start = random.uniform(0.15, 0.85)

    def place(u: float, v: float) -> Json:
        at = moved(middle, strike, (u - 0.5) * length_km)
        at = moved(at, strike + 90, v * width_km * np.cos(np.radians(dip)))
        depth_km = 4 + v * width_km * np.sin(np.radians(dip))
        return {"latitude": at[0], "longitude": at[1], "depth_km": depth_km}

    plane = {"strike": strike, "dip": dip, "rake": 90 + random.normal(0, 8)}
    size = {"length_km": length_km / 16, "width_km": width_km / 6, "rise_s": 30}
    faults = [
        place(u, v) | plane | size | {"slip_m": s, "start_s": abs(u - start) * length_km / 2.5}
        for u, v, s in zip(along.flat, down.flat, slip.flat, strict=True)
    ]
    hypocentre = place(start, 0.6) | {"time": ORIGIN.isoformat()}
    centroid = place(np.average(along, weights=slip), np.average(down, weights=slip))
    return faults, hypocentre, hypocentre | {"mechanism": plane, "centroid": centroid}


def lay_on_quiet(quiet: Path, times_s: Array, wave_m: Array, out: Path) -> None:
    """A real week's tide and noise, with the wave added each minute from its third day."""
    rows = np.loadtxt(quiet)
    rows = rows[(rows[:, 7] < 9000) & (rows[:, 6] == 1)]
    days = [datetime(int(y), int(m), int(d), tzinfo=UTC).timestamp() for y, m, d in rows[:, :3]]
    stamps = np.array(days) + rows[:, 3:6] @ (3600, 60, 1)
    quiet_s, first = np.unique(stamps - stamps.min() - 60 * 3600, return_index=True)
    at_s = np.r_[quiet_s[quiet_s < 0], np.arange(0, times_s[-1], 60)]
    level_m = np.interp(at_s, quiet_s, rows[first, 7])
    level_m += np.interp(at_s, times_s, wave_m - wave_m[0], left=0)
    lines = [
        f"{datetime.fromtimestamp(ORIGIN.timestamp() + t, UTC).isoformat()},{z:.3f}\n"
        for t, z in zip(at_s, level_m, strict=True)
    ]
    out.write_text("time,level_m\n" + "".join(lines))


@dataclass
class Trial:
    magnitude_error: float
    peak_errors: list[float]  # at the other buoys
    coasts_close: list[bool]  # within a factor of two


def compare(run: Results, truth: Results, fitted: list[str]) -> Trial:
    pairs = [(run.points[name], point) for name, point in truth.points.items()]
    return Trial(
        run.run["source"]["magnitude"] - truth.run["source"]["magnitude"],
        [
            abs((own["first_peak_m"] or 0) / true["first_peak_m"] - 1)
            for own, true in pairs
            if true["id"] in BUOYS and true["id"] not in fitted and true["first_peak_m"]
        ],
        [
            0.5 <= (own["coastal_height_m"] or 0) / true["coastal_height_m"] <= 2
            for own, true in pairs
            if (true["coastal_height_m"] or 0) >= 0.1
        ],
    )


def try_made_event(study: Study, seed: int) -> dict[str | int, Trial]:
    faults, hypocentre, tensor = made_rupture(np.random.default_rng(seed))
    truth = study.run("made.json", "truth", event=hypocentre | {"faults": faults})
    tensor["magnitude"] = truth.run["source"]["magnitude"]  # with its own rigidity
    nearest = sorted(BUOYS, key=lambda name: truth.points[name]["travel_time_s"])[:2]
    observations = []
    for k, name in enumerate(nearest):
        quiet = study.data / f"hindcast/quiet/{QUIET[(seed + k) % len(QUIET)]}.txt"
        lay_on_quiet(quiet, *truth.series(name), study.folder / f"{name}.csv")
        latitude, longitude = BUOYS[name]
        observations.append(
            {"id": name, "latitude": latitude, "longitude": longitude, "file": f"{name}.csv"}
        )
    first = hypocentre | {"magnitude": tensor["magnitude"] - TOO_LOW}
    crests_s = max(truth.points[name]["first_peak_s"] for name in nearest) + 600
    cuts_s: dict[str | int, float] = {m: 60 * m for m in MINUTES}
    cuts_s["crests"] = crests_s
    trials: dict[str | int, Trial] = {
        name: compare(study.run("made.json", event=event), truth, nearest)
        for name, event in (("tensor", tensor), ("first", first))
    }
    for cut, until_s in cuts_s.items():
        scheme = {"equations": "nonlinear" if cut == "crests" else "linear"}
        run = study.run(
            "made.json",
            event=first,
            observations=observations,
            observed_until_s=until_s,
            scheme=scheme,
        )
        trials[cut] = compare(run, truth, nearest)
    return trials


def summary(trials: list[Trial]) -> tuple[float, float, float]:
    """In per cent but for the first: the median errors of magnitude and peak, and close coasts."""
    return (
        float(np.median([abs(t.magnitude_error) for t in trials])),
        100 * float(np.median([e for t in trials for e in t.peak_errors])),
        100 * float(np.mean([c for t in trials for c in t.coasts_close])),
    )


def real_row(study: Study, name: str) -> list[str]:
    flags = ["--members=0", f"--event={name}"]
    tensor = json.loads((hindcast(study, "heights", "--members=0") / "scores.json").read_text())
    [before] = [event for event in tensor["events"] if event["id"] == name]
    blur = ["--epicentre-only", f"--magnitude-offset=-{TOO_LOW}", "--observations=2"]
    folder = hindcast(study, f"corrected-{name}", *flags, *blur)
    [after] = json.loads((folder / "scores.json").read_text())["events"]
    with (folder / "records.csv").open() as file:
        errors = [
            100 * abs(float(row["first_peak_m"] or 0) / float(row["recorded_first_peak_m"]) - 1)
            for row in csv.DictReader(file)
            if row["recorded_first_peak_m"]
        ]
    close = [100 * e["coast"]["built_in"]["all"]["within_factor_2"] for e in (after, before)]
    magnitude = after["corrected_magnitude"]
    cells = [
        name,
        f"{magnitude:.2f}" if magnitude else "none",
        f"{before['magnitude']:.2f}",
        f"{np.median(errors):.0f} % at {len(errors)}" if errors else "",
    ]
    return [*cells, *(f"{share:.0f} %" for share in close)]


def validate(study: Study) -> Section:
    points = [
        {"id": k, "kind": "buoy", "latitude": y, "longitude": x} for k, (y, x) in BUOYS.items()
    ]
    scenario = {"region": "japan", "duration_s": 10800, "points": points}
    (study.folder / "made.json").write_text(json.dumps(scenario))
    events = [try_made_event(study, seed) for seed in range(MADE)]
    scores = {name: summary([trials[name] for trials in events]) for name in events[0]}
    magnitude, peaks, coasts = scores["crests"]
    within = sum(abs(trials["crests"].magnitude_error) <= 0.15 for trials in events)
    figures = [
        at_most("Made events: median error of first peaks", peaks, "%", 30),
        reported("The same from the first report alone", scores["first"][1], "%"),
        reported("The same from the moment tensor", scores["tensor"][1], "%"),
        at_most("Median error of the magnitude", magnitude, "", 0.15),
        reported(f"Of {MADE} magnitudes, those within 0.15", within),
        at_least(
            "Coasts within a factor of two", coasts, "%", round(scores["tensor"][2], 1)
        ).held_to(at_least("", coasts, "%", 93)),
        reported("The same from the moment tensor", scores["tensor"][2], "%"),
    ]
    canvas, axes = plots.panels(1, 2, 3)
    for k, (ax, label) in enumerate(zip(axes, ("magnitude", "first peaks (%)"), strict=True)):
        for trials in events:
            own = [summary([trials[m]])[k] for m in ("first", *MINUTES)]
            ax.plot((0, *MINUTES), own, color="#c9d3dc", linewidth=0.7)
        ax.plot(
            (0, *MINUTES),
            [scores[m][k] for m in ("first", *MINUTES)],
            **plots.MODEL | {"label": "median"},
        )
        ax.set(
            xlabel="minutes since the earthquake",
            ylabel=f"error of {label}",
            ylim=(0, (0.6, 120)[k]),
        )
    axes[1].axhline(scores["tensor"][1], **plots.EXACT | {"label": "from the moment tensor"})
    axes[1].legend()

    setup = f"""
        Each forecast starts from the bare epicentre, with the magnitude {TOO_LOW} too low. It is
        [corrected](sea-level.md) from the nearest two buoys, up to ten minutes after the later
        one's first crest, and scored at the others. {MADE} made earthquakes of Mw 8.2 to 9.0
        lie off Japan and the Kurils, with rough slip on planes unknown to the fit. Their
        records are the flood solver's on `japan`, laid on real quiet ones, so they share the
        model's bathymetry and flatter it. The plot's forecasts are the linear engine's.
        """
    headings = ["Real event", "Fitted Mw", "Global CMT", "Median error of first peaks"]
    rest = [
        study.publish(canvas, "errors", "The errors of twenty made events against time"),
        "Three real events have raw records. They are run on `pacific`, and the last two columns"
        " count their tide gauges within a factor of two. Samoa's waves of 4 to 6 cm came while its"
        " buoys still shook as much, so no fit was accepted and its forecast stayed too low.",
        table(
            [*headings, "Coasts", "Coasts from the tensor"],
            [real_row(study, name) for name in REAL],
        ),
    ]
    return Section("Correcting the source from buoys", setup, figures, rest)
