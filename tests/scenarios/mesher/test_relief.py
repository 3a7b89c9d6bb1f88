"""The layer `relief`, and the meshes that were made before it."""

import gzip
import json
from pathlib import Path

import netCDF4
import numpy as np
import pytest
from meshing import box, write_esri, write_msh
from service.harness import ENVIRONMENT, ctl, quake

BOUNDS = box(141, 143, 37, 39)


def test_the_flag_comes_before_the_environment_and_etopo5_last(tmp_path):
    x, y = np.arange(140.0, 145), np.arange(36.0, 41)
    for depth in (111, 222):
        write_esri(tmp_path / f"{depth}.asc", x, y, np.full((5, 5), -depth))
    region = {"name": "test", "mesh": write_msh(tmp_path, BOUNDS), "elevation": ["relief"]}
    (tmp_path / "region.json").write_text(json.dumps(region))

    def mesh(*flags, **variables):
        done = ctl(
            *("mesh", tmp_path / "region.json", "-o", tmp_path / "m.nc", *flags),
            env=ENVIRONMENT | variables,
        )
        assert done.returncode == 0, done.stderr
        with netCDF4.Dataset(tmp_path / "m.nc") as file:
            return np.median(np.asarray(file["bed"][:])), "rough" in done.stdout + done.stderr

    named = {"TSUNAMID_RELIEF": str(tmp_path / "111.asc")}
    assert mesh(**named) == (pytest.approx(-111), False)
    assert mesh("--relief", tmp_path / "222.asc", **named) == (pytest.approx(-222), False)
    assert mesh()[1]


def test_a_relief_file_that_is_missing_is_not_passed_over(tmp_path):
    done = ctl("mesh", "japan", "-o", tmp_path / "m.nc", "--relief", tmp_path / "absent.nc")
    assert done.returncode == 1
    assert "absent.nc" in done.stderr


def test_a_mesh_of_format_1_forecasts_and_says_that_it_is_rough(tmp_path, start_daemon):
    kept = Path(__file__).with_name("format-1.nc.gz")  # made from ETOPO5 by commit 17714ed
    (tmp_path / "old.nc").write_bytes(gzip.decompress(kept.read_bytes()))
    daemon = start_daemon(tmp_path / "old.nc")
    [region] = daemon.json("/v1/regions")["regions"]
    assert region["rough"]
    assert region["areas"] == []
    run = daemon.forecast(quake(latitude=38.5, longitude=143, duration_s=5400))
    assert daemon.points(run)["ofunato"]["level_rank"] >= 1
    assert any("ETOPO5" in sentence for sentence in run["source"]["assumptions"])
