"""Grids, meshes and lists of points as people have them."""

import json

import pytest
from reports.running import HERE, Results
from service.harness import ctl


@pytest.mark.parametrize(
    ("scenario", "depth_m"),
    [
        ("depth-crs/harbour", 9),
        ("depth-crs/scenario", 90),
        ("feet-in-prj/scenario", 91.44),
        ("feet-in-prj/zunits", 91.44),
        ("feet-in-prj/geotiff", 91.44),
        ("gmt-old-grd/scenario", 175),
        ("land-dem-sea-zero/scenario", 50.5),
        ("netcdf-axes-in-feet/scenario", 40),
        ("text-grid-beside-hdr/scenario", 200),
        ("text-grid-beside-hdr/xyz", 200),
    ],
)
def test_a_grid_gives_the_depth_that_its_makers_meant(tmp_path, scenario, depth_m):
    probe = Results(f"{scenario}.json", tmp_path).points["probe"]
    assert probe["depth_m"] == pytest.approx(depth_m, rel=0.02)


def test_a_unit_that_the_region_states_is_not_applied_twice(tmp_path):
    scenario = json.loads((HERE / "feet-in-prj/scenario.json").read_text())
    scenario["region"]["elevation"] = [{"file": str(HERE / "feet-in-prj/bed.asc"), "units": "ft"}]
    (tmp_path / "s.json").write_text(json.dumps(scenario))
    assert Results(tmp_path / "s.json", tmp_path).points["probe"]["depth_m"] == pytest.approx(91.44)


def test_datums_in_the_files_are_recorded_and_compared(tmp_path):
    done = ctl("mesh", HERE / "vertical-datum-ignored/region.json", "-o", tmp_path / "m.nc")
    assert "datum NAVD88" in done.stdout
    assert "MHW" in done.stderr
    assert "offset_m" in done.stderr


@pytest.mark.parametrize("name", ["scenario", "bare"])
def test_the_uplift_is_the_last_of_the_usgs_columns(tmp_path, name):
    assert Results(f"usgs-disp/{name}.json", tmp_path).run["source"][
        "max_uplift_m"
    ] == pytest.approx(2, rel=0.05)


def test_unnamed_components_are_not_guessed_at(tmp_path):
    done = ctl("run", HERE / "displacement-five-columns/scenario.json", "-o", tmp_path)
    assert done.returncode == 1
    assert "which of the 5 columns" in done.stderr


@pytest.mark.parametrize("name", ["columns", "hemisphere", "hyphens", "spaces", "symbols"])
def test_positions_in_degrees_and_minutes(tmp_path, name):
    point = Results(f"points-degrees-minutes/{name}.json", tmp_path).points["a"]
    wanted = (-33.03, -71.63) if name == "hemisphere" else (38.1, 141.5)
    assert (point["latitude"], point["longitude"]) == pytest.approx(wanted)


def test_a_mesh_that_ends_at_the_coastline_reflects_there(tmp_path):
    ours, walled = (
        Results(f"coastline-mesh-open/{n}.json", tmp_path / n) for n in ("scenario", "control")
    )
    assert ours.points["port"]["max_height_m"] == pytest.approx(0.49, rel=0.03)
    assert ours.points["port"]["max_height_m"] == pytest.approx(
        walled.points["port"]["max_height_m"], rel=0.01
    )


def test_a_polder_at_the_edge_of_the_mesh_starts_dry(tmp_path):
    points = Results("polder-at-the-edge/scenario.json", tmp_path).points
    assert points["farm"]["status"] == "dry"
    assert points["village"]["moved_m"] == pytest.approx(1200, rel=0.2)
