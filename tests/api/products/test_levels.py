"""Levels, as a daemon gives them."""

import pytest
from api.beach import beach_quake
from service.harness import run_program


def test_a_coarse_coast_is_estimated_and_says_so(beach, beach_run):
    points = beach.points(beach_run)
    coast, buoy = points["east"], points["buoy"]
    shoaled_m = (
        coast["max_height_m"] * (50 / 8) ** 0.25
    )  # Green's law, which is nearly all of a great wave
    assert coast["coastal_height_m"] == pytest.approx(shoaled_m, rel=0.15)
    assert coast["coastal_height_m"] > coast["max_height_m"] > 0.3
    assert coast["coastal_height_estimated"] is True
    assert buoy["coastal_height_m"] is buoy["coastal_height_estimated"] is None


def test_a_resolved_coast_is_taken_as_modelled(daemon, flooded_run):
    harbour = daemon.points(flooded_run)["harbour"]
    assert harbour["coastal_height_estimated"] is False
    assert harbour["coastal_height_m"] == harbour["max_height_m"]
    assert harbour["level"] == daemon.zones(flooded_run)["town"]["level"] == "over_3_m"


def test_a_run_is_graded_no_lower_than_any_of_its_points(beach, beach_run):
    ranks = [point["level_rank"] for point in beach.points(beach_run).values()]
    assert beach_run["level_rank"] >= max(ranks) > 0


def test_a_run_that_ends_before_the_wave_comes_is_undetermined(beach):
    run = beach.forecast(beach_quake(0.05, duration_s=60))
    point = beach.points(run)["east"]
    assert run["level"] == point["level"] == "undetermined"
    assert (point["level_rank"], point["level_final"], point["doubt"]) == (None, False, "too_early")


def test_the_same_small_wave_given_time_is_no_threat(beach):
    run = beach.forecast(beach_quake(0.05))
    assert (run["level"], run["level_final"]) == ("no_threat", True)
    assert {point["level"] for point in beach.points(run).values()} == {"no_threat"}


def test_a_point_off_the_mesh_is_undetermined(beach):
    far = {"id": "far", "latitude": 40, "longitude": 10}
    point = beach.points(beach.forecast(beach_quake(0.05, points=[far])))["far"]
    assert (point["status"], point["level"]) == ("outside", "undetermined")


def test_a_centres_scheme_regrades_stored_runs(start_daemon, beach_mesh):
    daemon = start_daemon(beach_mesh, config="[levels]\nscheme = neamtws\n")
    run = daemon.forecast(beach_quake())
    assert run["level"] == "watch"

    daemon.config.write_text(
        "[levels]\n"
        "band = green, 0, minor, Green\n"
        "band = amber, 0.5, severe, Amber: leave the beach, now\n"
        "band = red, 500, extreme, Red\n"
    )
    daemon.restart()
    regraded = daemon.json(f"/v1/runs/{run['id']}")
    assert (regraded["level"], regraded["level_label"]) == ("amber", "Amber: leave the beach, now")
    listed = [(level["name"], level["to_m"]) for level in daemon.json("/v1/levels")["levels"]]
    assert listed == [("undetermined", None), ("green", 0.5), ("amber", 500), ("red", None)]


def test_an_unknown_scheme_stops_the_daemon_with_the_choices(tmp_path):
    (tmp_path / "conf").write_text("[levels]\nscheme = noaa\n")
    result = run_program(
        "tsunamid", "--config", tmp_path / "conf", "--state", tmp_path, "--listen=127.0.0.1:0"
    )
    assert result.returncode != 0
    assert "ptwc, ntwc, jma or neamtws" in result.stderr
