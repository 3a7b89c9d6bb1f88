"""The flood solver beside that of an earlier commit, on the same mesh files."""

from functools import partial

from service.harness import Json
from validation.cases import okushiri
from validation.figures import at_least, at_most
from validation.page import Section, table

from .. import reference
from ..bench import Bench, by_turns, program

NAMES = {"avx512": "AVX-512", "avx2": "AVX2", "baseline": "baseline"}


def measure(bench: Bench) -> Json:
    bench.copy_scenarios("okushiri")
    okushiri.prepare(bench)
    island = reference.mesh(bench.folder / "region.json", "okushiri")
    japan, pacific = (reference.mesh(name, name) for name in ("japan", "pacific"))
    cases: dict[str, tuple[Json, int]] = {
        "Tohoku in `japan`": ({"region": japan, "event": bench.tohoku()}, 15),
        "A day of `pacific`": ({"region": pacific, "event": bench.tohoku(24)}, 5),
        "Okushiri": ({"region": island, "event": "event.json", "duration_s": 480}, 5),
    }
    best = program("bench_machine")["isa"]
    found = {}
    for name, (scenario, rounds) in cases.items():
        for isa in [best, "avx2"] if best == "avx512" else [best]:
            programs = {"theirs": reference.THEIRS, "ours": reference.OURS}
            ways = {k: partial(reference.run, bench, p, scenario, isa) for k, p in programs.items()}
            found[f"{name}, {NAMES[isa]}"] = by_turns(ways, rounds)
    return found


def describe(found: Json) -> Section:
    figures, rows, moved = [], [], []
    for name, pair in found.items():
        theirs, ours = pair["theirs"], pair["ours"]
        figures.append(at_least(f"{name}: times as fast", theirs["wall_s"] / ours["wall_s"], "", 2))
        moved += [100 * abs(ours[k] / theirs[k] - 1) for k in theirs if k.startswith("buoy ")]
        times = [f"{run['wall_s']:.3g}" for run in (theirs, ours)]
        rows.append([name, f"{ours['cells']:,.0f}", *times])
    figures.append(at_most("Largest difference in a buoy's first peak", max(moved), "%", 3))
    setup = f"""
        The reference is the solver of commit {reference.COMMIT}, built in the same run. Both read
        the same mesh files, which it makes from ETOPO5. The ratios vary by a tenth
        from one run of the benchmark to the next.
        """
    headings = ["Case", "Cells", "Reference (s)", "tsunamid (s)"]
    return Section("The flood solver", setup, figures, [table(headings, rows)])
