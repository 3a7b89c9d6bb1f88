"""What a case works with: reference data, a folder, the programs and plots."""

import json
import resource
import shutil
import subprocess
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
from matplotlib.figure import Figure as Canvas
from service.harness import BUILD, ROOT, Json

from . import plots
from .figures import Array
from .results import Results

SCENARIOS = ROOT / "scenarios" / "benchmarks"


class Study:
    """One case's working folder, which starts as a copy of scenarios/benchmarks/NAME if there is
    one. Files are named relative to it."""

    def __init__(
        self, name: str, folder: Path, data: Path, *, coarse: bool, threads: int | None = None
    ) -> None:
        self.name, self.folder, self.data = name, folder, data
        self.coarse, self.threads = coarse, threads
        self._meshes: dict[str, Path] = {}
        folder.mkdir(parents=True, exist_ok=True)
        if (SCENARIOS / name).is_dir():
            self.copy_scenarios(name)

    def copy_scenarios(self, case: str) -> None:
        shutil.copytree(SCENARIOS / case, self.folder, dirs_exist_ok=True)

    def copy_data(self, *paths: str) -> None:
        """Puts files of the benchmarks' data beside the scenarios."""
        for path in paths:
            shutil.copyfile(self.data / "benchmarks" / path, self.folder / Path(path).name)

    def reference(self, path: str) -> Array:
        """The columns of a table in the benchmarks' data."""
        return np.loadtxt(self.data / "benchmarks" / path, unpack=True)

    def read(self, file: str) -> Json:
        return json.loads((self.folder / file).read_text())

    def write_grid(self, file: str, x: Array, y: Array, values: Array) -> None:
        """Writes values[y, x], or one row for every y, at evenly spaced nodes as NetCDF."""
        with netCDF4.Dataset(self.folder / file, "w", format="NETCDF3_CLASSIC") as grid:
            for name, nodes in (("y", y), ("x", x)):
                grid.createDimension(name, len(nodes))
                grid.createVariable(name, "f8", name)[:] = nodes
            grid.createVariable("z", "f4", ("y", "x"))[:] = np.broadcast_to(
                values, (len(y), len(x))
            )

    def write_msh(self, file: str, nodes: Array, triangles: Array) -> None:
        """Writes rows of x and y, and rows of three nodes counted from 0, in Gmsh's format 2.2."""
        lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", len(nodes)]
        lines += [f"{n} {x!r} {y!r} 0" for n, (x, y) in enumerate(nodes.tolist(), 1)]
        lines += ["$EndNodes", "$Elements", len(triangles)]
        lines += [f"{n} 2 0 {a} {b} {c}" for n, (a, b, c) in enumerate((triangles + 1).tolist(), 1)]
        (self.folder / file).write_text("\n".join(map(str, [*lines, "$EndElements\n"])))

    def mesh(self, region: str | Json, scale: float = 1) -> Path:
        """Meshes a built-in region, a region file or a region object, once. `scale` multiplies
        every size_m, except in a built-in region."""
        if isinstance(region, str) and (self.folder / region).is_file():
            region = self.read(region)
        key = json.dumps([region, scale])
        if key not in self._meshes:
            path = self.folder / f"mesh-{len(self._meshes) + 1}.nc"
            if not isinstance(region, str):
                path.with_suffix(".json").write_text(json.dumps(scaled(region, scale), indent=2))
                region = str(path.with_suffix(".json"))
            relief = self.data / "bathymetry/global/relief_90s.nc"
            self.ctl("mesh", region, "-o", path, "--relief", relief)
            self._meshes[key] = path
        return self._meshes[key]

    def run(self, file: str, label: str = "", *, scale: float = 1, **changes: Any) -> Results:
        """Runs a scenario file with its mesh sizes scaled and some of its members replaced. The
        scenario as run and its results go into a folder named after the file and the label."""
        scenario = self.read(file) | changes
        scenario["region"] = self.mesh(scenario["region"], scale).name
        output = self.folder / "-".join(filter(None, [Path(file).stem, label]))
        as_run = output.with_name(f"{output.name}.as-run.json")
        as_run.write_text(json.dumps(scenario, indent=2))
        threads = ["--threads", self.threads] if self.threads else []
        return Results(output, self.ctl("run", as_run, "-o", output, *threads))

    def conditions(self, file: str, run: Results) -> str:
        """Says what mesh, friction and threshold a scenario has."""
        region = self.read(file)["region"]
        region = self.read(region) if isinstance(region, str) else region
        sizes = [area["size_m"] for area in [region, *region.get("zones", [])]]
        finest_m = min(size["coast"] if isinstance(size, dict) else size for size in sizes)
        manning = region.get("manning", 0)
        friction = f"Manning's n is {manning:g}" if manning else "There is no friction"
        return (
            f"The mesh has {run.cells:,} cells, the finest {length(finest_m)} across. {friction}, "
            f"and the flood threshold is {length(run.run['flood_threshold_m'])}."
        )

    def publish(self, canvas: Canvas, name: str, description: str) -> str:
        """Saves a plot in docs/images, unless the study is coarse, and returns its Markdown."""
        file = f"images/{self.name}-{name}.png".replace("_", "-")
        if not self.coarse:
            plots.save(canvas, ROOT / "docs" / file)
        return f"![{description}]({file})"

    def ctl(self, *arguments: object) -> float:
        """Runs tsunamictl, and returns the processor's seconds that it took."""
        command = [str(BUILD / "tsunamictl"), *map(str, arguments)]
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        if done.returncode:
            raise RuntimeError(f"{' '.join(command)} failed:\n{done.stderr}")
        return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def scaled(area: Json, scale: float) -> Json:
    """A region or zone with its sizes multiplied."""
    area = dict(area)
    if isinstance(area.get("size_m"), dict):
        area["size_m"] = {name: scale * size for name, size in area["size_m"].items()}
    elif "size_m" in area:
        area["size_m"] *= scale
    if "zones" in area:
        area["zones"] = [scaled(zone, scale) for zone in area["zones"]]
    return area


def length(metres: float) -> str:
    return f"{metres:g} m" if metres >= 0.1 else f"{1000 * metres:g} mm"
