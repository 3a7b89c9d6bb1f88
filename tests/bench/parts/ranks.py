"""Ranks beside threads: their time, their messages and their memory."""

import json
import re
import subprocess
from functools import partial

from service.harness import BUILD, Json, under_mpirun
from validation.figures import at_most, reported
from validation.page import Section, table

from ..bench import Bench, by_turns

HOURS = 8
CELLS, MACHINES, BYTES_PER_S, MESSAGE_S = 50e6, 16, 1.25e9, 30e-6


def run(bench: Bench, file: str, ranks: int) -> Json:
    """On so many ranks, or with 0 on two threads. A rank's memory is its peak."""
    out, peaks = bench.folder / "ranks", bench.folder / "peaks"
    peaks.unlink(missing_ok=True)
    ctl, words = str(BUILD / "tsunamictl"), ["run", str(bench.folder / file), "-o", str(out)]
    command = under_mpirun(ranks, *words) if ranks else [ctl, *words, "--threads=2"]
    at = command.index(ctl)
    command[at:at] = ["/usr/bin/time", "--format=%M", "--append", f"--output={peaks}"]
    sent = re.search(r"sent (\d+) messages of (\d+)", subprocess.check_output(command, text=True))
    summary = json.loads((out / "run.json").read_text())
    megabytes = [int(line) / 1024 for line in peaks.read_text().split()]
    return {name: summary[name] for name in ("wall_s", "cells", "cell_updates")} | {
        "messages": int(sent[1]) if sent else 0,
        "bytes": int(sent[2]) if sent else 0,
        "most_mb": max(megabytes),
        "least_mb": min(megabytes),
    }


def measure(bench: Bench) -> Json:
    def scenario(region: str, hours: float) -> str:
        content = {"region": bench.mesh(region).name, "event": bench.tohoku(hours)}
        return bench.write(f"ranks-{region}-{hours}.json", content)

    found = {}
    for region, hours, rounds in (("japan", 3, 31), ("pacific", HOURS, 5)):
        file = scenario(region, hours)
        ways = {"threads": partial(run, bench, file, 0), "ranks": partial(run, bench, file, 2)}
        found[region] = by_turns(ways, rounds)
    found["memory"] = {str(n): run(bench, scenario("pacific", 0.5), n) for n in (1, 2, 4)}
    return found


def estimate(threads: Json, ranks: Json) -> str:
    finer = CELLS / ranks["cells"]
    sums_s = ranks["wall_s"] * finer**1.5 / MACHINES
    exchanges = ranks["messages"] * finer**0.5
    # A border grows as the root of the cells within it. Two ranks have about half of theirs inland.
    each_bytes = 2 * ranks["bytes"] / ranks["messages"] * (finer * 2 / MACHINES) ** 0.5
    network_s = exchanges * ((MACHINES - 1) * MESSAGE_S + each_bytes / BYTES_PER_S)
    return f"""
        **An estimate, not a measurement.** Refine that mesh to {CELLS / 1e6:.0f} million cells, and
        the work grows as the cells to the power 1.5 and the steps as their root. One machine like
        this would take {threads["wall_s"] * finer**1.5:,.0f} s for the {HOURS} hours. If {MACHINES}
        of them stay as evenly loaded as two ranks do, they take {sums_s:.0f} s for the sums. At
        {8e-9 * BYTES_PER_S:.0f} Gb/s and {1e6 * MESSAGE_S:.0f} µs a message, {exchanges:,.0f}
        exchanges of {each_bytes / 1e3:,.0f} kB add {network_s:.0f} s, for
        {sums_s + network_s:.0f} s in all. Cells of 10 m would need far shorter steps than these.
        """


def describe(found: Json) -> Section:
    figures = [
        at_most(
            f"Two ranks over two threads, `{name}`",
            found[name]["ranks"]["wall_s"] / found[name]["threads"]["wall_s"],
            "",
            1.2,
        )
        for name in ("japan", "pacific")
    ]
    ocean = found["pacific"]["ranks"]
    figures += [
        reported("Messages from one rank on `pacific`", ocean["messages"]),
        reported(
            "Their bytes for each step, of two messages",
            2e-3 * ocean["bytes"] / ocean["messages"],
            "kB",
        ),
    ]
    rows = [[n, f"{r['most_mb']:.0f}", f"{r['least_mb']:.0f}"] for n, r in found["memory"].items()]
    setup = f"""
        [Ranks](clusters.md) of one thread each, on this one machine: three hours of Tohoku on
        `japan`, and {HOURS} on `pacific`. Their bytes include the patches that move, and
        the fields at the end. The ratios vary by a tenth from one run of the benchmark to the
        next. Memory is the peak of a whole process on `pacific`.
        """
    memory = table(["Ranks", "Largest (MB)", "Smallest (MB)"], rows)
    return Section("Many machines", setup, figures, [memory, estimate(**found["pacific"])])
