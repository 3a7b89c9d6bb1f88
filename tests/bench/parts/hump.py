"""A Gaussian hump in a flat ocean, beside ANUGA on the same mesh and GeoClaw at the same error."""

import numpy as np
from scipy.special import j0
from service.harness import Json
from validation.figures import Array, at_least, reported, rms, within
from validation.page import Section, table

from .. import rivals
from ..bench import NO_SAVINGS, Bench, by_turns, cost

HALF_M, DEPTH_M, RADIUS_M, GAUGE_M, END_S, COLUMNS = 200e3, 4000, 20e3, 100e3, 600, 500
CREST_M = 0.1395
GEOCLAW_COLUMNS = (250, 350, 500)


def surface_m(x: Array, y: Array) -> Array:
    return np.exp(-(x**2 + y**2) / RADIUS_M**2)


def error_mm(times_s: Array, found_m: Array) -> float:
    """RMS against linear theory, by the Hankel transform, while the crest passes the gauge."""
    passing_s = np.linspace(300, END_S - 10, 100)
    k = np.linspace(0, 10 / RADIUS_M, 4001)
    spectrum = RADIUS_M**2 / 2 * np.exp(-((k * RADIUS_M / 2) ** 2)) * j0(k * GAUGE_M) * k
    phase = np.sqrt(9.81 * DEPTH_M) * np.outer(passing_s, k)
    exact_m = np.trapezoid(spectrum * np.cos(phase), k)
    return 1000 * rms(np.interp(passing_s, times_s, found_m) - exact_m)


def squares() -> tuple[Array, Array]:
    """Nodes and triangles."""
    side = np.linspace(-HALF_M, HALF_M, COLUMNS + 1)
    nodes = np.stack(np.meshgrid(side, side), axis=-1).reshape(-1, 2)
    first = (np.arange(COLUMNS)[:, np.newaxis] * (COLUMNS + 1) + np.arange(COLUMNS)).reshape(-1, 1)
    return nodes, np.add(first, [0, 1, COLUMNS + 2, 0, COLUMNS + 2, COLUMNS + 1]).reshape(-1, 3)


def write_scenario(bench: Bench, nodes: Array, triangles: Array) -> str:
    bench.write_msh("hump.msh", nodes, triangles)
    side = np.linspace(-HALF_M, HALF_M, 4 * COLUMNS + 1)
    bench.write_grid("hump.nc", side, side, surface_m(side, side[:, np.newaxis]))
    region = {"name": "hump", "coordinates": "cartesian", "mesh": "hump.msh"}
    scenario = {
        "region": region | {"elevation": [-DEPTH_M]},
        "initial": {"surface": "hump.nc"},
        "duration_s": END_S,
        "points": [{"id": "east", "x": GAUGE_M, "y": 0, "kind": "buoy"}],
    }
    return bench.write("hump.json", scenario)


def measure_geoclaw() -> list[Json]:
    try:
        runs = {columns: rivals.geoclaw(columns) for columns in GEOCLAW_COLUMNS}
    except rivals.RivalError as error:
        print(f"GeoClaw is left out: {error}")
        return []
    return [
        {"columns": columns, "wall_s": run["wall_s"], "peak_m": max(run["surface_m"])}
        | {"error_mm": error_mm(run["time_s"], run["surface_m"])}
        for columns, run in runs.items()
    ]


def measure(bench: Bench) -> Json:
    nodes, triangles = squares()
    file = write_scenario(bench, nodes, triangles)
    x, y = nodes[triangles].mean(axis=1).T
    anuga = rivals.anuga(
        nodes=nodes,
        triangles=triangles,
        bed=np.full(len(x), -DEPTH_M),
        surface=surface_m(x, y),
        manning=0,
        every_s=20,
        end_s=END_S,
    )
    ways = {
        "default": lambda: cost(bench.run_on(file)),
        "plain": lambda: cost(bench.run_on(file, scheme=NO_SAVINGS)),
        "one_thread": lambda: cost(bench.run_on(file, threads=1)),
        "avx2": lambda: cost(bench.run_on(file, isa="avx2")),
        "baseline": lambda: cost(bench.run_on(file, isa="baseline")),
    }
    found = by_turns(ways, 3)
    run = bench.run_on(file)
    found["default"] |= {
        "peak_m": run.points["east"]["first_peak_m"],
        "error_mm": error_mm(*run.series("east")),
    }
    return found | {"anuga": anuga, "geoclaw": measure_geoclaw()}


def geoclaw_s(found: Json) -> float:
    """GeoClaw's time at our error, from the power law through its runs."""
    runs = np.log([[run["error_mm"], run["wall_s"]] for run in found["geoclaw"]])
    return float(
        np.exp(
            np.polyval(np.polyfit(runs[:, 0], runs[:, 1], 1), np.log(found["default"]["error_mm"]))
        )
    )


def describe(found: Json) -> Section:
    ours, anuga_s = found["default"], found["anuga"]["wall_s"]
    wall_s = {way: run["wall_s"] for way, run in found.items() if way != "geoclaw"}
    figures = [
        at_least("Hump: times as fast as ANUGA DE1", anuga_s / ours["wall_s"], "", 120),
        at_least("The same with both savings off", anuga_s / wall_s["plain"], "", 40),
        at_least("Hump: two threads over one", wall_s["one_thread"] / ours["wall_s"], "", 1.8),
        within("Crest 100 km east", ours["peak_m"], "m", CREST_M, 1),
    ]
    rows = [
        ["tsunamid", f"{ours['wall_s']:.2f}", f"{ours['error_mm']:.2f}"],
        ["tsunamid, both savings off", f"{wall_s['plain']:.2f}", ""],
        ["tsunamid, held to AVX2", f"{wall_s['avx2']:.2f}", ""],
        ["tsunamid, held to the baseline (SSE2)", f"{wall_s['baseline']:.2f}", ""],
        [f"ANUGA {rivals.ANUGA_VERSION}, DE1", f"{anuga_s:.0f}", ""],
    ]
    for run in found["geoclaw"]:
        name = f"GeoClaw {rivals.CLAWPACK_VERSION}, {run['columns']} × {run['columns']}"
        rows.append([name, f"{run['wall_s']:.1f}", f"{run['error_mm']:.2f}"])
    if found["geoclaw"]:
        label = "Times as fast as GeoClaw at equal error"
        figures.append(reported(label, geoclaw_s(found) / ours["wall_s"]))
    setup = f"""
        A flat ocean 400 km square and 4000 m deep, with walls, in {ours["cells"]:,} triangles. The
        surface starts as exp(−r² / (20 km)²) m and runs for {END_S} s. tsunamid records maxima and
        arrivals in every cell; the others record none. ANUGA has the same triangles. GeoClaw has
        one uniform grid, built with `-O3 -march=native -fopenmp`, and its time at our error comes
        from the power law through its runs. The error is the RMS against linear theory at the
        gauge.
        """
    return Section("Hump", setup, figures, [table(["Code", "Time loop (s)", "Error (mm)"], rows)])
