"""The savings on a mesh that is nested from the open sea down to a valley."""

import numpy as np
from service.harness import Json
from validation.cases import okushiri
from validation.figures import at_least, at_most
from validation.page import Section

from ..bench import NO_SAVINGS, Bench, changes_percent, cost

DURATION_S = 480
ZONES = ("aonae", "monai")
POINTS = ["aonae-cape", "aonae-west", "aonae-east"]


def measure(bench: Bench) -> Json:
    bench.copy_scenarios("okushiri")
    okushiri.prepare(bench)
    scenario = {"region": "region.json", "event": "event.json", "duration_s": DURATION_S}
    file = bench.write("okushiri.json", scenario)
    ours, plain = bench.run_on(file), bench.run_on(file, label="plain", scheme=NO_SAVINGS)
    return {
        "default": cost(ours),
        "plain": cost(plain),
        "runup": [100 * abs(ours.runup_m(zone) / plain.runup_m(zone) - 1) for zone in ZONES],
        "first_peak": changes_percent(ours, plain, "first_peak_m", POINTS),
        "arrival": changes_percent(ours, plain, "arrival_s", POINTS),
    }


def describe(found: Json) -> Section:
    ours, plain = found["default"], found["plain"]
    worst = {name: float(np.max(found[name])) for name in ("runup", "first_peak", "arrival")}
    gain = at_least("Okushiri: gain from both savings", plain["wall_s"] / ours["wall_s"], "", 6)
    figures = [
        gain,
        at_most("Their change to the run-up at Aonae or Monai", worst["runup"], "%", 2),
        at_most("To the first peak, worst of 3 points at Aonae", worst["first_peak"], "%", 2),
        at_most("To the arrival, worst of those", worst["arrival"], "%", 1),
    ]
    setup = f"""
        The first {DURATION_S // 60} minutes of [Okushiri 1993](validation.md#okushiri-1993), in
        which both Aonae and the Monai valley flood. They take {ours["wall_s"]:.1f} s and
        {ours["updates"] / 1e6:,.0f} million updates, or {plain["wall_s"]:.0f} s and
        {plain["updates"] / 1e6:,.0f} million when the shortest step serves all {ours["cells"]:,}
        cells.
        """
    why = """
        Most of this mesh is the island's shore at 50 m, not open sea, and all of that wakes at once
        because the island sinks. A step for each cell would take little over half the updates;
        smaller patches win back a tenth of them, and lose it again at their rims.
        """
    return Section("Okushiri", setup, figures, [why])
