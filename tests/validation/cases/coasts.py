"""Every tide gauge of the catalogue, against the built-in pacific."""

import json
import shutil
from pathlib import Path

from service.harness import BUILD, ROOT, Json

from ..figures import Figure, at_least, at_most, reported, within
from ..page import Section, table
from ..study import Study

ORDER = 97
IN_CI = False  # CI scores two of its events: see tests/scenarios/hindcast
KEPT = BUILD / "hindcast"  # outlasts the case's own folder, since the runs take over an hour
KNOWING = {
    "tensor": ("The moment tensor", []),
    "epicentre": ("The epicentre and the magnitude", ["--epicentre-only"]),
    "low": ("The same, 0.3 too low", ["--epicentre-only", "--magnitude-offset=-0.3"]),
}


def hindcast(study: Study, name: str, *flags: str) -> Path:
    mesh = KEPT / "pacific.nc"
    if not mesh.exists():
        KEPT.mkdir(exist_ok=True)
        shutil.copyfile(study.mesh("pacific"), mesh)
    study.ctl("hindcast", study.data / "hindcast", "--mesh", mesh, "-o", KEPT / name, *flags)
    return KEPT / name


def plot(folder: Path, name: str, description: str) -> str:
    shutil.copyfile(folder / f"{name}.svg", ROOT / f"docs/images/coasts-{name}.svg")
    return f"![{description}](images/coasts-{name}.svg)"


def row(label: str, score: Json) -> list[str]:
    first = score["levels"][0]
    return [
        label,
        f"{score['records']:,}",
        f"{100 * score['within_factor_2']:.0f} %",
        f"{score['bias']:.2f}",
        f"{score['bias_from_1_m']:.2f}",
        f"{100 * first['missed_share']:.0f} %",
        f"{100 * first['false_alarm_share']:.0f} %",
    ]


def height_figures(plain: Json, learnt: Json) -> list[Figure]:
    def percent(score: Json, name: str) -> float:
        return float(100 * score.get(name, score["levels"][0].get(name)))

    close, missed = percent(learnt, "within_factor_2"), percent(learnt, "missed_share")
    return [
        at_least("Within a factor of two", percent(plain, "within_factor_2"), "%", 70),
        at_least("The same, with amplification", close, "%", 80).held_to(
            at_least("", close, "%", 75)
        ),
        within("Bias", plain["bias"], "", 1, 20),
        within("Bias at 1 m and over", plain["bias_from_1_m"], "", 1, 25),
        at_most("Threats missed", percent(plain, "missed_share"), "%", 15),
        at_most("The same, with amplification", missed, "%", 8).held_to(
            at_most("", missed, "%", 11)
        ),
        at_most("Records of 1 m or more that were missed", plain["missed_from_1_m"], "", 0),
        at_most("False alarms", percent(plain, "false_alarm_share"), "%", 28),
        at_most("The same, with amplification", percent(learnt, "false_alarm_share"), "%", 25),
        at_most("Undetermined", percent(plain, "undetermined_share"), "%", 5),
        at_most("Median error of arrival", plain["arrival_error_s"] / 60, "min", 12),
        at_most("Arrivals over 10 minutes late", percent(plain, "late_share"), "%", 12),
        at_most("Records with no arrival", plain["without_arrival"], "", 0),
    ]


def range_figures(name: str, ranges: Json) -> list[Figure]:
    figures = []
    for kind, places, widest in (("coast", "tide gauges", 15), ("buoys", "buoys", 6)):
        label, inside = (
            f"{KNOWING[name][0]}: {places} inside the range",
            100 * ranges[kind]["inside"],
        )
        figures.append(
            at_least(label, inside, "%", 70)
            if name == "low"
            else within(label, inside, "%", 88.5, 9.6)
        )
        width = ("Their high over low", ranges[kind]["high_over_low"], "")
        figures.append(at_most(*width, widest) if name == "tensor" else reported(*width))
    return figures


def validate(study: Study) -> Section:
    folder = hindcast(study, "heights", "--members=0")
    scores = json.loads((folder / "scores.json").read_text())
    plain, learnt = (scores["all"]["coast"][name] for name in ("left_out", "learnt"))
    figures = height_figures(plain["all"], learnt["all"])
    for name, (_, flags) in KNOWING.items():
        ranges = hindcast(study, name, "--members=16", "--ranges-only", *flags) / "ranges.json"
        figures += [
            Figure(f.label, f.value, f.unit, None, f.limit, f.met)
            for f in range_figures(name, json.loads(ranges.read_text())["all"])
        ]
    setup = f"""
        {len(scores["events"])} tsunamis of 2003 to 2024, each from its Global CMT solution, on the
        built-in `pacific`, meshed on SRTM30_PLUS at 1.5'. The records are
        {plain["all"]["records"]:,} readings of tide gauges from NOAA NCEI's historical tsunami
        database. [The hindcast](hindcast.md) defines the scores. Each event is forecast with the
        rule's three constants and the harbours' amplification as fitted to the other events. The
        rule's form, the rule for arrivals and the lean of {scores["lean"]:g} were chosen with these
        records in view, so expect somewhat worse on new ones. The ranges are from 16 members, with
        the built-in constants, and their scatter at coasts was chosen with half of the events in
        view.
        """
    parts = table(
        [
            "Tide gauges",
            "Records",
            "Within a factor of two",
            "Bias",
            "Bias from 1 m",
            "Missed",
            "False alarms",
        ],
        [
            row("Within 1000 km", plain["near"]),
            row("Beyond", plain["far"]),
            row("Within 1000 km, with amplification", learnt["near"]),
            row("Beyond, with amplification", learnt["far"]),
        ],
    )
    limits = """
        Far coasts that recorded 1 m or more are forecast too low on the whole. So are tsunamis that
        came from more than the slip that the tensor shows, such as Torishima's of 2015, by up to
        eight times. The catalogue lists only gauges that saw something, so small waves are forecast
        high.
        """
    rest = [
        parts,
        limits,
        plot(folder, "heights", "Forecast against recorded heights"),
        plot(folder, "tradeoff", "Misses against false alarms"),
        plot(KEPT / "tensor", "reliability", "How often records fell under each percentile"),
    ]
    return Section("Tide gauges", setup, figures, rest)
