"""The solver of an earlier commit, built beside today's, and meshes that both can read."""

import json
import subprocess
from pathlib import Path

from service.harness import BUILD, ROOT, Json

from .bench import Bench, instruction_set

COMMIT = "17714ed"
HOME = BUILD / "reference"
THEIRS, OURS = HOME / "build" / "tsunamictl", BUILD / "tsunamictl"


def call(*command: object) -> None:
    subprocess.run(list(map(str, command)), check=True, stdout=subprocess.DEVNULL)


def mesh(region: str | Path, name: str) -> str:
    """Meshes a region with that commit's program, once."""
    if not THEIRS.exists():
        HOME.mkdir(parents=True, exist_ok=True)
        call("git", "-C", ROOT, "archive", "-o", HOME / "source.tar", COMMIT)
        call("tar", "-C", HOME, "-xf", HOME / "source.tar")
        call("cmake", "-S", HOME, "-B", THEIRS.parent)
        call("cmake", "--build", THEIRS.parent, "--parallel", 2, "--target", "tsunamictl")
    path = HOME / f"{name}.nc"
    if not path.exists():
        call(THEIRS, "mesh", region, "-o", path)
    return str(path)


def run(bench: Bench, program: Path, scenario: Json, isa: str = "") -> Json:
    """The cost of a scenario, and the first peak at each of its buoys."""
    file, out = bench.folder / bench.write("reference.json", scenario), bench.folder / "reference"
    with instruction_set(isa):
        call(program, "run", file, "-o", out, "--threads", 2)
    summary = json.loads((out / "run.json").read_text())
    points = json.loads((out / "points.json").read_text())["points"]
    buoys = [p for p in points if p["kind"] == "buoy" and p["first_peak_m"]]
    found = {name: summary[name] for name in ("wall_s", "cells", "cell_updates")}
    return found | {f"buoy {p['id']}": p["first_peak_m"] for p in buoys}
