"""Crashes, full disks, damaged stores, backups and retention."""

import gzip
import itertools
import os
import random
import resource
import shutil
import signal
import sqlite3
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest
import requests
from service.harness import POND, SEA, Daemon, blocking_quake, ctl, quake, run_program, until

KILLS = int(os.environ.get("TSUNAMID_KILLS", "200"))
STORES = sorted((Path(__file__).parent / "stores").glob("format-*.db.gz"))
UNLIMITED = resource.RLIM_INFINITY


def sql(daemon, statement):
    with closing(sqlite3.connect(daemon.state / "tsunamid.db", timeout=60)) as store, store:
        return store.execute(statement).fetchall()


def refusal(daemon):
    """What a daemon says as it refuses to start, having changed none of its files."""

    def contents():
        return {f.name: f.read_bytes() for f in daemon.state.iterdir() if f.suffix != ".db-shm"}

    before = contents()
    result = run_program("tsunamid", *daemon.arguments)
    assert result.returncode == 1
    assert contents() == before
    return result.stderr


def test_kills_at_random_moments_lose_nothing(start_daemon):
    daemon = start_daemon()
    expected = daemon.points(daemon.forecast(quake(time="2020-01-01T00:00:00Z")))
    chance, numbers, accepted = random.Random(9), itertools.count(), []

    def load(url):
        with requests.Session() as session:
            session.trust_env = False
            try:
                while True:
                    event = quake(id=f"e{next(numbers)}", time="2020-01-01T00:00:00Z")
                    assert session.post(url + "/v1/events", json=event).status_code == 202
                    accepted.append(event["id"])
                    session.get(f"{url}/v1/events/{event['id']}/best/points")
                    time.sleep(0.02)
            except requests.RequestException:
                return

    for _ in range(KILLS):
        with ThreadPoolExecutor(2) as pool:
            clients = [pool.submit(load, daemon.url) for _ in range(2)]
            time.sleep(chance.uniform(0, 0.2))
            daemon.stop(signal.SIGKILL)
        for client in clients:
            client.result()
        if chance.random() < 0.2:  # and once more, while it recovers
            daemon.launch()
            time.sleep(chance.uniform(0, 0.1))
            daemon.stop(signal.SIGKILL)
        daemon.start()

    until(daemon.is_idle, "every run to end")
    runs = [daemon.json(f"/v1/events/{name}")["runs"][0] for name in accepted]
    done = [run for run in runs if run["state"] == "done"]
    print(f"\n{KILLS} kills: {len(accepted)} events accepted, {len(done)} done")
    assert done
    assert all("died 5 times" in run["error"] for run in runs if run["state"] != "done")
    assert all(daemon.points(run) == expected for run in done)
    parts = """SELECT DISTINCT (SELECT count(*) FROM fields WHERE run = id),
                               (SELECT length(surface_m) FROM series WHERE run = id)
               FROM runs WHERE state = 'done'"""
    assert len(sql(daemon, parts)) == 1
    assert sql(daemon, "PRAGMA integrity_check") == [("ok",)]
    assert sql(daemon, "PRAGMA foreign_key_check") == []


def test_a_run_that_keeps_killing_the_daemon_is_given_up(start_daemon):
    daemon = start_daemon(SEA, POND)
    fatal = daemon.submit(blocking_quake(9.5))["runs"][0]
    behind_it = daemon.submit(quake())["runs"][0]
    for _ in range(5):
        daemon.wait_for(fatal, lambda now: now["state"] == "running")
        daemon.restart(signal.SIGKILL)

    given_up = daemon.wait(fatal)
    assert (given_up["state"], given_up["level"]) == ("failed", "undetermined")
    assert "died 5 times" in given_up["error"]
    assert daemon.wait(behind_it)["state"] == "done"


def limit_files(daemon, size):
    resource.prlimit(daemon.pid, resource.RLIMIT_FSIZE, (size, UNLIMITED))


def test_a_full_disk_refuses_writes_serves_reads_and_passes(start_daemon):
    daemon = start_daemon()
    run = daemon.forecast(quake())
    daemon.logged("self-test passed")

    limit_files(daemon, 8192)
    refused = daemon.post("/v1/events", json=quake(id="refused"))
    assert (refused.status_code, "make room" in refused.json()["detail"]) == (503, True)
    assert not daemon.checks()["store"]["ok"]
    assert daemon.get("/v1/events/refused").status_code == 404
    assert daemon.points(run)["east"]["max_height_m"] > 0
    assert daemon.get(f"/v1/runs/{run['id']}/at?latitude=13&longitude=154").ok

    limit_files(daemon, UNLIMITED)
    until(lambda: daemon.get("/readyz").ok, "it to find the room by itself")
    daemon.forecast(quake(id="refused"))
    assert sql(daemon, "PRAGMA integrity_check") == [("ok",)]


def test_results_that_do_not_fit_fail_their_run_with_the_reason(start_daemon):
    daemon = start_daemon(config="[self_test]\ninterval_h = 0")
    points = [{"latitude": 11 + n / 500, "longitude": 154, "kind": "buoy"} for n in range(2000)]
    room = 3 << 20  # for the points so far and a small run, but not for these points' series
    limit_files(daemon, (daemon.state / "tsunamid.db-wal").stat().st_size + room)

    run = daemon.wait(daemon.submit(quake(points=points))["runs"][0])

    assert (run["state"], run["complete"]) == ("failed", False)
    assert "could not be stored" in run["error"]
    assert daemon.get(f"/v1/runs/{run['id']}/fields.nc").status_code == 409
    daemon.forecast(quake())


@pytest.mark.slow  # sanitizers cannot work under a limit on address space
def test_a_failed_allocation_fails_that_run_alone(start_daemon):
    daemon = start_daemon(SEA, POND, environment={"MALLOC_ARENA_MAX": "1"})
    blocker = daemon.submit(blocking_quake(9.5))["runs"][0]
    points = [{"latitude": 11 + n / 1000, "longitude": 154, "kind": "buoy"} for n in range(4000)]
    greedy = daemon.submit(quake(points=points, duration_s=72 * 3600))["runs"][0]
    modest = daemon.submit(quake())["runs"][0]
    daemon.logged("self-test passed")
    pages = int(Path(f"/proc/{daemon.pid}/statm").read_text().split()[0])
    room = pages * resource.getpagesize() + (16 << 20)
    resource.prlimit(daemon.pid, resource.RLIMIT_AS, (room, UNLIMITED))

    daemon.delete(f"/v1/runs/{blocker['id']}")

    daemon.logged(f"run {modest['id']} .* is done")
    failed = daemon.wait(greedy)
    assert (failed["state"], failed["error"]) == ("failed", "out of memory")


def test_a_second_daemon_on_the_same_state_is_refused(start_daemon):
    daemon = start_daemon()
    result = run_program("tsunamid", *daemon.arguments)
    assert (result.returncode, "in use by another tsunamid" in result.stderr) == (1, True)
    daemon.forecast(quake())


@pytest.mark.parametrize("damage", ["header", "middle", "cut short"])
def test_a_damaged_store_is_refused_and_left_as_it_is(start_daemon, damage):
    daemon = start_daemon()
    daemon.forecast(quake())
    daemon.stop()
    file = daemon.state / "tsunamid.db"
    content = bytearray(file.read_bytes())
    if damage == "cut short":
        del content[len(content) // 2 :]
    else:
        start = 0 if damage == "header" else 3 * 8192
        content[start : start + 8192] = b"\x55" * 8192
    file.write_bytes(content)

    assert "damaged" in refusal(daemon)
    assert ctl("backup", "--state", daemon.state, "-o", daemon.state / "copy").returncode == 1
    assert not list(daemon.state.glob("copy*"))


@pytest.mark.parametrize(
    ("change", "said"),
    [("user_version = 999", "newer version"), ("application_id = 7", "not a tsunamid store")],
)
def test_a_store_of_another_kind_is_refused_and_left_as_it_is(start_daemon, change, said):
    daemon = start_daemon()
    daemon.stop()
    sql(daemon, f"PRAGMA {change}")
    assert said in refusal(daemon)


def test_a_migration_that_is_cut_short_leaves_nothing_half_made(tmp_path, mesh):
    daemon = Daemon(tmp_path, [mesh(SEA)])
    result = run_program(
        "tsunamid",
        *daemon.arguments,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100000, 100000)),
    )
    assert result.returncode == 1
    assert sql(daemon, "SELECT count(*) FROM sqlite_schema") == [(0,)]
    with daemon:
        daemon.forecast(quake())


@pytest.mark.parametrize("store", STORES, ids=lambda path: path.name)
def test_a_store_of_each_released_format_opens_whole(store, start_daemon, tmp_path, mesh):
    """stores/README.md says how these were made."""
    old = Daemon(tmp_path, [mesh(SEA)])
    old.state.mkdir()
    (old.state / "tsunamid.db").write_bytes(gzip.decompress(store.read_bytes()))
    with old:
        run = old.json("/v1/events/kept")["runs"][0]
        height = old.points(run)["east"]["max_height_m"]
        series = old.json(f"/v1/runs/{run['id']}/points/east/series")["surface_m"]
        nearby = old.json(f"/v1/runs/{run['id']}/at", latitude=13, longitude=155)["max_height_m"]
        assert max(series) == pytest.approx(height, rel=0.05)
        assert nearby == pytest.approx(height, rel=0.3)
        assert old.forecast(quake(id="kept", magnitude=8.5))["revision"] == 2

    shape = """SELECT s.name, c.* FROM sqlite_schema s LEFT JOIN pragma_table_info(s.name) c
               ORDER BY 1, 2"""
    assert sql(old, shape) == sql(start_daemon(), shape)


def test_a_backup_made_during_a_run_restores_everything(start_daemon, tmp_path):
    daemon = start_daemon(SEA, POND)
    done = daemon.forecast(quake())
    running = daemon.submit(blocking_quake(9))["runs"][0]
    daemon.wait_for(running, lambda now: now["progress"] > 0)
    copy = tmp_path / "backups" / "copy.db"
    copy.parent.mkdir()

    assert ctl("backup", "--state", daemon.state, "-o", copy).returncode == 0

    assert list(copy.parent.iterdir()) == [copy]
    assert (
        ctl("backup", "--state", daemon.state, "-o", daemon.state / "tsunamid.db").returncode == 1
    )
    assert "in use" in ctl("restore", copy, "--state", daemon.state).stderr
    restored = Daemon(tmp_path / "restored")  # without the mesh files
    assert ctl("restore", copy, "--state", restored.state).returncode == 0
    assert "has a store already" in ctl("restore", copy, "--state", restored.state).stderr
    with restored:
        for product in ("points", "fields.nc"):
            path = f"/v1/runs/{done['id']}/{product}"
            assert restored.get(path).content == daemon.get(path).content
        assert restored.wait_for(running, lambda now: now["progress"] > 0)["state"] == "running"


@pytest.fixture
def history(start_daemon):
    """A daemon with two actual events and two exercises, and a function that says what is left."""
    daemon = start_daemon(config="[self_test]\ninterval_h = 0")
    for name in ("actual-1", "exercise-1", "actual-2", "exercise-2"):
        daemon.forecast(quake(id=name, mode=name[:-2]))

    def left():
        rows = sql(daemon, "SELECT e.id, has_fields FROM events e JOIN runs ON event = key")
        return " ".join(name + "+" * has_fields for name, has_fields in sorted(rows))

    return daemon, left


def test_retention_by_age(history):
    daemon, left = history

    def age(days, expected):
        sql(daemon, f"UPDATE runs SET ended_at = ended_at - {days} * 86400 WHERE event <= 2")
        sql(daemon, f"UPDATE events SET updated_at = updated_at - {days} * 86400 WHERE key <= 2")
        daemon.reload()
        until(lambda: left() == expected, expected)

    age(31, "actual-1+ actual-2+ exercise-1 exercise-2+")
    run = daemon.json("/v1/events/exercise-1")["runs"][0]
    assert daemon.points(run)["east"]["max_height_m"] > 0
    pruned = daemon.get(f"/v1/runs/{run['id']}/fields.nc")
    assert (pruned.status_code, "pruned" in pruned.json()["detail"]) == (404, True)
    age(3650, "actual-1 actual-2+ exercise-2+")
    assert sql(daemon, "SELECT count(DISTINCT run) FROM points") == [(3,)]


def test_retention_by_size_takes_fields_first_and_exercises_first(history):
    daemon, left = history
    pages = sql(
        daemon, "SELECT page_count - freelist_count FROM pragma_page_count, pragma_freelist_count"
    )
    [(meshes,)] = sql(daemon, "SELECT sum(length(bytes)) FROM mesh_pieces")
    [(each,)] = sql(daemon, "SELECT sum(length(packed)) FROM fields WHERE run = 1")

    def limit(size, expected):
        daemon.reload(f"[self_test]\ninterval_h = 0\n[retention]\nsize_mb = {size / 2**20}")
        until(lambda: left() == expected, expected)

    used = pages[0][0] * 8192 - meshes
    limit(used - 0.5 * each, "actual-1+ actual-2+ exercise-1 exercise-2+")
    limit(used - 1.5 * each, "actual-1+ actual-2+ exercise-1 exercise-2")
    limit(used - 2.5 * each, "actual-1 actual-2+ exercise-1 exercise-2")
    limit(1, "actual-1 actual-2+")


def test_a_mesh_leaves_the_store_with_its_last_run(start_daemon, mesh, tmp_path):
    path = shutil.copy(mesh(SEA), tmp_path / "sea.nc")
    daemon = start_daemon(path)
    daemon.forecast(quake(mode="exercise"))
    shutil.copy(mesh(POND), path)
    daemon.reload()
    assert sql(daemon, "SELECT count(DISTINCT checksum) FROM mesh_pieces") == [(2,)]

    daemon.reload("[retention]\nexercise_days = 1e-9")

    served = daemon.json("/v1/regions")["regions"][0]["mesh_sha256"]
    until(lambda: sql(daemon, "SELECT DISTINCT checksum FROM mesh_pieces") == [(served,)])
