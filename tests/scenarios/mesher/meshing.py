"""Runs tsunamictl mesh on region files made by a test, and reads the mesh back."""

import json
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
from numpy.typing import NDArray
from service.harness import ctl

Floats = NDArray[np.float64]
DEGREE_M = 111194.93


@dataclass
class Mesh:
    """Centres, beds and edge lengths of the cells, with what the command printed."""

    x: Floats
    y: Floats
    bed: Floats
    edges_m: Floats
    settings: dict[str, Any]
    report: str
    warnings: str

    @property
    def size_m(self) -> Floats:
        return np.asarray(self.edges_m.mean(axis=1))


def run(folder: Path, region: dict[str, Any]) -> subprocess.CompletedProcess[str]:
    (folder / "region.json").write_text(json.dumps({"name": "test"} | region))
    return ctl("mesh", folder / "region.json", "-o", folder / "mesh.nc")


def build(folder: Path, **region: Any) -> Mesh:
    done = run(folder, region)
    assert done.returncode == 0, done.stderr
    with netCDF4.Dataset(folder / "mesh.nc") as file:
        nodes = np.asarray(file["mesh_face_nodes"][:])
        x, y = (np.asarray(file[f"mesh_node_{axis}"][:])[nodes] for axis in "xy")
        dx, dy = np.roll(x, 1, axis=1) - x, np.roll(y, 1, axis=1) - y
        if file["mesh_node_x"].units != "m":
            dx, dy = dx * DEGREE_M * np.cos(np.radians(y)), dy * DEGREE_M
        bed = np.asarray(file["bed"][:], dtype=float)
        settings = json.loads(file.tsunamid_region)
    return Mesh(x.mean(1), y.mean(1), bed, np.hypot(dx, dy), settings, done.stdout, done.stderr)


def refusal(folder: Path, **region: Any) -> str:
    """The message with which a region is refused, leaving no mesh."""
    done = run(folder, region)
    assert done.returncode == 1, done.stdout + done.stderr
    assert not (folder / "mesh.nc").exists()
    return done.stderr


def box(west: float, east: float, south: float, north: float) -> dict[str, float]:
    return {"west": west, "east": east, "south": south, "north": north}


def write_msh(folder: Path, bounds: dict[str, float], squares: int = 8) -> str:
    """Writes a lattice of quadrangles, which spares a test of elevation the start of gmsh."""
    side = squares + 1
    xs = np.linspace(bounds["west"], bounds["east"], side)
    ys = np.linspace(bounds["south"], bounds["north"], side)
    nodes = [f"{n + 1} {xs[n % side]} {ys[n // side]} 0" for n in range(side * side)]
    firsts = [j * side + i + 1 for j in range(squares) for i in range(squares)]
    cells = [f"{n} 3 0 {n} {n + 1} {n + side + 1} {n + side}" for n in firsts]
    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", str(len(nodes)), *nodes]
    lines += ["$EndNodes", "$Elements", str(len(cells)), *cells, "$EndElements"]
    (folder / "lattice.msh").write_text("\n".join(lines))
    return "lattice.msh"


def write_esri(path: Path, x: Floats, y: Floats, z: Floats, nodata: float | None = None) -> str:
    """Writes z[row from the south, column] as an ESRI ASCII grid."""
    header = f"ncols {len(x)}\nnrows {len(y)}\nxllcenter {x[0]}\nyllcenter {y[0]}\n"
    header += f"cellsize {x[1] - x[0]}" + ("" if nodata is None else f"\nnodata_value {nodata}")
    np.savetxt(path, z[::-1], fmt="%.4f", header=header, comments="")
    return path.name
