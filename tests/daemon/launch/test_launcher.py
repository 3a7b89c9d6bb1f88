"""The daemon hands a region's runs to a launcher, and outlives it."""

import os
import signal
from contextlib import suppress
from pathlib import Path

import pytest
from service.harness import (
    SEA,
    endless_quake,
    quake,
    run_program,
    training_quake,
    under_mpirun,
    until,
)


def launcher(region, words, more=""):
    quoted = " ".join(f'"{word}"' for word in words)
    return f"[self_test]\ninterval_h = 0\n[launcher {region}]\ncommand = {quoted}\n{more}"


@pytest.fixture
def launching(start_daemon, mesh):
    words = under_mpirun(2, "solve", mesh("training"))
    return start_daemon("training", SEA, config=launcher("training", words))


def parents():
    """The parent of each process that is still alive."""
    found = {}
    for stat in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            state, parent = stat.read_text().rpartition(")")[2].split()[:2]
            if state != "Z":
                found[int(stat.parent.name)] = int(parent)
    return found


def start_endless(daemon):
    """A run that is under way, and the processes of its ranks."""
    run = daemon.submit(endless_quake(members=0))["runs"][0]
    run = daemon.wait_for(run, lambda now: now["simulated_s"] and now["simulated_s"] > 1500)
    family = parents()
    ranks = [pid for pid, parent in family.items() if family.get(parent) == daemon.pid]
    assert len(ranks) == 2
    return run, ranks


def have_ended(ranks):
    return not set(ranks) & set(parents())


def test_results_are_those_of_the_daemons_own_solver(launching, start_daemon):
    event = training_quake(
        id="a", time="2026-01-01T00:00:00Z", members=16, flood_high=True, duration_s=2400
    )
    plain = start_daemon("training")
    theirs, ours = launching.forecast(event), plain.forecast(event)
    assert launching.points(theirs) == plain.points(ours)
    assert launching.zones(theirs) == plain.zones(ours)
    assert launching.zones(theirs)["training"]["flooded_km2"] > 0
    assert theirs["cell_updates"] == ours["cell_updates"]
    at = "at?latitude=0&longitude=0.5"
    assert launching.json(f"/v1/runs/{theirs['id']}/{at}") == plain.json(
        f"/v1/runs/{ours['id']}/{at}"
    )


def test_partial_results_come_and_cancelling_ends_the_ranks(launching):
    run, ranks = start_endless(launching)
    assert run["state"] == "running"
    assert 0 < run["progress"] < 1
    assert max(point["max_height_m"] or 0 for point in launching.points(run).values()) > 1
    assert launching.zones(run)["training"]["coastal_height_m"] > 1

    launching.delete(f"/v1/runs/{run['id']}")

    until(lambda: have_ended(ranks), "the ranks to end")
    assert launching.wait(run)["state"] == "cancelled"


def test_a_lost_rank_fails_its_run_alone(launching):
    run, ranks = start_endless(launching)
    os.kill(ranks[1], signal.SIGKILL)

    failed = launching.wait(run)
    assert (failed["state"], failed["complete"]) == ("failed", False)
    assert "launcher of training" in failed["error"]
    assert "signal 9" in failed["error"]
    until(lambda: have_ended(ranks), "the other rank to end")
    launching.forecast(training_quake(duration_s=300, members=0))


def test_ranks_do_not_outlive_a_killed_daemon(launching):
    _, ranks = start_endless(launching)
    launching.stop(signal.SIGKILL)
    until(lambda: have_ended(ranks), "the ranks to end")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["no-such-launcher"], "No such file"),
        (["true"], "ended before its run did"),
        (["echo", "$(no shell)"], "ended before its run did"),
        (["sleep", "600"], "reported nothing for 0.5 s"),
        (None, "is not the mesh that the daemon has"),
    ],
)
def test_a_launcher_that_gives_nothing_is_no_calm_sea(start_daemon, mesh, words, cause):
    patience = "silence_s = 0.5" if words else ""
    words = words or under_mpirun(2, "solve", mesh("training"))
    daemon = start_daemon(config=launcher("sea", words, patience))
    failed = daemon.wait(daemon.submit(quake(members=0))["runs"][0])
    assert (failed["state"], failed["level"]) == ("failed", "undetermined")
    assert cause in failed["error"]


@pytest.mark.parametrize(
    ("section", "cause"),
    [
        ("[launcher sea]\nsilence_s = 5", "needs a command"),
        ('[launcher sea]\ncommand = mpirun "a', "quotes in pairs"),
        ("[launcher ocean]\ncommand = mpirun", "no region that is loaded"),
    ],
)
def test_a_wrong_section_is_refused(tmp_path, mesh, section, cause):
    (tmp_path / "c").write_text(section)
    done = run_program("tsunamid", "--check", "--config", tmp_path / "c", "--mesh", mesh(SEA))
    assert (done.returncode, cause in done.stderr) == (1, True)
