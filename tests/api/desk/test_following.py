"""One event for each earthquake, through whatever agencies send about it."""

import gzip
import json
import sqlite3
from contextlib import closing

import netCDF4
import pytest
from service.agency import NOW_MS, collection, deletion, fdsn_text, feature, slip_table, tensor
from service.harness import ROOT, SEA, quake

SEEDS = ROOT / "tests/fuzz/seeds"

# Forecasts matter little here, so the sea is coarse.
POND = SEA | {"size_m": 60000}


@pytest.fixture
def desk(start_daemon):
    return start_daemon(POND)


def post(daemon, message, status=202, path="/v1/messages"):
    reply = daemon.post(path, data=json.dumps(message) if isinstance(message, dict) else message)
    assert reply.status_code == status, reply.text
    return reply.json()


def send(daemon, message, status=202):
    """The one event that a message is about."""
    (event,) = post(daemon, message, status)["events"]
    return event


def ids(daemon):
    return sorted(event["id"] for event in daemon.json("/v1/events")["events"])


def test_an_event_that_changes_its_id_and_is_deleted_stays_one(desk):
    first = send(desk, feature("at00aa", 10, magType="Mi"))
    assert (first["mode"], first["assessment"]["status"]) == ("actual", "forecast")
    old_run = desk.wait(first["runs"][0])

    second = send(desk, feature("us10bb", 19, mag=8.3, ids=",us10bb,at00aa,"))
    assert (second["id"], second["revision"], second["magnitude"]) == ("at00aa", 2, 8.3)
    assert second["aliases"] == ["us10bb"]
    assert desk.json(f"/v1/runs/{old_run['id']}")["state"] == "superseded"
    assert desk.points(old_run)["east"]["max_height_m"] > 0

    gone = send(desk, deletion("us10bb", 40))
    assert (gone["revision"], gone["assessment"]["status"]) == (3, "withdrawn")
    assert all(run["state"] not in ("queued", "running") for run in gone["runs"])
    assert send(desk, feature("us10bb", 30, mag=8.4), 200)["assessment"]["status"] == "withdrawn"
    assert send(desk, feature("us10bb", 50, mag=8.3))["assessment"]["status"] == "forecast"
    assert ids(desk) == ["at00aa"]


def test_a_deletion_that_overtakes_its_event_is_remembered(desk):
    assert post(desk, deletion("us1", 40), 200)["events"] == []
    assert post(desk, feature("us1", 10), 200)["events"] == []
    assert ids(desk) == []


def test_a_repeat_or_an_older_version_does_nothing_even_after_a_restart(desk):
    send(desk, feature("us1", 10))
    send(desk, feature("us1", 20, mag=8.4))
    send(desk, fdsn_text(("zz1", 500, 7.0)))
    send(desk, fdsn_text(("zz1", 500, 7.4)))
    desk.restart()
    for stale in (
        feature("us1", 20, mag=8.4),
        feature("us1", 15, mag=7),
        feature("us1", 30, mag=8.4),
    ):
        event = send(desk, stale, 200)
        assert (event["revision"], event["magnitude"]) == (2, 8.4)
    assert send(desk, fdsn_text(("zz1", 500, 7.0)), 200)["magnitude"] == 7.4  # it has no version


def test_agencies_are_matched_by_time_and_distance_but_other_shocks_are_not(desk):
    send(desk, feature("us1"))
    other = send(desk, feature("pt1", 12, time=NOW_MS + 6000, latitude=13.4, mag=8.2))
    assert (other["id"], other["magnitude"], other["aliases"]) == ("us1", 8.2, ["pt1"])

    send(desk, feature("us2", time=NOW_MS + 14000, mag=7.8))  # a doublet: the same agency
    send(desk, feature("gf1", time=NOW_MS + 90000, mag=6.5))  # an aftershock
    send(desk, feature("gf2", longitude=155))  # a neighbour
    assert send(desk, fdsn_text(("zz1", 13, 7.9)))["id"] == "us2"  # the nearer of the two
    post(desk, fdsn_text(("a", 300, 5), ("b", 301, 5), contributor=""))  # listed together
    assert ids(desk) == ["a", "b", "gf1", "gf2", "us1", "us2"]


def test_two_agencies_that_use_one_number_do_not_share_an_event(desk):
    send(desk, fdsn_text(("4711", 0, 5), contributor="AA"))
    assert send(desk, fdsn_text(("4711", -9000, 5.5), contributor="BB"))["id"] == "BB-4711"
    assert send(desk, fdsn_text(("4711", -9000, 5.7), contributor="BB"))["revision"] == 2


def test_events_that_a_report_shows_to_be_one_become_one(desk):
    send(desk, feature("at1"))
    send(desk, feature("pt1", 11, longitude=154.5))
    kept = send(desk, feature("us1", 20, mag=8.3, ids=",us1,at1,pt1,"))
    assert (kept["id"], kept["magnitude"]) == ("at1", 8.3)
    duplicate = desk.json("/v1/events/pt1")["assessment"]
    assert duplicate["status"] == "withdrawn"
    assert "same earthquake as at1" in duplicate["reason"]
    assert send(desk, feature("pt1", 25, mag=8.5))["id"] == "at1"


def test_a_saturated_magnitude_does_not_replace_a_moment_magnitude(desk):
    send(desk, feature("us1", 10, mag=8.8))
    assert send(desk, feature("gf1", 20, mag=6.9, magType="mb"), 200)["magnitude"] == 8.8
    assert send(desk, feature("pt1", 21, mag=8.0, magType="Mwp"), 200)["magnitude"] == 8.8
    assert send(desk, feature("pt1", 22, mag=9.2, magType="Mwp"))["magnitude"] == 9.2


def test_a_summary_does_not_undo_the_magnitude_of_its_own_tensor(desk):
    quick = {"mag": 7.5, "magType": "mwp"}
    assert send(desk, feature("us1", 25, products=tensor(), **quick))["magnitude"] == 8.0
    assert send(desk, feature("us1", 26, **quick), 200)["magnitude"] == 8.0


def test_deleting_a_duplicate_does_not_withdraw_a_confirmed_earthquake(desk):
    send(desk, feature("at1", 10))
    send(desk, feature("us1", 25, mag=8.1, products=tensor()))
    assert send(desk, deletion("at1", 26), 200)["assessment"]["status"] == "forecast"
    send(desk, feature("pt1", 27, mag=8.6))
    event = send(desk, deletion("pt1", 28))
    assert (event["assessment"]["status"], event["magnitude"]) == ("forecast", 8.1)
    assert send(desk, deletion("us1", 29))["assessment"]["status"] == "withdrawn"


def test_an_operators_withdrawal_stands_until_the_forecast_would_change(desk):
    send(desk, feature("us1", 10))
    assert desk.delete("/v1/events/us1").ok
    assert send(desk, feature("us1", 20, mag=8.01), 200)["assessment"]["status"] == "withdrawn"
    post(desk, slip_table(), 409, "/v1/events/us1/source")
    assert send(desk, feature("us1", 30, mag=8.6))["assessment"]["status"] == "forecast"


def test_a_bare_update_keeps_mechanism_and_slip_unless_it_contradicts_them(desk):
    send(desk, feature("us1", 25, products=tensor()))
    bare = send(desk, feature("us1", 30, mag=8.1, depth=None))
    assert bare["mechanism"] == {"strike": 0, "dip": 20, "rake": 90, "nodal": True}
    assert (bare["centroid"]["depth_km"], bare["depth_km"]) == (18, 20)

    modelled = post(desk, slip_table(), path="/v1/events/us1/source")
    assert post(desk, slip_table(), 200, "/v1/events/us1/source")["revision"] == 3
    kept = send(desk, feature("us1", 40, mag=8.2, latitude=13.2))
    assert kept["faults"] == modelled["faults"]
    assert kept["runs"][0]["id"] == modelled["runs"][0]["id"]

    larger = send(desk, feature("us1", 50, mag=8.9, latitude=13.2))
    assert "faults" not in larger
    assert "mechanism" in larger
    assert any("set aside" in note for note in larger["notes"])
    assert "mechanism" not in send(desk, feature("us1", 60, mag=8.9, latitude=15))


def test_trivial_revisions_start_nothing_until_they_add_up(desk):
    run = send(desk, feature("us1", 10, products=tensor()))["runs"][0]
    swapped = send(desk, feature("us1", 11, mag=8.03, latitude=13.01, products=tensor(180, 70)))
    assert (swapped["revision"], swapped["runs"][0]["id"]) == (2, run["id"])
    assert desk.wait(run)["state"] == "done"
    assert send(desk, feature("us1", 12, mag=8.06))["runs"][0]["id"] != run["id"]

    run = desk.submit(quake(id="own"))["runs"][0]
    assert desk.submit(quake(id="own", place="Renamed"))["runs"][0]["id"] == run["id"]
    assert desk.submit(quake(id="own", tide_m=1))["runs"][0]["id"] != run["id"]


@pytest.mark.parametrize(
    ("changes", "status", "reason"),
    [
        ({"mag": 7.1}, "below_threshold", "7.2 (min_magnitude)"),
        ({"depth": 61}, "below_threshold", "60 km (max_depth_km)"),
        ({"mag": None}, "incomplete", "magnitude"),
        ({"type": "landslide"}, "incomplete", "landslide"),
        ({"longitude": 20}, "not_covered", "outside"),
    ],
)
def test_what_does_not_run_says_why_and_runs_once_revised(start_daemon, changes, status, reason):
    desk = start_daemon(POND, config="[thresholds]\nmin_magnitude = 7.2\nmax_depth_km = 60")
    held = send(desk, feature("us1", 10, **changes))
    assert (held["assessment"]["status"], held["runs"]) == (status, [])
    assert reason in held["assessment"]["reason"]
    assert len(send(desk, feature("us1", 20, mag=7.2, depth=60))["runs"]) == 1


def test_distance_from_the_sea_allows_for_the_length_of_the_rupture(start_daemon, tmp_path):
    heights = " ".join(["-4000"] * 3 + ["500"] * 4)
    shore = tmp_path / "shore.asc"
    shore.write_text(
        "ncols 7\nnrows 7\nxllcenter 150\nyllcenter 10\ncellsize 1\n" + f"{heights}\n" * 7
    )
    coast = SEA | {"elevation": [str(shore)], "size_m": 30000, "points": []}
    desk = start_daemon(coast, config="[thresholds]\nmax_inland_km = 20")
    inland = desk.submit(quake(longitude=153.9, magnitude=7))["assessment"]
    assert inland["status"] == "below_threshold"
    assert "km inland" in inland["reason"]
    assert desk.submit(quake(longitude=153.9, magnitude=8.5))["runs"]


def test_a_missing_depth_is_never_taken_for_zero(desk):
    event = send(desk, feature("us1", depth=None))
    assert event.get("depth_km") is None
    assumptions = desk.wait(event["runs"][0])["source"]["assumptions"]
    assert any("depth" in sentence for sentence in assumptions)


def test_an_old_earthquake_is_replayed_as_an_exercise(desk):
    old = send(desk, feature("us1", time=NOW_MS - 49 * 3600_000))
    assert old["mode"] == "exercise"
    assumptions = desk.wait(old["runs"][0])["source"]["assumptions"]
    assert any("historical earthquake" in sentence for sentence in assumptions)
    assert send(desk, feature("gf1", 20, time=NOW_MS - 49 * 3600_000, mag=8.2))["id"] == "us1"


def test_a_revision_after_the_waves_have_passed_raises_no_new_alarm(start_daemon):
    desk = start_daemon(POND, config="[thresholds]\nlive_h = 720")
    origin = NOW_MS - 100 * 3600_000
    run = send(desk, feature("us1", time=origin))["runs"][0]
    send(desk, feature("us2", time=origin + 99000, mag=5))
    desk.stop()
    with closing(sqlite3.connect(desk.state / "tsunamid.db")) as store, store:
        store.execute("UPDATE revisions SET received_at = ?", [origin / 1000 + 600])
    desk.config.write_text("")
    desk.start()

    late = send(desk, feature("us1", 6000, time=origin, mag=8.5))
    assert (late["magnitude"], late["runs"][0]["id"]) == (8.5, run["id"])
    raised = send(desk, feature("us2", 6000, time=origin + 99000, mag=7))
    assert raised["runs"] == []
    assert "too late" in raised["assessment"]["reason"]


def test_a_live_earthquake_joins_an_operators_event_but_never_an_exercise(desk):
    when = send(desk, feature("far", longitude=20))["time"]
    desk.submit(quake(id="drill", mode="exercise", time=when))
    desk.submit(quake(id="desk", time=when, tide_m=0.5))
    joined = send(desk, feature("us1", mag=8.3))
    assert (joined["id"], joined["magnitude"], joined["tide_m"]) == ("desk", 8.3, 0.5)

    desk.submit(quake(id="us2", mode="exercise", tide_m=2))
    real = send(desk, feature("us2", time=NOW_MS + 99000))
    assert (real["mode"], real.get("tide_m")) == ("actual", None)


def test_a_bad_event_is_reported_and_the_others_are_stored(desk):
    answer = post(desk, collection(feature("us1", latitude=99), feature("us2")))
    assert [event["id"] for event in answer["events"]] == ["us2"]
    assert [(bad["index"], bad["id"]) for bad in answer["rejected"]] == [(0, "us1")]
    assert "latitude 99" in post(desk, feature("us1", latitude=99), 422)["detail"]
    assert post(desk, collection(), 200)["events"] == []
    for unreadable, cure in [
        ("hello", "QuakeML"),
        (quake(), "/v1/events"),
        (slip_table(), "/source"),
    ]:
        assert cure in post(desk, unreadable, 400)["detail"]
    assert ids(desk) == ["us2"]


def test_the_message_is_kept_as_it_came(desk):
    sent = gzip.compress(fdsn_text(("zz1", 0, 8)).replace("\n", "\r\n").encode("utf-16"))
    event = send(desk, sent)
    assert desk.get(f"/v1/messages/{event['message']}").content == sent
    revised = post(desk, slip_table(), path="/v1/events/zz1/source")
    assert desk.get(f"/v1/messages/{revised['message']}").text == slip_table()
    assert desk.get("/v1/messages/3").status_code == 404


def test_a_source_may_be_a_model_a_grid_or_a_tensor_but_must_lie_at_the_event(desk):
    desk.submit({"id": "a", "latitude": -20.5, "longitude": -70.9, "magnitude": 7.5})
    path = "/v1/events/a/source"
    for ending in ("csv", "fsp", "geojson", "param"):
        model = SEEDS / f"finite_fault/model.{ending}"
        assert len(post(desk, model.read_bytes(), path=path)["faults"]) == 4
    gridded = post(desk, (SEEDS / "grid/dtopo.tt3").read_bytes(), path=path)
    assert "uplift" in gridded
    assert "faults" not in gridded
    solved = post(desk, (SEEDS / "message/gcmt.ndk").read_bytes(), path=path)
    assert (solved["mechanism"]["dip"], solved["magnitude"], solved.get("uplift")) == (
        18,
        8.2,
        None,
    )

    assert "km from the epicentre" in post(desk, slip_table(), 422, path)["detail"]
    endless = (SEEDS / "finite_fault/model.csv").read_bytes().replace(b",20\n", b",1e9\n")
    assert "rise_s" in post(desk, endless, 422, path)["detail"]
    totals = b"Total,-283.6,-82,100,400,200,0,72,400,12.5,30,80\n"
    summed = (SEEDS / "finite_fault/model.csv").read_bytes() + totals
    assert "subfault 5 of 5" in post(desk, summed, 422, path)["detail"]
    assert ".fsp" in post(desk, "hello", 400, path)["detail"]
    post(desk, slip_table(), 404, "/v1/events/b/source")
    assert desk.json("/v1/events/a")["revision"] == solved["revision"]


def test_submit_sends_any_format(desk):
    of_others = {"points.cmtsolution", "usgs.csv"}
    for file in sorted(f for f in (SEEDS / "message").iterdir() if f.name not in of_others):
        result = desk.ctl("submit", file)
        assert result.returncode == 0, result.stderr
        assert "xx1001" in result.stdout
    assert ids(desk) == ["xx1001", "xx1002"]

    model = SEEDS / "finite_fault/model.fsp"
    assert "--event" in desk.ctl("submit", model).stderr
    assert "faults" in json.loads(desk.ctl("submit", model, "--event", "yy77", "--json").stdout)
    mixed = desk.ctl("submit", "-", input=json.dumps(collection({}, feature("us1"))))
    assert mixed.returncode == 1
    assert "rejected" in mixed.stderr
    assert "us1" in mixed.stdout


def test_submit_puts_a_grid_that_an_event_names_into_it(desk, tmp_path):
    (tmp_path / "up.asc").write_bytes((SEEDS / "grid/geoclaw.tt3").read_bytes())
    event = {"latitude": -20.5, "longitude": -70.9, "uplift": "up.asc"}
    (tmp_path / "event.json").write_text(json.dumps(event))
    stored = json.loads(desk.ctl("submit", tmp_path / "event.json", "--json").stdout)
    assert max(stored["uplift"]["up_m"]) == 1.5


def test_every_real_file_is_taken_by_the_daemon(desk, shared_data):
    folders = ("usgs-geojson", "quakeml", "seiscomp", "fdsn-text", "emsc-json", "gcmt")
    for file in sorted(f for folder in folders for f in (shared_data / "feeds" / folder).iterdir()):
        answer = desk.post("/v1/messages", data=file.read_bytes()).json()
        assert answer["rejected"] == [], file
        assert all(event["mode"] == "exercise" for event in answer["events"])
    assert desk.json("/v1/events/3279407")["id"] == desk.json("/v1/events/usp000hvnu")["id"]

    for sources in shared_data.glob("events/*/sources"):
        reply = desk.post("/v1/messages", data=(sources / "usgs_event.geojson").read_bytes())
        name = reply.json()["events"][0]["id"]
        (solution,) = sources.glob("gcmt.*")
        assert send(desk, solution.read_bytes())["id"] == name
        for file in sorted(set(sources.iterdir()) - {sources / "usgs_event.geojson"}):
            reply = desk.post(f"/v1/events/{name}/source", data=file.read_bytes())
            assert reply.ok, (file, reply.text)
            assert 8.7 < reply.json()["magnitude"] < 9.25, file


def test_a_netcdf_4_source_leaves_the_log_clean(desk, tmp_path):
    with netCDF4.Dataset(tmp_path / "up.nc", "w", format="NETCDF4") as grid:
        for name, start, units in (("lat", 12, "degrees_north"), ("lon", 152, "degrees_east")):
            grid.createDimension(name, 3)
            axis = grid.createVariable(name, "f8", (name,))
            axis[:], axis.units = [start, start + 1, start + 2], units
        grid.createVariable("z", "f4", ("lat", "lon"))[:] = [[0, 0, 0], [0, 1, 0], [0, 0, 0]]
    desk.submit(quake(id="a"))
    assert "uplift" in post(desk, (tmp_path / "up.nc").read_bytes(), path="/v1/events/a/source")
    assert "HDF5" not in desk.log
