"""CAP messages and bulletins."""

import re
import subprocess
from datetime import datetime
from xml.etree import ElementTree

import pytest
from api.beach import HOSTILE_NAMES, beach_quake

CAP = {"": "urn:oasis:names:tc:emergency:cap:1.2"}


def cap(daemon, run):
    return ElementTree.fromstring(daemon.get(f"/v1/runs/{run['id']}/cap.xml").content)


def texts(message, path):
    return [element.text for element in message.findall(path, CAP)]


def reference(message):
    return ",".join(message.findtext(name, None, CAP) for name in ("sender", "identifier", "sent"))


def bulletin(daemon, run):
    return daemon.get(f"/v1/runs/{run['id']}/bulletin.txt").text


def prose(text):
    return " ".join(text.split())


@pytest.fixture(scope="module")
def history(beach):
    """One event's messages: the first, one too short to tell, a calm one, and its withdrawal."""
    messages = []
    for changes in ({}, {"slip_m": 0.05, "duration_s": 60}, {"slip_m": 0.05}):
        run = beach.forecast(beach_quake(id="revised", time="2026-02-01T00:00:00Z", **changes))
        messages.append(cap(beach, run))
    assert beach.delete("/v1/events/revised").ok
    return [*messages, cap(beach, run)]


def test_xmllint_finds_every_kind_of_message_valid(history, beach, beach_run, shared_data):
    schema = shared_data / "feeds/cap/CAP-v1.2.xsd"
    documents = [ElementTree.tostring(message) for message in history]
    for document in [beach.get(f"/v1/runs/{beach_run['id']}/cap.xml").content, *documents]:
        command = ["xmllint", "--nonet", "--noout", "--schema", schema, "-"]
        result = subprocess.run(command, input=document, capture_output=True)
        assert result.returncode == 0, result.stderr


def test_each_message_refers_to_all_before_it(history):
    assert [texts(m, "msgType") for m in history] == [["Alert"], ["Update"], ["Update"], ["Cancel"]]
    assert len({reference(message) for message in history}) == len(history)
    for i, message in enumerate(history):
        listed = message.findtext("references", "", CAP).split()
        assert listed == [reference(earlier) for earlier in history[:i]]


def test_severity_follows_the_level_and_doubt_is_not_calm(history, beach):
    severities = [texts(message, "info/severity")[0] for message in history[:3]]
    assert severities == ["Extreme", "Extreme", "Minor"]
    assert "EARLIER LEVELS" in texts(history[1], "info/description")[0]
    short = cap(beach, beach.forecast(beach_quake(0.05, duration_s=60)))
    assert texts(short, "info/severity") == ["Unknown"]
    assert "NOT an all-clear" in texts(short, "info/description")[0]


@pytest.mark.parametrize(
    ("mode", "status"), [("actual", "Actual"), ("exercise", "Exercise"), ("test", "Test")]
)
def test_a_rehearsal_is_marked_and_everything_is_a_draft(beach, mode, status):
    run = beach.forecast(beach_quake(mode=mode, duration_s=60))
    message, lines = cap(beach, run), bulletin(beach, run).splitlines()
    assert texts(message, "status") == [status]
    assert "draft" in texts(message, "note")[0]
    assert "not an official alert" in prose(" ".join(lines))
    for line in (lines[0], lines[-1], texts(message, "info/headline")[0]):
        assert (mode.upper() in line) == (mode != "actual")


def test_cap_gives_each_coast_its_arrival_and_leaves_buoys_out(beach, beach_run):
    message, point = cap(beach, beach_run), beach.points(beach_run)["east"]
    assert set(texts(message, "info/area/areaDesc")) == {*HOSTILE_NAMES, "Pōhā"}
    assert "0.4500,-179.5000 10" in texts(message, "info/area/circle")
    arrivals = texts(message, "info/parameter[valueName='predictedArrivalTime']/value")
    assert all(value.count(";") == 5 for value in arrivals)
    when = next(value for value in arrivals if "Pōhā" in value).split(";")[1]
    assert datetime.fromisoformat(when) == datetime.fromisoformat(point["arrival_time"])


def test_the_bulletin_lists_arrivals_in_order_within_72_columns(beach, beach_run):
    text, points = bulletin(beach, beach_run), beach.points(beach_run)
    assert max(map(len, text.splitlines())) <= 72
    assert "REGION beach" in text
    assert all(name in text for name in HOSTILE_NAMES)
    coasts = sorted(p["arrival_time"] for p in points.values() if p["kind"] == "coast")
    expected = [datetime.fromisoformat(time).strftime("%H:%M %d %b") for time in coasts]
    assert re.findall(r"[EW]  (\d\d:\d\d \d\d \w+)", text) == expected


def test_an_old_runs_alerts_say_that_they_are_out_of_date(beach):
    event = beach_quake(id="outdated", time="2026-02-02T00:00:00Z", duration_s=60)
    first = beach.forecast(event)
    assert "OUT OF DATE" not in bulletin(beach, first)
    beach.forecast(event | {"duration_s": 120})
    assert "OUT OF DATE: revision 2" in bulletin(beach, first)
    assert "OUT OF DATE: revision 2" in texts(cap(beach, first), "note")[0]


def test_a_stopped_run_is_not_an_all_clear(start_daemon, beach_mesh):
    daemon = start_daemon(beach_mesh)
    for _ in range(4):  # the last waits behind the others
        run = daemon.submit(beach_quake(0.05, duration_s=259200))["runs"][0]
    waiting = cap(daemon, run)
    assert daemon.delete(f"/v1/runs/{run['id']}").ok
    stopped = cap(daemon, run)
    assert texts(waiting, "info/severity") == texts(stopped, "info/severity") == ["Unknown"]
    assert texts(waiting, "identifier") != texts(stopped, "identifier")
    assert "THREAT NOT DETERMINED" in bulletin(daemon, run)
    assert daemon.get(f"/v1/runs/{run['id']}/inundation.geojson").status_code == 409


def test_an_event_without_a_forecast_has_a_bulletin_that_says_so(beach):
    beach.submit({"id": "elsewhere", "latitude": 38, "longitude": 20, "magnitude": 8})
    text = prose(beach.get("/v1/events/elsewhere/bulletin.txt").text)
    assert "NO TSUNAMI FORECAST HAS BEEN MADE" in text
    assert "does not show that there is no threat" in text
