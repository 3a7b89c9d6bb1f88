"""Runs the real programs for tests and benchmarks. A daemon listens on a free port of loopback."""

import json
import os
import re
import signal
import socket
import subprocess
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

import requests

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("TSUNAMID_BUILD", ROOT / "build")).resolve()
PATIENCE_S = float(
    os.environ.get("TSUNAMID_PATIENCE_S", "200")
)  # only a failing test waits so long

# What the programs would otherwise inherit from whoever runs the tests.
OUTSIDE = ("NOTIFY_SOCKET", "WATCHDOG_USEC", "JOURNAL_STREAM", "TSUNAMID_URL", "TSUNAMID_TOKEN")
ENVIRONMENT = {name: value for name, value in os.environ.items() if name not in OUTSIDE}
ENVIRONMENT |= {"TSUNAMID_RELIEF": "", "XDG_CACHE_HOME": str(BUILD / "no-cache")}

Json = dict[str, Any]
T = TypeVar("T")

# A flat ocean of a few thousand cells, on which a forecast takes milliseconds.
SEA: Json = {
    "name": "sea",
    "bounds": {"west": 150, "east": 156, "south": 10, "north": 16},
    "elevation": [-4000],
    "size_m": 15000,
    "points": [{"id": "east", "latitude": 13, "longitude": 155, "kind": "buoy"}],
}


# Elsewhere, and so deep and fine that three days on it take a minute or more.
POND: Json = {
    "name": "pond",
    "bounds": {"west": 100, "east": 100.04, "south": 0, "north": 0.04},
    "elevation": [-9000],
    "size_m": 120,
}


def quake(**changes: Any) -> Json:
    """An earthquake under SEA."""
    return {
        "latitude": 13,
        "longitude": 152.5,
        "depth_km": 20,
        "magnitude": 8.0,
        "mechanism": {"strike": 0, "dip": 20, "rake": 90},
        "duration_s": 2400,
    } | changes


def blocking_quake(magnitude: float) -> Json:
    """An actual earthquake under POND, which keeps all that is less urgent waiting."""
    fault = {"latitude": 0.02, "longitude": 100.02, "depth_km": 2, "strike": 0, "dip": 45}
    fault |= {"rake": 90, "length_km": 2, "width_km": 2, "slip_m": 5}
    return quake(latitude=0.02, longitude=100.02, magnitude=magnitude, mechanism=None) | {
        "faults": [fault],
        "duration_s": 72 * 3600,
    }


def training_quake(**changes: Any) -> Json:
    """A great earthquake on the trench of the built-in training region."""
    return {
        "latitude": 0,
        "longitude": 0.9,
        "depth_km": 20,
        "magnitude": 8.8,
        "mechanism": {"strike": 0, "dip": 15, "rake": 90},
        "mode": "exercise",
        "regions": ["training"],
        "duration_s": 3600,
    } | changes


def endless_quake(**changes: Any) -> Json:
    """The same, for so long that the run will still be going when a test has done with it."""
    return training_quake(duration_s=72 * 3600) | changes


def until(condition: Callable[[], T | None], what: str = "a condition") -> T:
    """Polls until the condition gives something true, and returns that."""
    deadline = time.monotonic() + PATIENCE_S
    pause_s = 0.005
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"gave up waiting for {what}")
        time.sleep(pause_s)
        pause_s = min(1.3 * pause_s, 0.1)
    return value


def run_program(name: str, *arguments: object, **options: Any) -> subprocess.CompletedProcess[str]:
    """Runs one of the programs to its end. The caller checks the exit status."""
    command = [str(BUILD / name), *map(str, arguments)]
    options.setdefault("env", ENVIRONMENT)
    return subprocess.run(
        command, capture_output=True, text=True, timeout=PATIENCE_S, check=False, **options
    )


def ctl(*arguments: object, **options: Any) -> subprocess.CompletedProcess[str]:
    return run_program("tsunamictl", *arguments, **options)


def under_mpirun(ranks: int, *arguments: object) -> list[str]:
    """The command for tsunamictl on so many ranks of one thread, all on this machine."""
    here = ["--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo"]
    # Open MPI does not free all that it takes.
    leaks = ["-x", f"ASAN_OPTIONS={os.environ.get('ASAN_OPTIONS', '')}:detect_leaks=0"]
    mpirun = ["mpirun", "--allow-run-as-root", "--oversubscribe", *here, *leaks, "-n", ranks]
    return list(map(str, [*mpirun, BUILD / "tsunamictl", *arguments, "--threads", 1]))


def build_mesh(region: str | Json, path: Path, *flags: str | Path) -> Path:
    """Meshes a built-in region, a region file or a region object."""
    if not isinstance(region, str):
        path.with_suffix(".json").write_text(json.dumps(region))
        region = str(path.with_suffix(".json"))
    result = ctl("mesh", region, "-o", path, *flags)
    if result.returncode:
        raise RuntimeError(result.stderr)
    return path


class Daemon:
    """A tsunamid whose state, configuration and log are in one folder."""

    def __init__(
        self,
        folder: Path,
        meshes: Sequence[Path] = (),
        *,
        config: str = "",
        threads: int = 1,
        environment: Mapping[str, str] | None = None,
    ) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self.state = folder / "state"
        self.config = folder / "tsunamid.conf"
        self.config.write_text(config)
        self.log_file = folder / "log"
        self.meshes = list(meshes)
        self.threads = threads
        self.environment = dict(environment or {})
        self.process: subprocess.Popen[bytes] | None = None
        self.url = ""
        self.session = requests.Session()
        self.session.trust_env = False

    @property
    def arguments(self) -> list[str]:
        meshes = [f"--mesh={mesh}" for mesh in self.meshes]
        places = [f"--config={self.config}", f"--state={self.state}", "--listen=127.0.0.1:0"]
        return [*places, *meshes, f"--threads={self.threads}"]

    @property
    def log(self) -> str:
        """What it has logged since it last started."""
        return self.log_file.read_text(errors="replace")

    @property
    def pid(self) -> int:
        assert self.process
        return self.process.pid

    def launch(self) -> None:
        """Starts the process without waiting for it."""
        with self.log_file.open("wb") as log:
            self.process = subprocess.Popen(
                [str(BUILD / "tsunamid"), *self.arguments],
                stderr=log,
                env=ENVIRONMENT | self.environment,
            )

    def start(self) -> "Daemon":
        self.launch()
        self.url = self.logged(r"listening on (\S+)\n")[1]
        return self

    def logged(self, pattern: str) -> re.Match[str]:
        """Waits for something to show in the log."""

        def search() -> re.Match[str] | None:
            assert self.process
            ended = self.process.poll() is not None
            found = re.search(pattern, self.log)
            assert found or not ended, f"the daemon has ended:\n{self.log}"
            return found

        return until(search, f"'{pattern}' in the log")

    def stop(self, how: signal.Signals = signal.SIGTERM) -> None:
        """Fails unless it ends as that signal should end it, which also shows sanitizers' finds."""
        process, self.process = self.process, None
        if not process:
            return
        process.send_signal(how)
        try:
            status = process.wait(PATIENCE_S)
        finally:
            process.kill()
            self.session.close()
        assert status == (-how if how == signal.SIGKILL else 0), f"exit {status}:\n{self.log}"

    def restart(self, how: signal.Signals = signal.SIGTERM) -> None:
        self.stop(how)
        self.start()

    def reload(self, config: str | None = None) -> bool:
        """Sends SIGHUP, and says whether the daemon took the new state."""
        if config is not None:
            self.config.write_text(config)
        outcome = "the configuration is reloaded|the reload failed"
        earlier = len(re.findall(outcome, self.log))
        os.kill(self.pid, signal.SIGHUP)
        later = until(lambda: re.findall(outcome, self.log)[earlier:], "the reload")
        return "failed" not in later[0]

    def __enter__(self) -> "Daemon":
        return self.start()

    def __exit__(self, *_: object) -> None:
        self.stop()

    def request(self, method: str, path: str, **options: Any) -> requests.Response:
        return self.session.request(method, self.url + path, timeout=PATIENCE_S, **options)

    def get(self, path: str, **options: Any) -> requests.Response:
        return self.request("GET", path, **options)

    def post(self, path: str, **options: Any) -> requests.Response:
        return self.request("POST", path, **options)

    def delete(self, path: str, **options: Any) -> requests.Response:
        return self.request("DELETE", path, **options)

    def json(self, path: str, **query: Any) -> Any:
        """The body of a GET that must succeed."""
        reply = self.get(path, params=query)
        assert reply.ok, f"{path}: {reply.status_code} {reply.text}"
        return reply.json()

    def submit(self, event: Json) -> Any:
        """Posts an event that must be accepted, and returns it as stored."""
        reply = self.post("/v1/events", json=event)
        assert reply.status_code == requests.codes.accepted, reply.text
        return reply.json()

    def wait_for(self, run: Json, condition: Callable[[Json], object]) -> Json:
        """The run, as it stands once it meets a condition."""

        def look() -> Json | None:
            now: Json = self.json(f"/v1/runs/{run['id']}")
            return now if condition(now) else None

        return until(look, f"run {run['id']}")

    def wait(self, run: Json) -> Json:
        """The run, once it has ended in any way."""
        return self.wait_for(run, lambda now: now["state"] not in ("queued", "running"))

    def forecast(self, event: Json) -> Json:
        """Submits an event that must make one run, and returns that run once it is done."""
        stored = self.submit(event)
        assert len(stored["runs"]) == 1, stored["assessment"]
        run = self.wait(stored["runs"][0])
        assert run["state"] == "done", run
        return run

    def points(self, run: Json) -> dict[str, Json]:
        return {point["id"]: point for point in self.json(f"/v1/runs/{run['id']}/points")["points"]}

    def zones(self, run: Json) -> dict[str, Json]:
        return {
            zone["name"]: zone for zone in self.json(f"/v1/runs/{run['id']}/inundation")["zones"]
        }

    def metrics(self) -> dict[str, float]:
        """Each sample of /metrics, by its name and labels as they are written."""
        lines = [line for line in self.get("/metrics").text.splitlines() if line[0] != "#"]
        return {line.rpartition(" ")[0]: float(line.rpartition(" ")[2]) for line in lines}

    def is_idle(self) -> bool:
        metrics = self.metrics()
        return metrics["tsunamid_queue_depth"] + metrics["tsunamid_runs_running"] == 0

    def checks(self) -> dict[str, Json]:
        return {check["name"]: check for check in self.get("/readyz").json()["checks"]}

    def connect(self) -> socket.socket:
        """A bare connection, for what a well-behaved client would not do."""
        return socket.create_connection(("127.0.0.1", int(self.url.rpartition(":")[2])), PATIENCE_S)

    def ctl(self, *arguments: object, **options: Any) -> subprocess.CompletedProcess[str]:
        """Runs a command of tsunamictl against this daemon."""
        return ctl(*arguments, "--url", self.url, **options)
