"""The daemon under load, for scripts/bench. Each function returns what it measured."""

import os
import sqlite3
import time
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from statistics import median

from service.agency import NOW_MS, feature
from service.harness import SEA, Daemon, Json, build_mesh, quake, until
from service.pollers import Pollers, fetch

QUIET = "[self_test]\ninterval_h = 0\n"


def forecast_quietly(
    daemon: Daemon, event: Json, announce: Callable[[Json], None] = lambda _: None
) -> tuple[Json, float]:
    """A run and the seconds from its POST to `done`, heard on the stream rather than by polling."""
    with daemon.get("/v1/stream", stream=True) as stream:
        start = time.perf_counter()
        run = daemon.submit(event)["runs"][0]
        announce(run)
        next(line for line in stream.iter_lines() if b'"done"' in line or b'"failed"' in line)
        elapsed_s = time.perf_counter() - start
    ended = daemon.wait(run)
    assert ended["state"] == "done", ended
    return ended, elapsed_s


def answer_time(folder: Path, mesh: Path, event: Json, repeats: int = 7) -> dict[str, float]:
    """Medians for an event without an id: from POST to done, and the parts of that."""
    with Daemon(folder, [mesh], config=QUIET, threads=2) as daemon:
        runs = [forecast_quietly(daemon, event) for _ in range(repeats)]
    parts = ("wall_s", "source_wall_s", "travel_time_wall_s")
    return {part: median(run[part] for run, _ in runs) for part in parts} | {
        "answer_s": median(elapsed_s for _, elapsed_s in runs),
        "ratio": median(elapsed_s / run["wall_s"] for run, elapsed_s in runs),
    }


def polling_cost(folder: Path, mesh: Path, event: Json, repeats: int = 5) -> dict[str, float]:
    """An event without an id, alone and with 200 clients polling its points, by turns."""
    alone, polled, requests, failures = [], [], 0, 0
    with Daemon(folder, [mesh], config=QUIET, threads=2) as daemon:
        newest = daemon.forecast(event | {"duration_s": 60})

        for _ in range(repeats):
            alone.append(forecast_quietly(daemon, event)[1])
            with Pollers(daemon, 200, lambda: f"/v1/runs/{newest['id']}/points") as pollers:
                polled.append(forecast_quietly(daemon, event, newest.update)[1])
            requests += pollers.requests
            failures += pollers.failures
    return {
        "alone_s": median(alone),
        "polled_s": median(polled),
        "slowdown": median(polled) / median(alone) - 1,
        "requests": requests,
        "failures": failures,
    }


def holdings(daemon: Daemon) -> tuple[float, int]:
    """The megabytes of memory that the process has taken for itself, and its descriptors."""
    lines = Path(f"/proc/{daemon.pid}/status").read_text().splitlines()
    kilobytes = next(line.split()[1] for line in lines if line.startswith("RssAnon"))
    return int(kilobytes) / 1024, len(os.listdir(f"/proc/{daemon.pid}/fd"))


def memory_use(folder: Path, mesh: Path, event: Json) -> dict[str, float]:
    """Bytes a cell: what a mesh adds to an idle daemon, and the most that a run adds to that."""
    with Daemon(folder / "bare", config=QUIET) as daemon:
        bare_mb, _ = holdings(daemon)
    with Daemon(folder / "loaded", [mesh], config=QUIET, threads=2) as daemon:
        samples_mb = [holdings(daemon)[0]]
        run = daemon.submit(event)["runs"][0]
        while run["state"] in ("queued", "running"):
            for _ in range(20):
                time.sleep(0.005)
                samples_mb.append(holdings(daemon)[0])
            run = daemon.json(f"/v1/runs/{run['id']}")
    assert run["state"] == "done", run
    per_cell = 2**20 / run["cells"]
    return {
        "cells": run["cells"],
        "mesh_bytes": (samples_mb[0] - bare_mb) * per_cell,
        "run_bytes": (max(samples_mb) - samples_mb[0]) * per_cell,
    }


def soak(folder: Path, events: int = 24000, parts: int = 8) -> Json:
    """What the daemon holds after each equal part of many small events, while polled.

    They are posted and reported by turns, and some are revised, warned of and withdrawn. Only
    one in thirty has an ensemble, which takes far longer than all the rest.
    """
    folder.mkdir(parents=True, exist_ok=True)
    mesh = build_mesh(SEA | {"size_m": 60000}, folder / "sea.nc")
    held, heaps = [], []
    with Daemon(folder, [mesh], config=f"{QUIET}\n[daemon]\nmembers = 0") as daemon:
        run = daemon.forecast(quake())
        with Pollers(daemon, 50, lambda: f"/v1/runs/{run['id']}/points") as pollers:
            for number in range(1, events + 1):
                magnitude = 6.5 + number % 10 / 10
                if number % 2:
                    report = feature(f"us{number}", mag=magnitude, time=NOW_MS - 400_000 * number)
                    event = daemon.post("/v1/messages", json=report).json()["events"][0]
                else:
                    posted = quake(magnitude=magnitude, duration_s=600, mode="test")
                    event = daemon.submit(posted | {"members": 0 if number % 30 else 16})
                run = event["runs"][0]
                if number % 20 == 0:
                    daemon.wait(run)
                    daemon.json("/v1/events", limit=20)
                    daemon.submit(quake(id=event["id"], duration_s=600, mode="test"))
                    for method, path in [("GET", "/best/cap.xml"), ("DELETE", "")] * 2:
                        assert daemon.request(method, f"/v1/events/{event['id']}{path}").ok
                if number % (events // parts) == 0:
                    until(daemon.is_idle)
                    held.append(holdings(daemon))
                    heaps.append(daemon.metrics())
    return {
        "events": events,
        "held_mb": [megabytes for megabytes, _ in held],
        "heap_mb": [m["tsunamid_heap_bytes"] / 2**20 for m in heaps],
        "store_mb": [m["tsunamid_store_memory_bytes"] / 2**20 for m in heaps],
        "descriptors": [descriptors for _, descriptors in held],
        "requests": pollers.requests,
        "failures": pollers.failures,
    }


def clone_first_event(store: Path, total: int) -> None:
    """Brings a stopped daemon's store to so many events, each with a run and its results."""
    numbers = {"key": "n", "event": "n", "run": "n", "origin_at": "origin_at - n"}
    with closing(sqlite3.connect(store)) as db, db:
        [(count,)] = db.execute("SELECT count(*) FROM events")
        for table in ("events", "revisions", "runs", "sources", "points", "zones"):
            columns = [row[1] for row in db.execute(f"PRAGMA table_info({table})")]
            special = numbers | {"outline": "NULL", "faults": "NULL", "has_fields": "0"}
            special |= {"events": {"id": "'copy-' || n"}, "runs": {"id": "n"}}.get(table, {})
            db.execute(
                "WITH RECURSIVE copies(n) AS"
                " (SELECT ? UNION ALL SELECT n + 1 FROM copies WHERE n < ?)"
                f" INSERT INTO {table} SELECT {', '.join(special.get(c, c) for c in columns)}"
                f" FROM copies, (SELECT * FROM {table} WHERE {columns[0]} = 1)",
                (count + 1, total),
            )


def listing_time(folder: Path, sizes: tuple[int, int] = (10_000, 100_000)) -> dict[str, float]:
    """Seconds for a page of 100 events, uncached: the slowest of several kinds of page."""
    folder.mkdir(parents=True, exist_ok=True)
    daemon = Daemon(folder, [build_mesh(SEA | {"size_m": 30000}, folder / "sea.nc")], config=QUIET)
    with daemon:
        daemon.forecast(quake(time="2020-01-01T12:00:00Z"))

    def page_s(query: str) -> float:
        times = []
        with daemon.connect() as client:
            for attempt in range(15):
                start = time.perf_counter()
                assert fetch(client, f"/v1/events?{query}&_={attempt}")
                times.append(time.perf_counter() - start)
        return median(times)

    queries = ["", "mode=actual", "status=forecast", "until=2020-01-01T10:00Z", "region=sea"]
    slowest = []
    for size in sizes:
        clone_first_event(daemon.state / "tsunamid.db", size)
        with daemon:
            slowest.append(max(page_s(query) for query in queries))
    return {"small_s": slowest[0], "large_s": slowest[1], "ratio": slowest[1] / slowest[0]}
