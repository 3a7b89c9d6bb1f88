"""Runs a case as an operator would: by posting its event to a daemon."""

import os
import time
from pathlib import Path

from service.harness import Daemon

from .results import Results
from .study import Study

PRODUCTS = {
    "run.json": "",
    "points.json": "/points",
    "inundation.json": "/inundation",
    "fields.nc": "/fields.nc",
    "series.csv": "/series.csv",
}


def threads_for(study: Study) -> int:
    return study.threads or len(os.sched_getaffinity(0))


def post(study: Study, mesh: Path, event_file: str) -> Results:
    """Submits an event, and gathers its one run's products as `tsunamictl run` would leave them.
    The results' `processor_s` is the time on the clock from submission to the end of the run."""
    folder = study.folder / f"{Path(event_file).stem}-on-{mesh.stem}"
    with Daemon(folder / "daemon", [mesh], threads=threads_for(study)) as daemon:
        start_s = time.monotonic()
        submitted = daemon.ctl("submit", study.folder / event_file)
        if submitted.returncode:
            raise RuntimeError(submitted.stderr)
        (run,) = daemon.json(f"/v1/events/{study.read(event_file)['id']}")["runs"]
        while run["state"] in ("queued", "running"):
            time.sleep(0.25)
            run = daemon.json(f"/v1/runs/{run['id']}")
        elapsed_s = time.monotonic() - start_s
        if run["state"] != "done":
            raise RuntimeError(f"the run is {run['state']}: {run['error']}")
        for name, route in PRODUCTS.items():
            reply = daemon.get(f"/v1/runs/{run['id']}{route}")
            reply.raise_for_status()
            (folder / name).write_bytes(reply.content)
    return Results(folder, elapsed_s)
