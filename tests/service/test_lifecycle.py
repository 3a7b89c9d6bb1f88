"""Runs in progress, and the daemon's starts and stops."""

import json
import signal

import pytest
from service.harness import SEA, endless_quake, quake, run_program, training_quake

PRODUCTS = ["", "/points", "/inundation", "/inundation.geojson", "/fields.nc"]


def answers(daemon, run, *more):
    replies = {path: daemon.get(f"/v1/runs/{run['id']}{path}") for path in [*PRODUCTS, *more]}
    assert all(reply.ok for reply in replies.values())
    return {path: reply.content for path, reply in replies.items()}


def test_points_fill_in_and_a_cancelled_run_never_looks_calm(start_daemon):
    daemon = start_daemon("training")
    run = daemon.submit(endless_quake())["runs"][0]
    path = f"/v1/runs/{run['id']}"

    run = daemon.wait_for(run, lambda now: now["simulated_s"] > 600)
    assert run["state"] == "running"
    assert 0 < run["progress"] < 1
    assert daemon.points(run)["deep-buoy"]["arrival_s"] < 600
    assert daemon.get(path + "/fields.nc").status_code == 409

    assert daemon.delete(path).json()["state"] == "cancelled"
    assert daemon.delete(path).status_code == 200
    following = daemon.forecast(training_quake(duration_s=60))
    assert daemon.json(path)["state"] == "cancelled"
    assert daemon.points(run)["hill"]["level"] == "undetermined"
    assert daemon.delete(f"/v1/runs/{following['id']}").status_code == 409


def test_answers_outlive_a_restart_and_the_mesh(start_daemon, mesh):
    daemon = start_daemon("training")
    run = daemon.forecast(training_quake(duration_s=2400))
    more = ["/points/town/series", "/at?latitude=0&longitude=1.66"]
    before = answers(daemon, run, *more)
    assert json.loads(before["/inundation"])["zones"][0]["flooded_km2"] > 0

    daemon.restart()
    assert answers(daemon, run, *more) == before

    daemon.meshes = [mesh(SEA | {"name": "training"})]
    daemon.restart(signal.SIGKILL)
    assert answers(daemon, run, *more) == before


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL])
def test_interrupted_and_queued_runs_start_again(start_daemon, how):
    daemon = start_daemon("training", SEA)
    long = daemon.submit(endless_quake())["runs"][0]
    queued = daemon.submit(quake(mode="test"))["runs"][0]
    before = daemon.wait_for(long, lambda now: now["progress"] > 0)

    daemon.restart(how)

    again = daemon.wait_for(long, lambda now: now["progress"] > 0)
    assert again["state"] == "running"
    assert again["provenance"]["attempts"] == before["provenance"]["attempts"] + (
        how == signal.SIGKILL
    )
    daemon.delete(f"/v1/runs/{long['id']}")
    assert daemon.wait(queued)["state"] == "done"


def test_a_missing_or_damaged_mesh_is_refused(tmp_path, mesh):
    damaged = tmp_path / "damaged.nc"
    damaged.write_bytes(mesh(SEA).read_bytes()[:20000])
    for path in (damaged, tmp_path / "missing.nc"):
        result = run_program(
            "tsunamid", "--listen=127.0.0.1:0", "--state", tmp_path / "state", "--mesh", path
        )
        assert result.returncode == 1
        assert str(path) in result.stderr


@pytest.mark.parametrize(
    "arguments", [["--threads", "0"], ["--listen", "8642"], ["--mesh"], ["--meshes=x"], ["x"]]
)
def test_bad_usage_exits_with_2(arguments):
    result = run_program("tsunamid", *arguments)
    assert result.returncode == 2
    assert "--help" in result.stderr


def test_submit_waits_and_prints_the_forecast(daemon, tmp_path):
    file = tmp_path / "event.json"
    file.write_text(json.dumps(quake(id="from-a-file", mode="exercise")), encoding="utf-16")

    result = daemon.ctl("submit", file, "--wait")

    assert result.returncode == 0, result.stderr
    assert result.stdout.startswith("EXERCISE. Event from-a-file, revision 1")
    point = daemon.points(daemon.json("/v1/events/from-a-file")["runs"][0])["east"]
    row = next(line for line in result.stdout.splitlines() if line.startswith("  east"))
    assert f"{int(100 * point['max_height_m']) / 100:.2f}" in row.split()


def test_submit_explains_a_refusal_and_a_stopped_daemon(start_daemon):
    daemon = start_daemon()
    refused = daemon.ctl("submit", "-", input=json.dumps(quake(depth_km=9000)))
    assert refused.returncode == 1
    assert "depth_km" in refused.stderr

    daemon.stop()
    unheard = daemon.ctl("submit", "-", input=json.dumps(quake()))
    assert unheard.returncode == 1
    assert f"cannot reach {daemon.url}" in unheard.stderr
