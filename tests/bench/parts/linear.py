"""The linear engine and the ensemble, beside the flood solver and a plain leapfrog."""

from service.harness import Json
from validation.figures import at_least, at_most, reported
from validation.page import Section

from .. import reference
from ..bench import Bench, by_turns, changes_percent, cost, program

ETOPO5 = "/usr/share/ferret-vis/data/etopo5.cdf"
LINEAR = {"equations": "linear"}
BYTES = 64 * (3 + 1) + 56  # an update of 16 members: its state, its peaks every other step, its row


def measure(bench: Bench) -> Json:
    file = bench.write("linear.json", {"region": "japan", "event": bench.tohoku()})
    old = {"region": reference.mesh("japan", "japan"), "event": bench.tohoku()}
    flood, linear = bench.run_on(file), bench.run_on(file, label="linear", scheme=LINEAR)
    buoys = [p["id"] for p in flood.points.values() if p["kind"] == "buoy"]
    found: Json = {
        name: max(changes_percent(linear, flood, name, buoys))
        for name in ("first_peak_m", "first_peak_s")
    }
    ways = {
        "flood": lambda: cost(bench.run_on(file)),
        "reference": lambda: reference.run(bench, reference.THEIRS, old),
        "same_mesh": lambda: reference.run(bench, reference.OURS, old | {"scheme": LINEAR}),
        "linear": lambda: cost(bench.run_on(file, scheme=LINEAR)),
        "ensemble": lambda: {
            name: value or 0
            for name, value in bench.run_on(
                file, event=bench.tohoku() | {"members": 64}, scheme=LINEAR
            )
            .run["outlook"]
            .items()
        },
        "plain": lambda: program("bench_leapfrog", ETOPO5, 130, 170, 20, 55, 10800),
    }
    return found | by_turns(ways, 5)


def describe(found: Json) -> Section:
    flood_s, one, many = found["flood"]["wall_s"], found["linear"], found["ensemble"]
    reference_s = found["reference"]["wall_s"]
    label = "Times as fast as the reference solver, on its mesh"
    gain = at_least(label, reference_s / found["same_mesh"]["wall_s"], "", 15)
    figures = [
        reported("One member", one["wall_s"], "s"),
        reported("Times as fast as the flood solver", flood_s / one["wall_s"]),
        gain.held_to(at_least("", gain.value, "", 8)),
        reported("Times as fast as the plain leapfrog", found["plain"]["wall_s"] / one["wall_s"]),
        at_most(
            "64 members, over the reference solver's one", many["wall_s"] / reference_s, "", 1.5
        ),
        at_least(
            "Their time loops, over building their sources",
            many["wall_s"] / many["source_wall_s"],
            "",
            1,
        ),
        reported(
            "Their traffic with cache and memory",
            4e-9 * BYTES * one["updates"] / many["wall_s"],
            "GB/s",
        ),
        reported("From the start to the first ranges", many["ready_s"], "s"),
        at_most("Largest difference in a buoy's first peak", found["first_peak_m"], "%", 10),
        at_most("And in its time", found["first_peak_s"], "%", 2),
    ]
    setup = f"""
        The same three hours of Tohoku on the {one["cells"]:,} cells of `japan`, by the
        [linear engine](ranges.md#the-linear-engine). The plain leapfrog is our own baseline for the
        kind of work that easyWave does: one source on a regular 5' grid, on one thread.
        """
    return Section("The linear engine", setup, figures)
