"""Posting, revising and reading events, and what comes of them."""

import json
import math

import pytest
from service.harness import quake, training_quake


def test_a_posted_event_is_forecast(daemon):
    reply = daemon.post("/v1/events", json=quake(id="first", time="2026-03-01T09:00:00+09:00"))

    assert reply.status_code == 202
    assert reply.headers["Location"] == "/v1/events/first"
    event = reply.json()
    assert (event["revision"], event["mode"]) == (1, "actual")
    assert event["time"] == "2026-03-01T00:00:00Z"
    assert event["assessment"]["status"] == "forecast"
    assert [run["region"] for run in event["runs"]] == ["sea"]

    run = daemon.wait(event["runs"][0])
    assert (run["state"], run["progress"], run["simulated_s"]) == ("done", 1, 2400)
    # The buoy is 271 km from the epicentre, and the uplift lies within 70 km of that.
    speed = math.sqrt(9.81 * 4000)
    assert 201e3 / speed < daemon.points(run)["east"]["first_peak_s"] < 341e3 / speed


def test_a_repeat_starts_nothing_and_new_content_is_a_revision(daemon):
    first = daemon.forecast(quake(id="revised"))
    before = daemon.points(first)["east"]["max_height_m"]

    repeat = daemon.post(
        "/v1/events", data=json.dumps(quake(id="revised"), indent=2, sort_keys=True)
    )
    assert repeat.status_code == 200
    assert [run["id"] for run in repeat.json()["runs"]] == [first["id"]]

    second = daemon.forecast(quake(id="revised", magnitude=8.4))
    assert second["revision"] == daemon.json("/v1/events/revised")["revision"] == 2
    assert daemon.points(second)["east"]["max_height_m"] > 1.5 * before
    old = daemon.json(f"/v1/runs/{first['id']}")
    assert (old["state"], old["complete"]) == ("superseded", True)
    assert daemon.points(first)["east"]["max_height_m"] == before
    assert daemon.get(f"/v1/runs/{first['id']}/fields.nc").ok


def test_events_without_an_id_are_distinct(daemon):
    one, other = daemon.submit(quake(latitude=60)), daemon.submit(quake(latitude=60))
    assert one["id"] != other["id"]
    assert daemon.json(f"/v1/events/{one['id']}") == one


def test_an_exercise_cannot_take_the_place_of_an_actual_event(daemon):
    run = daemon.forecast(quake(id="real"))
    reply = daemon.post("/v1/events", json=quake(id="real", mode="exercise"))
    assert reply.status_code == 422
    assert "another id" in reply.json()["detail"]
    assert daemon.json(f"/v1/runs/{run['id']}")["state"] == "done"


@pytest.mark.parametrize(
    "event",
    [
        quake(latitude=-40, longitude=-20),
        training_quake(mode="actual"),
        training_quake(regions=None),
    ],
    ids=["elsewhere", "actual on an invented region", "invented region not named"],
)
def test_an_uncovered_event_is_stored_and_says_so(daemon, event):
    stored = daemon.json("/v1/events/" + daemon.submit(event)["id"])
    assert stored["assessment"]["status"] == "not_covered"
    assert "does not mean that there is no threat" in stored["assessment"]["reason"]
    assert stored["runs"] == []


@pytest.mark.parametrize(
    ("body", "status", "named"),
    [
        (b"", 400, "no content"),
        (b'{"latitude": 13,', 400, "line 1"),
        (b'{"latitude": 13, "latitude": 14}', 400, "latitude"),
        (b"[" * 5000, 400, "nested"),
        (b"[1, 2]", 422, "object"),
        (quake(latitude=91), 422, "latitude"),
        (quake(magnitude="8"), 422, "magnitude"),
        (quake(magnitude=None), 422, "magnitude"),
        (quake(magnitud=8), 422, "magnitud"),
        (quake(regions=["atlantis"]), 422, "loaded: sea, training"),
        (quake(**{"é" * 400: 1}), 422, "é"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_event_is_explained_and_changes_nothing(daemon, body, status, named):
    before = [event["id"] for event in daemon.json("/v1/events")["events"]]
    reply = daemon.post("/v1/events", data=body if isinstance(body, bytes) else json.dumps(body))

    assert reply.status_code == reply.json()["status"] == status
    assert reply.headers["Content-Type"] == "application/problem+json"
    assert named in reply.json()["detail"]
    assert [event["id"] for event in daemon.json("/v1/events")["events"]] == before


@pytest.mark.parametrize(
    ("method", "path", "status"),
    [
        ("GET", "/v1/events/nothing", 404),
        ("GET", "/v1/events/%FF", 400),
        ("GET", "/v1/events/a%00b", 400),
        ("GET", "/v1/runs/99999999999999999999", 404),
        ("GET", "/v1/runs/999999/points", 404),
        ("GET", "/v2/events", 404),
        ("GET", "/v1/events?limt=3", 422),
        ("GET", "/v1/events?limit=3&limit=4", 422),
        ("PUT", "/v1/events", 405),
    ],
)
def test_a_bad_address_is_explained(daemon, method, path, status):
    reply = daemon.request(method, path)
    assert reply.status_code == reply.json()["status"] == status
    assert ("Allow" in reply.headers) == (status == 405)


def test_a_point_may_have_any_id(daemon):
    odd = {"id": "a/b c?ñ", "latitude": 12, "longitude": 154, "kind": "buoy"}
    run = daemon.forecast(quake(points=[odd]))
    series = daemon.json(f"/v1/runs/{run['id']}/points/a%2Fb%20c%3F%C3%B1/series")
    highest = daemon.points(run)[odd["id"]]["max_height_m"]
    assert max(series["surface_m"]) == pytest.approx(highest, rel=0.05)


def test_a_great_earthquake_floods_the_town_and_a_small_one_does_not(daemon, flooded_run):
    town = daemon.zones(flooded_run)["town"]
    assert town["resolved"]
    assert town["flooded_km2"] > 1
    points = daemon.points(flooded_run)
    assert (points["town"]["status"], points["hill"]["status"]) == ("ok", "dry")
    assert points["shelf-buoy"]["arrival_s"] <= points["town"]["arrival_s"]

    small = daemon.forecast(training_quake(magnitude=6.5))
    town = daemon.zones(small)["town"]
    assert (town["flooded_km2"], town["max_depth_m"], town["arrival_s"]) == (0, None, None)
    assert daemon.points(small)["town"]["status"] == "dry"


def test_regions_and_probes(daemon):
    sea, training = daemon.json("/v1/regions")["regions"]
    assert sea["bounds"] == {"west": 150, "east": 156, "south": 10, "north": 16}
    assert (sea["invented"], training["invented"]) == (False, True)
    assert [zone["name"] for zone in training["zones"]] == ["town"]
    assert daemon.json("/healthz")["status"] == "ok"
    assert daemon.json("/readyz")["ready"]
