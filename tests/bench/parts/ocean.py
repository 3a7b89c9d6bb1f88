"""The largest built-in region: meshing it, holding it, and how much larger a mesh could be."""

import time

from service import loads
from service.harness import Json
from validation.figures import at_most, reported
from validation.page import Section

from ..bench import Bench, cost

HOURS, USEFUL_S = 6, 300


def measure(bench: Bench) -> Json:
    start_s = time.perf_counter()
    mesh = bench.mesh("pacific")
    meshing_s = time.perf_counter() - start_s
    run = bench.run_on(bench.write("ocean.json", {"region": "pacific", "event": bench.tohoku(24)}))
    memory = loads.memory_use(bench.folder / "memory", mesh, bench.tohoku(HOURS))
    return {"meshing_s": meshing_s} | cost(run) | memory


def describe(found: Json) -> Section:
    cells, wall_s = found["cells"], found["wall_s"]
    useful_cells = cells * (USEFUL_S / wall_s) ** (2 / 3)
    useful_gb = useful_cells * (found["mesh_bytes"] + found["run_bytes"]) / 1e9
    figures = [
        reported("Meshing `pacific`", found["meshing_s"], "s"),
        at_most("Bytes a cell for the loaded mesh", found["mesh_bytes"], "", 250),
        at_most(
            "Bytes a cell more for a run with its ensemble, at the peak",
            found["run_bytes"],
            "",
            200,
        ),
    ]
    setup = f"""
        `pacific` has {cells:,} cells, and [validation](validation.md) gives the time for a day of
        Tohoku on it. Memory is the daemon's resident memory of its own, sampled every 5 ms.
        """
    largest = f"""
        **How large a mesh one machine serves.** Refining a mesh shortens its steps too, so the work
        grows as the cells to the power 1.5. If a day's forecast for the whole ocean may take
        {USEFUL_S // 60} minutes, this machine serves about {useful_cells / 1e6:.1f} million cells,
        in {useful_gb:.1f} GB. It does {found["updates"] / wall_s / 1e6:.0f} million updates a
        second, and `tsunamictl mesh` prints the updates that each simulated hour of your own mesh
        needs at most. Near points are stored as the wave passes them, long before the end.
        """
    return Section("The whole ocean", setup, figures, [largest])
