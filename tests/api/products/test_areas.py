"""Areas, and what a point says of its wave's timing, on a straight coast."""

import json
from xml.etree import ElementTree

import numpy as np
import pytest
from api.strand import CAP, strip, write_region
from service.harness import build_mesh, ctl, quake


@pytest.fixture(scope="module")
def strand(tmp_path_factory):
    folder = tmp_path_factory.mktemp("strand")
    features = [strip("facing", 12, 14), strip("distant", 0.5, 1.5), strip("beyond", 15, 19)]
    return build_mesh(write_region(folder, features), folder / "strand.nc")


def areas_of(daemon, run):
    return {area["id"]: area for area in daemon.json(f"/v1/runs/{run['id']}/areas")["areas"]}


def test_each_area_has_its_own_level_height_and_arrival(start_daemon, strand):
    daemon = start_daemon(strand)
    run = daemon.forecast(quake(duration_s=None, magnitude=7.7))
    areas, port = areas_of(daemon, run), daemon.points(run)["port"]
    facing, distant = areas["facing"], areas["distant"]
    assert facing["level_rank"] >= 1
    assert facing["level_final"]
    assert facing["height_m"] == pytest.approx(port["coastal_height_m"], rel=0.2)
    assert facing["arrival_s"] <= port["arrival_s"]
    assert distant["level"] == "no_threat"
    assert distant["level_final"]
    assert distant["arrival_s"] == pytest.approx(1250e3 / np.sqrt(9.81 * 3000), rel=0.1)
    assert not areas["beyond"]["level_final"], "most of it is off the mesh"

    shapes = daemon.json(f"/v1/runs/{run['id']}/areas.geojson")["features"]
    assert {shape["properties"]["id"]: shape["properties"] for shape in shapes} == areas
    assert "<Facing> & co" in daemon.get(f"/v1/runs/{run['id']}/bulletin.txt").text
    alert = ElementTree.fromstring(daemon.get(f"/v1/runs/{run['id']}/cap.xml").content)
    [named] = [
        a for a in alert.iter(f"{CAP}area") if a.findtext(f"{CAP}areaDesc") == facing["name"]
    ]
    assert "12.00000,155.00000" in named.findtext(f"{CAP}polygon")

    daemon.restart()
    assert areas_of(daemon, run) == areas


def test_an_area_that_the_wave_has_not_reached_is_undetermined(start_daemon, strand):
    daemon = start_daemon(strand)
    distant = areas_of(daemon, daemon.forecast(quake(duration_s=1800)))["distant"]
    assert (distant["level"], distant["doubt"]) == ("undetermined", "too_early")


@pytest.mark.parametrize(("rake", "motion"), [(90, "rise"), (-90, "fall")])
def test_a_point_tells_how_and_for_how_long_the_sea_moves(start_daemon, strand, rake, motion):
    daemon = start_daemon(strand)
    mechanism = {"strike": 180, "dip": 45, "rake": rake}
    points = daemon.points(daemon.forecast(quake(duration_s=None, mechanism=mechanism)))
    port, funnel = points["port"], points["funnel"]
    assert port["first_motion"] == motion
    assert port["travel_time_s"] <= port["arrival_s"] <= port["threat_from_s"]
    assert port["threat_from_s"] < port["max_height_s"] <= port["threat_until_s"]
    assert funnel["coastal_height_m"] == pytest.approx(2 * port["coastal_height_m"], rel=0.02)
    assert funnel["threat_until_s"] >= port["threat_until_s"]


def test_inside_the_source_the_wave_is_immediate(start_daemon, strand):
    daemon = start_daemon(strand)
    run = daemon.forecast(quake(longitude=155.2))
    assert daemon.points(run)["port"]["arrival_immediate"]
    assert areas_of(daemon, run)["facing"]["arrival_s"] == 0
    assert "IMMEDIATE" in daemon.get(f"/v1/runs/{run['id']}/bulletin.txt").text


def test_the_lean_moves_the_level_and_not_the_height(start_daemon, strand):
    def port(lean):
        daemon = start_daemon(strand, config=f"[levels]\nlean = {lean}\n")
        return daemon.points(daemon.forecast(quake(magnitude=7.4, duration_s=4000)))["port"]

    even, leaning = port(1), port(10)
    assert even["coastal_height_m"] == leaning["coastal_height_m"]
    assert even["level_rank"] < leaning["level_rank"]


@pytest.mark.parametrize(
    ("features", "cause"),
    [
        ([strip("twin", 1, 2), strip("twin", 3, 4)], "twin"),
        ([strip("a", 1, 2, id=None)], "id"),
        ([strip("a", 1, 200)], "latitude"),
        ([strip("a", 1, 2) | {"geometry": {"type": "Point", "coordinates": [155, 1]}}], "Polygon"),
    ],
)
def test_bad_areas_are_refused_by_their_cause(tmp_path, features, cause):
    (tmp_path / "region.json").write_text(json.dumps(write_region(tmp_path, features)))
    done = ctl("mesh", tmp_path / "region.json", "-o", tmp_path / "mesh.nc")
    assert done.returncode == 1
    assert "areas.geojson" in done.stderr
    assert cause in done.stderr
