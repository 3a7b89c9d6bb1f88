"""Which run goes first, and what stops one."""

import re
from concurrent.futures import ThreadPoolExecutor

import pytest
import requests
from service.harness import POND, SEA, blocking_quake, endless_quake, quake, training_quake, until

# The same waters within a basin, under a name that would come first in the alphabet.
BASIN = SEA | {
    "name": "basin",
    "bounds": {"west": 145, "east": 175, "south": 0, "north": 30},
    "size_m": 80000,
}


def finishing_order(daemon, count):
    """Each of the first runs to be done, as "event on region"."""
    pattern = r"run \d+ \((.*)\) is done"
    until(lambda: len(re.findall(pattern, daemon.log)) >= count, f"{count} runs")
    return re.findall(pattern, daemon.log)


def test_actual_events_go_before_exercises_and_near_regions_before_far_ones(start_daemon):
    daemon = start_daemon(BASIN, SEA, POND)
    blocker = daemon.submit(blocking_quake(9.5))
    daemon.submit(quake(id="test", mode="test", magnitude=9, regions=["sea"]))
    daemon.submit(quake(id="drill", mode="exercise", magnitude=8.5, regions=["sea"]))
    real = daemon.submit(quake(id="real", magnitude=7))
    assert [run["region"] for run in real["runs"]] == ["sea", "basin"]

    daemon.delete(f"/v1/events/{blocker['id']}")

    assert finishing_order(daemon, 4) == [
        "real on sea",
        "real on basin",
        "drill on sea",
        "test on sea",
    ]


def test_a_long_run_steps_aside_and_goes_on_to_the_same_result(start_daemon):
    daemon = start_daemon("training", SEA)
    long = daemon.submit(training_quake(id="long"))["runs"][0]
    before = daemon.wait_for(long, lambda now: now["state"] != "queued")

    daemon.forecast(quake(id="urgent"))

    after = daemon.wait(long)
    assert finishing_order(daemon, 2) == ["urgent on sea", "long on training"]
    assert f"run {long['id']} steps aside" in daemon.log
    assert after["started_time"] == before["started_time"]
    assert after["provenance"]["attempts"] == 1
    undisturbed = daemon.forecast(training_quake())
    assert after["cell_updates"] == undisturbed["cell_updates"]
    for name, point in daemon.points(undisturbed).items():
        assert daemon.points(long)[name]["max_height_m"] == point["max_height_m"]


def test_more_runs_step_aside_than_memory_holds_and_all_end(start_daemon):
    daemon = start_daemon("training")
    runs = []
    for tenths in range(80, 92, 2):
        run = daemon.submit(endless_quake(magnitude=tenths / 10))["runs"][0]
        runs.append(daemon.wait_for(run, lambda now: now["progress"] > 0))

    daemon.wait_for(runs[0], lambda now: (now["state"], now["progress"]) == ("queued", 0))
    for run in reversed(runs):
        assert daemon.wait_for(run, lambda now: now["state"] == "running")["error"] is None
        daemon.delete(f"/v1/runs/{run['id']}")


@pytest.mark.slow
def test_a_swarm_loses_none_and_does_not_delay_the_great_one(start_daemon):
    daemon = start_daemon(SEA, POND)
    # Less great than the great one, but it keeps the swarm waiting until that has been done.
    blocker = daemon.submit(blocking_quake(8.5))

    def post(number):
        event = quake(id=f"swarm-{number}", magnitude=6.5 + number % 10 / 10, duration_s=120)
        event = quake(id="great", magnitude=9) if number == 150 else event
        with requests.Session() as session:
            session.trust_env = False
            return session.post(daemon.url + "/v1/events", json=event).status_code

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(post, range(200))) == [202] * 200
    assert finishing_order(daemon, 1) == ["great on sea"]
    daemon.delete(f"/v1/events/{blocker['id']}")

    assert len(set(finishing_order(daemon, 200))) == 200
    events = daemon.json("/v1/events", limit=1000, status="forecast")["events"]
    assert [event["runs"][0]["state"] for event in events] == ["done"] * 200


def test_a_revision_stops_the_run_that_it_supersedes(start_daemon):
    daemon = start_daemon("training")
    old = daemon.submit(endless_quake(id="e"))["runs"][0]
    daemon.wait_for(old, lambda now: now["progress"] > 0)

    daemon.forecast(training_quake(id="e", duration_s=60))

    stopped = daemon.json(f"/v1/runs/{old['id']}")
    assert (stopped["state"], stopped["complete"]) == ("superseded", False)
    assert daemon.points(old)["deep-buoy"]["travel_time_s"] is not None


def test_a_withdrawal_stops_the_runs_and_keeps_the_record(start_daemon):
    daemon = start_daemon("training")
    daemon.wait_for(
        daemon.submit(endless_quake(id="e"))["runs"][0], lambda now: now["progress"] > 0
    )

    withdrawn = daemon.delete("/v1/events/e").json()

    assert withdrawn["assessment"] == {"status": "withdrawn", "reason": "Withdrawn by 127.0.0.1."}
    assert [run["state"] for run in withdrawn["runs"]] == ["cancelled"]
    assert daemon.delete("/v1/events/e").json() == daemon.json("/v1/events/e") == withdrawn
    assert daemon.post("/v1/events", json=endless_quake(id="e")).json() == withdrawn
    assert daemon.delete("/v1/events/other").status_code == 404

    daemon.forecast(training_quake(id="e", duration_s=60))
    revisions = daemon.json("/v1/events/e/revisions")["revisions"]
    assert [r["assessment"]["status"] for r in revisions] == ["forecast", "withdrawn", "forecast"]
    assert daemon.json("/v1/events/e/revisions/1")["duration_s"] == 72 * 3600
    assert daemon.get("/v1/events/e/revisions/4").status_code == 404
