"""The ensemble's ranges, as a daemon serves them."""

import csv
import io

import pytest
from service.harness import endless_quake, quake, training_quake


def test_ranges_hold_the_forecast_and_agree_with_the_chances(beach, beach_run):
    assert beach_run["outlook"]["members"] == beach_run["outlook"]["finished"] == 32
    assert beach_run["outlook"]["ready_s"] > 0
    points = beach.points(beach_run)
    for point in points["east"], points["buoy"]:
        low, median, high = (point["range_m"][key] for key in ("low", "median", "high"))
        assert low < (point["coastal_height_m"] or point["max_height_m"]) < high
        for level, from_m in (("0.3_to_1_m", 0.3), ("1_to_3_m", 1), ("over_3_m", 3)):
            chance = point["chance"][level]
            assert (chance > 0.95, chance > 0.5, chance > 0.05) == (
                from_m < low,
                from_m < median,
                from_m < high,
            )
    table = csv.DictReader(io.StringIO(beach.get(f"/v1/runs/{beach_run['id']}/points.csv").text))
    [row] = [row for row in table if row["id"] == "east"]
    assert float(row["range_high_m"]) == points["east"]["range_m"]["high"]
    assert "could be" in beach.get(f"/v1/runs/{beach_run['id']}/bulletin.txt").text


def test_a_run_repeats_itself_and_knowing_less_widens_it(daemon):
    def width(**changes):
        found = daemon.points(daemon.forecast(quake(**changes)))["east"]["range_m"]
        return found["high"] / found["low"]

    assert width() == width()
    assert width(mechanism=None) > 1.5 * width()


def test_the_outlook_warns_before_the_flood_solver_but_never_clears(start_daemon):
    daemon = start_daemon("training")
    for magnitude, warns in ((8.8, True), (6.6, False)):
        [run] = daemon.submit(endless_quake(id="slow", magnitude=magnitude, members=16))["runs"]
        run = daemon.wait_for(run, lambda now: now["outlook"] and now["outlook"]["ready_s"])
        harbour = daemon.points(run)["harbour"]
        assert harbour["range_m"]
        assert not harbour["level_final"]
        assert harbour["level"] != "no_threat"
        assert (harbour["range_m"]["median"] > 1) == warns
        if warns:
            assert harbour["level_rank"] >= 2
            assert run["level_rank"] >= 2
        daemon.delete(f"/v1/runs/{run['id']}")
        stopped = daemon.points(daemon.wait(run))["harbour"]
        assert stopped["range_m"]
        assert stopped["level"] != "no_threat"


def test_a_centre_may_warn_at_a_percentile(start_daemon):
    def buoy(config):
        daemon = start_daemon(config=config)
        return daemon.points(daemon.forecast(quake(magnitude=7.6)))["east"]

    usual, careful = buoy(""), buoy("[levels]\npercentile = 99\n")
    assert (usual["level"], usual["level_from_outlook"]) == ("no_threat", False)
    assert careful["level_rank"] >= 1
    assert careful["level_from_outlook"]


def test_there_is_no_range_without_members_or_before_the_wave(daemon):
    run = daemon.forecast(quake(members=0))
    assert run["outlook"] is None
    assert daemon.points(run)["east"]["range_m"] is None
    assert daemon.points(daemon.forecast(quake(duration_s=300)))["east"]["range_m"] is None


def test_the_high_member_floods_more(daemon):
    run = daemon.forecast(training_quake(magnitude=8.5, flood_high=True, duration_s=2700))
    town, harbour = daemon.zones(run)["town"], daemon.points(run)["harbour"]
    assert town["high_member"]["flooded_km2"] > town["flooded_km2"]
    assert harbour["high_member_m"] > harbour["coastal_height_m"]


@pytest.mark.parametrize(
    "fields", [{"members": 1.5}, {"members": 1e4}, {"members": 0, "flood_high": True}]
)
def test_a_bad_ensemble_is_refused(daemon, fields):
    reply = daemon.post("/v1/events", json=quake(**fields))
    assert reply.status_code == 422
    assert "members" in reply.json()["detail"]
