"""One cell update: how its cost grows with the mesh, and how near it comes to the machine's."""

import re
import subprocess
from functools import partial

from service.harness import BUILD, Json
from validation.figures import at_most, reported
from validation.page import Section, table

from ..bench import Bench, by_turns, program

# Squares a side, and seconds that give each mesh about as many updates as the others.
SIZES = {158: 6000, 500: 200, 1581: 7}
LANES = {"zmm": 16, "ymm": 8, "xmm": 4}

# An update reads 64 bytes of geometry and 4 for arrivals, and rewrites 16 of state and 8 of maxima.
BYTES_PER_UPDATE = 116


def operations_per_update(isa: str) -> float:
    """Counted in the lean kernel's machine code, friction included. A fused multiply-add counts
    as two."""
    (kernels,) = BUILD.glob(f"solver/**/kernels_{isa}.dir/**/kernels.c.o")

    def count(function: str) -> int:
        code = subprocess.check_output(["objdump", f"--disassemble={function}", kernels], text=True)
        fused = re.findall(r"\tvfn?m(?:add|sub)\d+ps ", code)
        return 2 * len(fused) + len(
            re.findall(r"\tv?(?:add|sub|mul|div|min|max|rsqrt\d*|rcp\d*)ps ", code)
        )

    return count("send_run") + count("meet_run")


def measure(_: Bench) -> Json:
    ways = {str(n): partial(program, "bench_hump", n, seconds) for n, seconds in SIZES.items()}
    machine = program("bench_machine")
    machine["operations"] = operations_per_update(machine["isa"])
    return {"sizes": list(by_turns(ways, 3).values()), "machine": machine}


def describe(found: Json) -> Section:
    sizes, machine = found["sizes"], found["machine"]
    update_ns = [1e9 * size["wall_s"] / size["updates"] for size in sizes]
    cell_bytes = [size["bytes"] / size["cells"] for size in sizes]
    per_s = 1e9 / update_ns[-1]
    bandwidth = 100 * per_s * BYTES_PER_UPDATE / machine["bytes_per_s"]
    arithmetic = 100 * per_s * machine["operations"] / machine["flops_per_s"]
    figures = [
        at_most(
            "Time for an update, largest mesh over smallest", update_ns[-1] / update_ns[0], "", 1.5
        ),
        at_most("Memory for a cell, likewise", cell_bytes[-1] / cell_bytes[0], "", 1.1),
        reported(f"Share of the {machine['bytes_per_s'] / 1e9:.0f} GB/s of memory", bandwidth, "%"),
        reported(f"Share of the {machine['flops_per_s'] / 1e9:.0f} GFLOP/s", arithmetic, "%"),
    ]
    rows = [
        [f"{size['cells']:,}", f"{ns:.1f}", f"{held:.0f}"]
        for size, ns, held in zip(sizes, update_ns, cell_bytes, strict=True)
    ]
    setup = f"""
        The hump again, through the library, with every patch awake. An update in deep water moves
        {BYTES_PER_UPDATE} bytes and takes {machine["operations"]:.0f} operations, counted in the
        machine code. The machine's own limits are measured on two threads, by the STREAM triad and
        by independent fused multiply-adds.
        """
    verdict = """
        In cache, the limit is the issue of instructions, of which a third fetch and transpose the
        neighbours' records. Out of it, the limit is how fast one core can draw on memory.
        """
    headings = ["Cells", "ns an update, on two threads", "Bytes a cell"]
    return Section("One cell update", setup, figures, [table(headings, rows), verdict])
