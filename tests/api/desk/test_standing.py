"""A warning stands until it is replaced or called off, and what has gone out never changes."""

import re
import time
from datetime import UTC, datetime, timedelta
from xml.etree import ElementTree

import pytest
from service.harness import POND, SEA, blocking_quake, quake, until

CAP = {"": "urn:oasis:names:tc:emergency:cap:1.2"}
PORT = {"id": "port", "name": "Porto", "latitude": 13, "longitude": 151.5}
COAST = SEA | {"points": [PORT]}


@pytest.fixture
def desk(start_daemon):
    return start_daemon(COAST, POND)


def great(**changes):
    return quake(id="e", magnitude=8.2) | changes


class Receiver:
    """Keeps the alerts that are in force, as CAP tells it to."""

    def __init__(self, daemon):
        self.daemon, self.seen, self.in_force = daemon, {}, set()

    def fetch(self, path="/v1/events/e/best"):
        reply = self.daemon.get(f"{path}/cap.xml")
        assert reply.ok, reply.text
        message = ElementTree.fromstring(reply.content)
        name = ",".join(field(message, part) for part in ("sender", "identifier", "sent"))
        if field(message, "identifier") not in self.seen:
            self.in_force -= set(field(message, "references").split())
            self.in_force |= set() if field(message, "msgType") == "Cancel" else {name}
        assert self.seen.setdefault(field(message, "identifier"), reply.content) == reply.content
        return message


def field(message, path):
    return message.findtext(path, "", CAP)


def bulletin(daemon):
    return " ".join(daemon.get("/v1/events/e/bulletin.txt").text.split())


def block(daemon):
    run = daemon.submit(blocking_quake(9.5) | {"id": "blocker"})["runs"][0]
    daemon.wait_for(run, lambda now: now["state"] == "running")


def unblock(daemon):
    assert daemon.delete("/v1/events/blocker").ok


def test_whatever_was_served_is_replaced_and_in_the_end_cancelled(desk):
    receiver = Receiver(desk)
    block(desk)
    run = desk.submit(great(duration_s=36000))["runs"][0]
    assert field(receiver.fetch(), "msgType") == "Alert"
    unblock(desk)
    until(lambda: receiver.fetch() is not None and desk.json(f"/v1/runs/{run['id']}")["complete"])
    assert field(receiver.fetch(), "msgType") == "Update"
    assert len(receiver.in_force) == 1

    desk.restart()
    count = len(receiver.seen)
    receiver.fetch()
    second = desk.forecast(great(magnitude=8.5))
    receiver.fetch(f"/v1/runs/{run['id']}")
    assert len(receiver.seen) == count
    receiver.fetch()
    assert len(receiver.in_force) == 1

    assert desk.delete("/v1/events/e").ok
    places = [f"/v1/runs/{run['id']}", f"/v1/runs/{second['id']}", "/v1/events/e/best"]
    assert len({field(receiver.fetch(place), "identifier") for place in places}) == 1
    assert receiver.in_force == set()


@pytest.mark.parametrize("withdrawn", [True, False])
def test_an_event_that_is_called_off_says_so_at_every_address(desk, withdrawn):
    desk.forecast(great())
    assert desk.delete("/v1/events/e").ok if withdrawn else desk.submit(great(magnitude=5.4))
    cancel = Receiver(desk).fetch()
    assert field(cancel, "msgType") == "Cancel"
    assert field(cancel, "references")
    assert "CANCELLED" in bulletin(desk)
    assert "CANCELLED" in desk.get("/v1/events/e/best/bulletin.txt").text
    assert desk.get("/v1/events/e/best/points").status_code == 404


def test_what_was_cancelled_stays_cancelled(desk):
    receiver = Receiver(desk)
    first = f"/v1/runs/{desk.forecast(great())['id']}"
    warning = receiver.fetch()
    assert desk.delete("/v1/events/e").ok
    cancel = receiver.fetch()
    block(desk)
    run = desk.submit(great(magnitude=7.0))["runs"][0]
    assert field(receiver.fetch(first), "identifier") == field(cancel, "identifier")
    fresh = receiver.fetch()
    assert field(fresh, "identifier") != field(warning, "identifier")
    assert (field(fresh, "msgType"), field(fresh, "info/severity")) == ("Alert", "Unknown")
    assert run["level"] == "undetermined"
    assert desk.json("/v1/events/e/best")["id"] == run["id"]


@pytest.mark.parametrize("finished", [True, False])
def test_a_revision_never_blanks_a_warning(start_daemon, finished):
    desk = start_daemon(COAST | {"size_m": 15000 if finished else 4000}, POND)
    first = desk.submit(great(duration_s=2400 if finished else 72 * 3600))["runs"][0]
    until(lambda: desk.points(first).get("port", {}).get("level_rank"))
    if finished:
        desk.wait(first)
    block(desk)
    run = desk.submit(great(magnitude=8.5))["runs"][0]
    before, port = desk.json(f"/v1/runs/{first['id']}"), desk.points(first)["port"]
    assert before["complete"] == finished

    assert (run["state"], run["level"], run["level_revision"]) == ("queued", before["level"], 1)
    assert not run["level_final"]
    assert desk.json("/v1/events/e/best/points")["points"][0]["level"] == port["level"]
    text = bulletin(desk)
    assert "TSUNAMI THREAT MESSAGE" in text
    assert "Porto (earlier)" in text
    for place in ("/v1/events/e/best", f"/v1/runs/{run['id']}"):
        message = Receiver(desk).fetch(place)
        assert field(message, "info/severity") in ("Severe", "Extreme")
        assert "EARLIER LEVELS" in field(message, "note")

    unblock(desk)
    assert desk.wait(run)["level_revision"] == 2
    assert "earlier)" not in bulletin(desk)


def test_a_warning_outlasts_a_revision_that_cannot_be_forecast_but_a_calm_does_not(desk):
    desk.forecast(great())
    assert desk.submit(great(longitude=20))["assessment"]["status"] == "not_covered"
    assert "Porto (earlier)" in bulletin(desk)
    assert "EARLIER LEVELS" in field(Receiver(desk).fetch(), "note")

    assert desk.forecast(great(magnitude=6.2))["level"] == "no_threat"
    desk.submit(great(longitude=20))
    assert "NO TSUNAMI FORECAST HAS BEEN MADE" in bulletin(desk)
    assert desk.get("/v1/events/e/best/cap.xml").status_code == 404


def test_an_alert_has_an_area_an_onset_and_an_end(desk):
    run = desk.forecast(great())
    message = Receiver(desk).fetch()
    sent, onset, expires = (
        datetime.fromisoformat(field(message, name))
        for name in ("sent", "info/onset", "info/expires")
    )
    assert onset == datetime.fromisoformat(desk.points(run)["port"]["arrival_time"])
    assert expires > sent + timedelta(hours=3)
    assert float(field(message, "info/area/circle").split()[1]) > 0
    assert (field(message, "status"), field(message, "info/language")) == ("Actual", "en")

    assert desk.reload("[levels]\ncap_status = draft")
    draft = Receiver(desk).fetch()
    assert field(draft, "status") == "Draft"
    assert field(message, "identifier") in field(draft, "references")


def test_urgency_follows_the_time_left(desk):
    arrival_s = desk.points(desk.forecast(great(id="trial")))["port"]["arrival_s"]

    def urgency_with(left_s):
        origin = datetime.fromtimestamp(time.time() + left_s - arrival_s, UTC)
        desk.forecast(great(mode="exercise", time=origin.isoformat()))
        return field(Receiver(desk).fetch(), "info/urgency")

    hours = [5, 2, 0.5, -100]
    assert [urgency_with(3600 * h) for h in hours] == ["Future", "Expected", "Immediate", "Past"]
    urgency_with(3603)
    until(lambda: field(Receiver(desk).fetch(), "info/urgency") == "Immediate")


def test_the_bulletin_gives_the_time_and_the_height_of_one_wave(desk):
    plane = {"latitude": 13, "longitude": 152.5, "depth_km": 20, "strike": 0, "dip": 20}
    plane |= {"rake": 90, "length_km": 150, "width_km": 60}
    faults = [plane | {"slip_m": 3}, plane | {"slip_m": 5, "start_s": 3000}]
    event = great(faults=faults, duration_s=6000, time="2026-01-01T00:00:00Z", magnitude=None)
    port = desk.points(desk.forecast(event))["port"]
    assert port["max_height_s"] > port["first_peak_s"] + 2000
    hours, minutes = re.search(r"01 Jan (\d\d):(\d\d) [\d.]+ m", bulletin(desk)).groups()
    assert 60 * int(hours) + int(minutes) == port["max_height_s"] // 60


def test_where_regions_overlap_the_finer_gives_a_place_its_one_level(start_daemon):
    coarse, fine = COAST | {"name": "coarse", "size_m": 70000}, COAST | {"size_m": 7000}
    desk = start_daemon(coarse, fine)
    runs = desk.submit(great(magnitude=7.6))["runs"]
    heights = {r["region"]: desk.points(desk.wait(r))["port"]["coastal_height_m"] for r in runs}
    assert heights["sea"] > 1.3 * heights["coarse"]
    text = bulletin(desk)
    assert text.count("Porto...") == 1
    (shown,) = re.findall(r"Porto 13.0N.*? ([\d.]+) m", text)
    assert float(shown) == pytest.approx(heights["sea"], abs=0.01)


def test_a_point_off_the_mesh_is_named_as_not_forecast(desk):
    desk.forecast(great(points=[{"id": "far", "name": "Farland", "latitude": 40, "longitude": 9}]))
    assert re.search(r"NOT FORECAST[^*]*Farland", bulletin(desk))
    areas = "info[severity='Unknown']/area/areaDesc"
    assert field(Receiver(desk).fetch(), areas) == "Farland (not forecast)"
