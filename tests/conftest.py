"""Fixtures for every test of the real programs."""

import hashlib
import json
import os
from contextlib import ExitStack
from pathlib import Path

import pytest

pytest.register_assert_rewrite("service.harness")
from service.harness import ROOT, SEA, Daemon, build_mesh, training_quake  # noqa: E402


@pytest.fixture(scope="session")
def shared_data():
    """The folder of public data. Without it a test is skipped, or in CI fails."""
    folder = Path(os.environ.get("TSUNAMID_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"no data in {folder}")
    return folder


@pytest.fixture(scope="session")
def mesh(tmp_path_factory):
    """mesh("japan") or mesh({...}) is the file of a region's mesh, built once in a session.

    Meshes found in TSUNAMID_TEST_MESHES are used as they are, and new ones are left there.
    """
    folder = Path(os.environ.get("TSUNAMID_TEST_MESHES") or tmp_path_factory.mktemp("meshes"))

    def find(region):
        digest = hashlib.sha256(json.dumps(region).encode()).hexdigest()[:12]
        path = folder / f"{region if isinstance(region, str) else digest}.nc"
        return path if path.exists() else build_mesh(region, path)

    return find


@pytest.fixture
def start_daemon(tmp_path_factory, mesh):
    """start_daemon(REGION..., config="...") is a daemon of the test's own, by default on SEA."""
    with ExitStack() as running:

        def start(*regions, **options):
            meshes = [r if isinstance(r, Path) else mesh(r) for r in regions or [SEA]]
            own = Daemon(tmp_path_factory.mktemp("daemon"), meshes, **options)
            return running.enter_context(own)

        yield start


@pytest.fixture(scope="session")
def daemon(tmp_path_factory, mesh):
    """One daemon, on SEA and training, for all the tests that leave it running and idle."""
    with Daemon(tmp_path_factory.mktemp("shared"), [mesh(SEA), mesh("training")], threads=2) as one:
        yield one


@pytest.fixture(scope="session")
def flooded_run(daemon):
    """The finished run, on that daemon, of the earthquake that floods the training town."""
    return daemon.forecast(training_quake(id="great", time="2026-01-01T00:00:00Z"))
