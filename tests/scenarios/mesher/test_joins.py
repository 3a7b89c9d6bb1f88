"""Where layers meet, and where tiles do."""

import netCDF4
import numpy as np
from service.harness import build_mesh

BOX = {"west": 0, "east": 12000, "south": 0, "north": 12000}


def test_a_grid_that_is_cut_off_is_blended_without_a_cliff(tmp_path):
    """A floor that falls by 1 in 50, and a survey of its corner that stops at 30 m."""
    for name, step, end, floor_m in (("sea", 1000, 12000, -1e4), ("bay", 50, 6000, -30)):
        nodes = range(0, end + 1, step)
        rows = [(x, y, max(floor_m, -5 - x / 50)) for x in nodes for y in nodes]
        np.savetxt(tmp_path / f"{name}.xyz", rows)

    def beds(blend):
        layers = [{"file": f"{name}.xyz", "positive": "up"} for name in ("sea", "bay")]
        region = {"name": "bay", "coordinates": "cartesian", "bounds": BOX, "size_m": 100}
        region["elevation"] = [layers[0], layers[1] | {"blend": blend}]
        with netCDF4.Dataset(build_mesh(region, tmp_path / "bay.nc")) as file:
            x = file["mesh_node_x"][:][file["mesh_face_nodes"][:]].mean(axis=1)
            return np.abs(file["bed"][:] - (-5 - x / 50)).max()

    assert beds(False) > 85
    assert beds(True) < 8


def test_tiles_join_into_one_sheet(tmp_path):
    region = {"name": "wide", "coordinates": "cartesian", "bounds": BOX, "elevation": [-10]}
    with netCDF4.Dataset(build_mesh(region | {"size_m": 28}, tmp_path / "wide.nc")) as file:
        cells = file["mesh_face_nodes"][:]
        x, y = file["mesh_node_x"][:], file["mesh_node_y"][:]
    assert len(cells) > 400_000
    on_rim = np.sum((x == 0) | (x == 12000) | (y == 0) | (y == 12000))
    assert len(cells) == 2 * len(x) - on_rim - 2  # Euler's formula, for a sheet without a hole
