"""Ranks that share a run give one process's results, to the bit."""

import json
import subprocess

import pytest
from service.harness import ENVIRONMENT, PATIENCE_S, SEA, ctl, quake, training_quake, under_mpirun

SCENARIOS = {
    # A moving bed, sleep, local steps and a flood; three batches, and the high member.
    "flood": {
        "region": "training",
        "event": training_quake(members=40, flood_high=True, duration_s=2400),
        "snapshot_times_s": [900],
        "energy_interval_s": 600,
    },
    "stages": {"region": SEA, "event": quake(), "scheme": {"time": "ssp_rk33"}},
}


def write(folder, mesh, scenario):
    path = folder / "scenario.json"
    path.write_text(json.dumps(scenario | {"region": str(mesh(scenario["region"]))}))
    return path


def run(ranks, *arguments):
    command = under_mpirun(ranks, "run", *arguments)
    return subprocess.run(
        command, env=ENVIRONMENT, capture_output=True, text=True, timeout=PATIENCE_S, check=False
    )


def untimed(pairs):
    return {name: value for name, value in pairs if not name.endswith(("wall_s", "ready_s"))}


def results(folder):
    files = {file.name: file.read_bytes() for file in folder.iterdir()}
    return files | {"run.json": json.loads(files["run.json"], object_pairs_hook=untimed)}


@pytest.fixture(scope="module", params=SCENARIOS)
def alone(request, tmp_path_factory, mesh):
    folder = tmp_path_factory.mktemp(request.param)
    scenario = write(folder, mesh, SCENARIOS[request.param])
    done = ctl("run", scenario, "-o", folder / "alone")
    assert done.returncode == 0, done.stderr
    return scenario, results(folder / "alone")


@pytest.mark.parametrize("ranks", [1, 2, pytest.param(5, marks=pytest.mark.slow)])
def test_every_file_is_that_of_one_process(alone, tmp_path, ranks):
    scenario, expected = alone
    done = run(ranks, scenario, "-o", tmp_path)
    assert done.returncode == 0, done.stderr
    assert (f"rank 0 of {ranks} sent" in done.stdout) == (ranks > 1)
    found = results(tmp_path)
    assert found["run.json"] == expected["run.json"]
    assert [name for name in expected if found[name] != expected[name]] == []


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"duration": 5}, "duration"),
        ({"scheme": {"gradient": "green_gauss"}}, "least_squares"),
        ({"event": quake(longitude=20)}, "outside region sea"),
    ],
)
def test_a_failure_is_named_once_and_leaves_no_result(tmp_path, mesh, changes, cause):
    scenario = write(tmp_path, mesh, {"region": SEA, "event": quake()} | changes)
    done = run(2, scenario, "-o", tmp_path / "out")
    [line] = [line for line in done.stderr.splitlines() if line.startswith("tsunamictl:")]
    assert cause in line
    assert done.returncode == 1
    assert not (tmp_path / "out/run.json").exists()
