"""Events are derived from the reports that stand, whatever the order in which they came."""

import gzip
import json
import random
import signal
from pathlib import Path

import pytest
from service.agency import (
    NOW_MS,
    collection,
    deletion,
    feature,
    iso,
    quakeml,
    quakeml_event,
    tensor,
)
from service.harness import ROOT, SEA, Daemon, quake

POND = SEA | {"size_m": 60000}


@pytest.fixture
def desk(start_daemon):
    return start_daemon(POND)


def send(daemon, *messages):
    for message in messages:
        body = json.dumps(message) if isinstance(message, dict) else message
        reply = daemon.post("/v1/messages", data=body)
        assert reply.ok, reply.text
        assert reply.json()["rejected"] == []


def live(daemon):
    events = daemon.json("/v1/events", limit=1000)["events"]
    return [e for e in events if e["assessment"]["status"] != "withdrawn"]


def magnitudes(daemon):
    return {e["id"]: e["magnitude"] for e in live(daemon)}


@pytest.mark.parametrize("minute", [8, 10])
@pytest.mark.parametrize("apart", [(35000, 13.6), (9000, 13.4)])
@pytest.mark.parametrize("order", [1, -1])
def test_an_event_that_is_split_becomes_two(desk, minute, apart, order):
    send(desk, feature("us6000p", 4, mag=7.5, ids=",us6000p,at40q,"))
    other = feature("at40q", minute, mag=7.2, time=NOW_MS + apart[0], latitude=apart[1])
    send(desk, collection(*[feature("us6000p", 9, mag=7.5), other][::order]))
    assert magnitudes(desk) == {"us6000p": 7.5, "at40q": 7.2}
    for name in ("us6000p", "at40q"):
        event = desk.json(f"/v1/events/{name}")
        assert (event["id"], event["aliases"], event["revision"]) == (name, [], 1)
        assert len(event["runs"]) == 1

    send(desk, feature("us6000p", 12, mag=7.5, ids=",us6000p,at40q,"))
    assert magnitudes(desk) == {"us6000p": 7.5}


@pytest.mark.parametrize("twin", ["us6000n", "at40n"])
@pytest.mark.parametrize("together", [False, True])
def test_a_deleted_duplicate_leaves_the_forecast_standing(desk, twin, together):
    both = feature("us6000m", 3, mag=7.9), feature(twin, 4, mag=7.8, time=NOW_MS + 1000)
    send(desk, *([collection(*both)] if together else both), deletion(twin, 6))
    assert magnitudes(desk) == {"us6000m": 7.9}
    send(desk, feature("us6000m", 10, mag=7.9))
    (event,) = live(desk)
    assert desk.wait(event["runs"][0])["state"] == "done"


def test_a_felt_report_does_not_make_a_magnitude_newer(desk):
    send(desk, feature("us6000f", 6, mag=7.2), feature("us6000f", 15, mag=7.2, felt=40))
    send(desk, quakeml(quakeml_event("ab1", 8.0, magnitude_made=840)))
    assert magnitudes(desk) == {"us6000f": 8.0}
    send(desk, feature("us6000f", 16, mag=7.3))
    assert magnitudes(desk) == {"us6000f": 7.3}


@pytest.mark.parametrize(("origin_s", "expected"), [(None, 8.0), (360, 8.0), (880, 7.2)])
def test_a_much_lower_magnitude_must_be_known_to_be_later(desk, origin_s, expected):
    products = origin_s and {"origin": [{"updateTime": NOW_MS + 1000 * origin_s}]}
    send(desk, quakeml(quakeml_event("ab1", 8.0, magnitude_made=840)))
    send(desk, feature("us6000f", 15, mag=7.2, products=products))
    assert magnitudes(desk) == {"ab1": expected}


@pytest.mark.parametrize("order", [1, -1])
def test_each_part_goes_by_its_own_time(desk, order):
    moved = quakeml_event("ab1", 7.0, latitude=13.3, origin_made=420, magnitude_made=100)
    larger = quakeml_event("ab1", 8.7, origin_made=100, magnitude_made=180)
    send(desk, *[quakeml(moved), quakeml(larger)][::order])
    assert [(e["latitude"], e["magnitude"]) for e in live(desk)] == [(13.3, 8.7)]


@pytest.mark.parametrize("order", [1, -1])
def test_a_moment_magnitude_without_a_date_replaces_a_quick_one(desk, order):
    quick = quakeml_event("ab1", 6.9, scale="mb", magnitude_made=240)
    send(desk, *[quakeml(quick), quakeml(quakeml_event("ab1", 8.7, magnitude_made=None))][::order])
    assert magnitudes(desk) == {"ab1": 8.7}


def test_two_agencies_that_run_seiscomp_are_two_agencies(desk):
    send(desk, quakeml(quakeml_event("ab2040v", 7.4)))
    send(desk, quakeml(quakeml_event("cd2040w", 7.5, later_s=4, latitude=13.27)))
    assert [e["aliases"] for e in live(desk)] == [["cd2040w"]]
    send(desk, quakeml(quakeml_event("ab2040x", 7.0, later_s=-9, latitude=12.7)))
    assert len(live(desk)) == 2


def test_an_actual_event_from_the_future_is_refused(desk):
    ahead_s = 3 * 86400
    reply = desk.post("/v1/events", json=quake(time=iso(ahead_s)))
    assert reply.status_code == 422
    assert "future" in reply.json()["detail"]
    reply = desk.post("/v1/messages", json=feature("us1", time=NOW_MS + 1000 * ahead_s))
    assert reply.status_code == 422
    assert "future" in reply.json()["detail"]
    assert live(desk) == []

    desk.submit(quake(time=iso(ahead_s), mode="exercise"))
    now = desk.submit(quake())["time"]
    desk.submit(quake(time=now[:17] + "59Z"))  # a clock that is a little fast


def story(chance, prefix, start_s):
    """What two agencies say of one or two earthquakes: revisions, mergers, splits and deletions."""
    messages = []
    for shock in range(chance.choice([1, 2])):
        origin_s = start_s + shock * chance.choice([12, 40, 100])
        us, centre, ab = (f"{net}{prefix}{shock}" for net in ("us", "at", "ab"))
        for step in range(chance.randint(1, 5)):
            name = chance.choice([us, us, centre])
            minute = 5 + 3 * step + shock
            at_ms = NOW_MS + 1000 * origin_s
            said = {
                "time": at_ms + chance.choice([0, 1000, 6000]),
                "updated": at_ms + 60000 * minute,
                "mag": chance.choice([5.5, 7.0, 7.2, 8.0]),
                "magType": chance.choice(["mww", "mwp", "mb"]),
                "latitude": chance.choice([13, 13.1, 13.7]),
                "depth": chance.choice([20, 30, None]),
                "ids": chance.choice([f",{name},", f",{us},{centre},"]),
                "products": chance.choice([None, None, tensor(strike=10 * step)]),
            }
            gone = deletion(name, minute, updated=said["updated"], ids=said["ids"])
            messages.append(gone if chance.random() < 0.2 else feature(name, **said))
        for _ in range(chance.randint(1, 4)):
            event = quakeml_event(
                ab,
                chance.choice([6.9, 7.6, 8.4]),
                scale=chance.choice(["Mw", "Mwp"]),
                kind=chance.choice(["earthquake"] * 4 + ["not existing"]),
                later_s=origin_s + chance.choice([0, 4]),
                latitude=chance.choice([13, 12.8]),
                made=origin_s + 60,
                origin_made=origin_s + chance.randrange(60, 1200),
                magnitude_made=origin_s + chance.randrange(60, 1200),
            )
            messages.append(quakeml(event))
    return messages


def outcome(daemon):
    """What stands. An event's own id is the first that came, so it is left out."""
    fields = ("time", "latitude", "depth_km", "magnitude", "magnitude_type", "mechanism")
    return sorted(
        json.dumps([e["assessment"]["status"], *(e.get(name) for name in fields)], sort_keys=True)
        for e in live(daemon)
    )


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_same_events_stand_whatever_the_order_of_messages(start_daemon, seed):
    chance = random.Random(seed)
    stories = [story(chance, f"s{n}x", -2000 * (n + 1)) for n in range(15)]
    messages = [message for one in stories for message in one]
    first = start_daemon(POND | {"size_m": 150000})
    send(first, *messages)
    expected = outcome(first)
    assert len(expected) >= 10
    assert len(live(first)) < len(first.json("/v1/events", limit=1000)["events"])

    for _ in range(3):
        shuffled = messages + chance.sample(messages, len(messages) // 3)
        chance.shuffle(shuffled)
        daemon = start_daemon(POND | {"size_m": 150000})
        for part in range(3):
            send(daemon, *shuffled[part::3])
            daemon.restart(chance.choice([signal.SIGTERM, signal.SIGKILL]))
        assert outcome(daemon) == expected
        daemon.stop()


def test_what_format_1_knew_of_agencies_and_alerts_carries_on(tmp_path: Path, mesh):
    daemon = Daemon(tmp_path, [mesh(POND)])
    daemon.state.mkdir()
    kept = ROOT / "tests/service/stores/followed-1.db.gz"
    (daemon.state / "tsunamid.db").write_bytes(gzip.decompress(kept.read_bytes()))
    origin = {"time": 1_700_000_000_000}
    with daemon:
        before = daemon.json("/v1/events/us1")
        assert (before["id"], before["magnitude"], before["revision"]) == ("at1", 8.1, 2)
        send(daemon, feature("at1", 10, mag=7, **origin), feature("us9", 10, **origin))
        assert magnitudes(daemon) == {"at1": 8.1}

        send(daemon, feature("us1", 30, mag=8.3, **origin))
        after = daemon.json("/v1/events/us1")
        assert (after["magnitude"], after["mechanism"]) == (8.3, before["mechanism"])
        send(daemon, deletion("us1", 0, updated=origin["time"] + 3_000_000))
        assert live(daemon) == []
        assert "at1-r2-sea-run2," in daemon.get("/v1/events/at1/best/cap.xml").text
