"""Runs GeoClaw on the hump, on one uniform grid, and prints one line of JSON.

It runs in an environment of its own, in a folder that holds xgeoclaw, as: geoclaw_run.py COLUMNS
"""

import json
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
from clawpack.clawutil.data import ClawRunData

HALF_M, DEPTH_M, RADIUS_M, END_S = 200e3, 4000, 20e3, 600


def write_inputs(columns: int) -> None:
    corners = [(x, y) for y in (2 * HALF_M, -2 * HALF_M) for x in (-2 * HALF_M, 2 * HALF_M)]
    Path("bed.xyz").write_text("".join(f"{x} {y} {-DEPTH_M}\n" for x, y in corners))
    nodes = np.linspace(-5 * RADIUS_M, 5 * RADIUS_M, 801)
    x, y = np.meshgrid(nodes, nodes[::-1])
    surface = np.exp(-(x**2 + y**2) / RADIUS_M**2)
    np.savetxt("hump.xyz", np.column_stack([x.ravel(), y.ravel(), surface.ravel()]), "%.8g")

    run = ClawRunData("geoclaw", 2)
    claw = run.clawdata
    claw.lower, claw.upper, claw.num_cells = [-HALF_M] * 2, [HALF_M] * 2, [columns] * 2
    claw.num_eqn, claw.num_aux, claw.num_waves = 3, 1, 3
    claw.output_style, claw.num_output_times, claw.tfinal, claw.output_t0 = 1, 1, END_S, False
    claw.output_format, claw.verbosity = "binary", 0
    claw.dt_initial, claw.cfl_desired, claw.cfl_max, claw.steps_max = 0.1, 0.9, 1.0, 100_000
    claw.order, claw.transverse_waves, claw.limiter, claw.use_fwaves = 2, 2, ["mc"] * 3, True
    claw.source_split = "godunov"
    claw.bc_lower, claw.bc_upper = ["wall"] * 2, ["wall"] * 2
    run.amrdata.amr_levels_max, run.amrdata.aux_type = 1, ["center"]
    run.geo_data.gravity, run.geo_data.coordinate_system = 9.81, 1
    run.geo_data.coriolis_forcing = run.geo_data.friction_forcing = False
    run.topo_data.topofiles.append([1, "bed.xyz"])
    run.qinit_data.qinit_type, run.qinit_data.qinitfiles = 1, [["hump.xyz"]]
    run.gaugedata.gauges.append([1, 100e3, 0, 0, END_S])
    run.write()


def main(columns: int) -> None:
    write_inputs(columns)
    subprocess.run(["./xgeoclaw"], check=True, capture_output=True)
    stepping = re.search(r"\ntotal\s+(\S+)", Path("timing.txt").read_text())
    assert stepping, "GeoClaw did not report its time"
    times_s, surface_m = np.loadtxt("gauge00001.txt", usecols=(1, 5), unpack=True)
    found = {"wall_s": float(stepping[1]), "time_s": times_s.tolist()}
    print(json.dumps(found | {"surface_m": surface_m.tolist()}))


if __name__ == "__main__":
    main(int(sys.argv[1]))
