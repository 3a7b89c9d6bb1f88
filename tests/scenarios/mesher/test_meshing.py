"""Sizes, zones, meshes from Gmsh, and what a user is told about a faulty region."""

import json
import os
import subprocess

import numpy as np
import pytest
import xugrid
from meshing import box, build, refusal, write_esri, write_msh
from service.harness import ROOT, ctl


def test_cells_follow_the_root_of_depth_and_high_ground_is_coarse(tmp_path):
    x, y = np.arange(0, 401e3, 2e3), np.arange(0, 101e3, 2e3)
    slope = write_esri(tmp_path / "slope.asc", x, y, np.tile((x - 300e3) / 50, (len(y), 1)))
    mesh = build(
        tmp_path,
        coordinates="cartesian",
        bounds=box(0, 400e3, 0, 100e3),
        elevation=[slope],
        size_m={"deep": 8000, "coast": 2000},
    )
    sea = mesh.bed < 0
    wanted = np.maximum(2000, 8000 * np.sqrt(-mesh.bed[sea] / 5000))
    assert np.percentile(mesh.size_m[sea] / wanted, [5, 95]) == pytest.approx(1, abs=0.15)
    assert mesh.size_m[mesh.bed > 1000].min() > 6000
    assert f"{len(mesh.bed)}, of which {sea.sum()} are sea" in mesh.report


def test_nested_zones_grade_smoothly_from_kilometres_to_metres(tmp_path):
    zones = [
        {"name": "bay", "bounds": box(-160.01, -159.99, 59.995, 60.005), "size_m": 80},
        {"name": "quay", "bounds": box(199.999, 200.001, 59.9995, 60.0005), "size_m": 4},
    ]
    mesh = build(
        tmp_path, bounds=box(199, 201, 59.5, 60.5), elevation=[-10], size_m=5000, zones=zones
    )
    away_m = np.hypot((mesh.x + 160) * 55600, (mesh.y - 60) * 111200)
    assert np.median(mesh.size_m[away_m < 50]) == pytest.approx(4, rel=0.1)
    assert np.median(mesh.size_m[(away_m > 500) & (away_m < 550)]) == pytest.approx(80, rel=0.1)
    assert np.median(mesh.size_m[away_m > 40e3]) == pytest.approx(5000, rel=0.1)
    assert (mesh.size_m < 1.3 * (4 + 0.2 * away_m)).all()
    assert (mesh.edges_m.max(1) / mesh.edges_m.min(1)).max() < 2
    assert "quay: flooding resolved" in mesh.report


def test_a_region_across_180_is_the_same_however_it_is_written(tmp_path):
    meshes = [
        build(tmp_path, bounds=box(west, east, -20, -15), elevation=["etopo5"], size_m=60e3)
        for west, east in [(176, -176), (-184, -176)]
    ]
    np.testing.assert_array_equal(meshes[0].bed, meshes[1].bed)
    assert meshes[0].x.min() < 177
    assert meshes[0].x.max() > 183
    assert "flooding not resolved" in meshes[0].report
    assert xugrid.open_dataset(tmp_path / "mesh.nc")["bed"].ugrid.grid.n_face == len(meshes[0].bed)


@pytest.mark.parametrize("options", ["msh22", "msh22 -bin", "msh41 -order 2"])
def test_gmsh_files_keep_their_area_and_named_boundaries(tmp_path, options):
    (tmp_path / "tank.geo").write_text(
        "Point(1) = {0, 0, 0, 1}; Point(2) = {8, 0, 0, 1}; Point(3) = {0, 6, 0, 1};"
        "Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 1};"
        "Curve Loop(1) = {1, 2, 3}; Plane Surface(1) = {1};"
        'Physical Curve("paddle") = {2}; Physical Surface("water") = {1};\n'
    )
    subprocess.run(
        ["gmsh", "tank.geo", "-2", "-v", "1", "-format", *options.split()], cwd=tmp_path, check=True
    )
    mesh = build(tmp_path, coordinates="cartesian", mesh="tank.msh", elevation=[-1])
    half = mesh.edges_m.sum(1) / 2
    assert np.sqrt(half * (half[:, None] - mesh.edges_m).prod(1)).sum() == pytest.approx(24)
    assert "paddle" in mesh.settings["boundaries"]
    assert mesh.settings["manning"] == 0


def test_a_sliver_is_named_with_its_step(tmp_path):
    lattice = write_msh(tmp_path, box(0, 8000, 0, 8))
    mesh = build(tmp_path, coordinates="cartesian", mesh=lattice, elevation=[-100])
    assert "a sliver at x =" in mesh.warnings
    # 0.66 of 1.9 A / (P c), which is 0.015 s.
    assert "limits the time step to 0.0099" in mesh.warnings


GOOD = {"bounds": box(140, 141, 30, 31), "elevation": [-100], "size_m": 20000}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"size": 5}, 'did you mean "size_m"'),
        ({"size_m": 18}, "million cells"),
        ({"size_m": {"deep": 7000, "coast": 18000}}, "size_m.coast is 18000"),
        ({"bounds": box(141, 140, 30, 31)}, "bounds.east is 140; give more than west"),
        ({"bounds": box(0, 400e3, 0, 400e3)}, "cartesian"),
        ({"elevation": ["gone.tif"]}, "gone.tif: no such file"),
        ({"points": "gone.csv"}, "gone.csv: no such file"),
        ({"name": "../up"}, "letters and digits"),
        (
            {"zones": [{"name": "far", "bounds": box(1, 2, 3, 4), "size_m": 9}]},
            '"far" lies outside',
        ),
    ],
)
def test_a_faulty_region_is_refused_with_the_cure(tmp_path, change, message):
    assert message in refusal(tmp_path, **(GOOD | change))


def test_a_failure_leaves_the_earlier_mesh(tmp_path):
    (tmp_path / "mesh.nc").write_text("earlier")
    done = ctl(
        "mesh",
        "training",
        "-o",
        "mesh.nc",
        cwd=tmp_path,
        env=os.environ | {"PATH": "", "TMPDIR": str(tmp_path)},
    )
    assert done.returncode == 1
    assert "install it" in done.stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


@pytest.mark.slow
@pytest.mark.parametrize(
    "path", sorted((ROOT / "scenarios/regions").glob("*.json")), ids=lambda path: path.stem
)
def test_a_built_in_region_meshes_and_holds_its_points(tmp_path, path):
    region = json.loads(path.read_text())
    region["points"] = str(path.with_suffix(".csv"))
    bounds = region.pop("bounds")
    region["size_m"] = 3000 * ((bounds["east"] - bounds["west"]) % 360)
    mesh = build(tmp_path, bounds=bounds, **region)
    east = [(point["longitude"] - bounds["west"]) % 360 for point in mesh.settings["points"]]
    north = [point["latitude"] for point in mesh.settings["points"]]
    assert max(east) < (bounds["east"] - bounds["west"]) % 360
    assert bounds["south"] < min(north)
    assert max(north) < bounds["north"]
