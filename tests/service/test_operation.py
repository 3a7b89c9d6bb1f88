"""Checking, reloading, repeating a run, the self-test and systemd's notifications."""

import hashlib
import json
import shutil
import socket
import sqlite3
from contextlib import closing

import pytest
from service.harness import PATIENCE_S, POND, SEA, blocking_quake, ctl, quake, run_program, until


def test_check_reads_the_configuration_and_meshes_and_touches_nothing(tmp_path, mesh):
    (tmp_path / "meshes").mkdir()
    shutil.copy(mesh(SEA), tmp_path / "meshes" / "sea.nc")
    config = tmp_path / "tsunamid.conf"
    config.write_text("# Ours\r\n[daemon]\r\n  mesh = meshes\r\n  state = state\r\n", "utf-8-sig")

    result = run_program("tsunamid", "--check", "--config", config)
    assert (result.returncode, "region sea" in result.stderr) == (0, True)
    assert not (tmp_path / "state").exists()

    content = bytearray(mesh(SEA).read_bytes())
    for at in range(len(content) // 2, len(content), 997):
        content[at] ^= 1
    (tmp_path / "meshes" / "flipped.nc").write_bytes(content)
    result = run_program("tsunamid", "--check", "--config", config)
    assert (result.returncode, "flipped.nc" in result.stderr) == (1, True)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("[daemon]\nthread = 2", "line 2: [daemon] has no key 'thread'; it has listen"),
        ("[demon]\nthreads = 2", "line 2: threads is in the unknown section [demon]"),
        ("threads = 2", "line 1: threads is outside any section"),
        ("[daemon]\n\nthreads\nthread = 2", "line 3: expected"),
        ("[limits]\nqueue = 1.5", "line 2: queue is '1.5'; give a whole number from 1"),
        ("[daemon]\nlisten = 8642", "give HOST:PORT"),
        ("[token desk]\nrole = submit", "needs both role and sha256"),
        ("[token desk]\nsha256 = secret", "64 hexadecimal digits"),
        ("[access]\norigin = desk.example", "give a scheme and a host"),
        ("[tls]\nkey = key.pem", "both certificate and key"),
        ("[self_test]\npoint = east", "needs event"),
    ],
)
def test_a_mistake_in_the_configuration_is_placed_and_explained(tmp_path, text, said):
    config = tmp_path / "tsunamid.conf"
    config.write_text(text)
    result = run_program("tsunamid", "--check", "--config", config)
    assert result.returncode == 1
    assert said in result.stderr


def test_a_reload_swaps_meshes_without_disturbing_runs(start_daemon, mesh, tmp_path):
    shutil.copy(mesh(SEA), tmp_path / "sea.nc")
    shutil.copy(mesh(POND), tmp_path / "pond.nc")
    daemon = start_daemon(tmp_path)
    on_old_mesh = daemon.forecast(quake())
    long = daemon.submit(blocking_quake(9.5))["runs"][0]
    queued = daemon.submit(quake())["runs"][0]
    before = daemon.wait_for(long, lambda now: now["progress"] > 0)

    shutil.copy(mesh(SEA | {"elevation": [-1000]}), tmp_path / "sea.nc")
    (tmp_path / "pond.nc").unlink()
    assert daemon.reload()

    assert [region["name"] for region in daemon.json("/v1/regions")["regions"]] == ["sea"]
    after = daemon.wait_for(long, lambda now: now["progress"] > before["progress"])
    assert (after["state"], after["provenance"]) == ("running", before["provenance"])
    daemon.delete(f"/v1/runs/{long['id']}")
    assert daemon.wait(queued)["cell_updates"] == on_old_mesh["cell_updates"]
    assert daemon.points(daemon.forecast(quake()))["east"]["depth_m"] == 1000


def test_a_bad_reload_keeps_the_old_state(start_daemon, mesh, tmp_path):
    path = shutil.copy(mesh(SEA), tmp_path / "sea.nc")
    daemon = start_daemon(path)

    assert not daemon.reload("[levels]\nscheme = jma\n[limits]\nqueue = none\n")
    path.write_bytes(b"half a mesh")
    assert not daemon.reload("[levels]\nscheme = jma\n")

    assert daemon.metrics()["tsunamid_reload_failed"] == 1
    run = daemon.forecast(quake())
    shutil.copy(mesh(SEA), path)
    assert daemon.reload()
    assert daemon.metrics()["tsunamid_reload_failed"] == 0
    assert daemon.json(f"/v1/runs/{run['id']}")["level"] != run["level"]


def test_a_run_records_enough_to_be_repeated_exactly(daemon, mesh, tmp_path):
    run = daemon.forecast(quake(duration_s=None, tide_m=0.5))
    for name in ("scenario.json", "mesh.nc"):
        (tmp_path / name).write_bytes(daemon.get(f"/v1/runs/{run['id']}/{name}").content)

    assert run["provenance"]["mesh_sha256"] == hashlib.sha256(mesh(SEA).read_bytes()).hexdigest()
    assert run["provenance"]["version"] == run_program("tsunamid", "--version").stdout.split()[1]
    assert ctl("run", tmp_path / "scenario.json", "-o", tmp_path / "again").returncode == 0
    again = json.loads((tmp_path / "again" / "points.json").read_text())["points"]
    assert again == list(daemon.points(run).values())


def test_a_failed_self_test_shows_in_readiness(start_daemon, tmp_path):
    (tmp_path / "known.json").write_text(json.dumps(quake()))

    def expecting(low, high):
        heights = f"min_height_m = {low}\nmax_height_m = {high}"
        known = f"event = {tmp_path}/known.json\npoint = east"
        return f"[self_test]\ninterval_h = 1e-4\n{known}\n{heights}"

    daemon = start_daemon(config=expecting(0.01, 5))
    daemon.logged("(?s)self-test passed.*self-test passed")
    assert daemon.get("/readyz").ok
    assert daemon.json("/v1/events")["events"] == []

    assert daemon.reload(expecting(20, 30))
    until(lambda: daemon.get("/readyz").status_code == 503)
    assert "20 to 30 is expected" in daemon.checks()["self_test"]["detail"]
    assert daemon.metrics()["tsunamid_self_test_failed"] == 1

    assert daemon.reload("")
    until(lambda: daemon.get("/readyz").ok)


@pytest.fixture
def systemd(tmp_path):
    """A socket of the test's own, in the place of systemd's."""
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as own:
        own.bind(str(tmp_path / "notify"))
        own.settimeout(PATIENCE_S)
        yield own


def hear(systemd, word):
    while word not in systemd.recv(4096).decode().split("\n"):
        pass


def test_systemd_is_told_of_each_stage(start_daemon, systemd):
    daemon = start_daemon(environment={"NOTIFY_SOCKET": systemd.getsockname()})
    hear(systemd, "READY=1")
    assert daemon.get("/readyz").ok
    daemon.reload()
    hear(systemd, "RELOADING=1")
    hear(systemd, "READY=1")
    daemon.stop()
    hear(systemd, "STOPPING=1")


def test_the_watchdog_is_not_fed_while_a_run_is_stuck(start_daemon, systemd):
    environment = {"NOTIFY_SOCKET": systemd.getsockname(), "WATCHDOG_USEC": "200000"}
    daemon = start_daemon(POND, config="[daemon]\nstuck_s = 0.3", environment=environment)
    hear(systemd, "WATCHDOG=1")
    daemon.wait_for(daemon.submit(blocking_quake(9))["runs"][0], lambda now: now["progress"] > 0)

    def pings_within(seconds):
        """Throws away those that have come already, and then listens."""
        for wait_s in (0.001, seconds):
            systemd.settimeout(wait_s)
            try:
                while systemd.recv(4096):
                    if wait_s == seconds:
                        return True
            except TimeoutError:
                pass
        return False

    with closing(sqlite3.connect(daemon.state / "tsunamid.db", timeout=PATIENCE_S)) as intruder:
        intruder.execute("BEGIN IMMEDIATE")  # the next snapshot of the run waits on this
        until(lambda: not pings_within(0.5) and not daemon.checks()["worker"]["ok"], "silence")
    assert pings_within(PATIENCE_S)
    until(lambda: daemon.checks()["worker"]["ok"])
