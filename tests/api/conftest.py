import pytest
from api.beach import HOSTILE_NAMES, beach_quake, beach_region
from service.harness import Daemon


@pytest.fixture(scope="session")
def beach_mesh(tmp_path_factory, mesh):
    return mesh(beach_region(tmp_path_factory.mktemp("beach")))


@pytest.fixture(scope="session")
def beach(tmp_path_factory, beach_mesh):
    """A daemon on the beach across 180 degrees."""
    with Daemon(tmp_path_factory.mktemp("beach-daemon"), [beach_mesh]) as daemon:
        yield daemon


@pytest.fixture(scope="session")
def beach_run(beach):
    return beach.forecast(
        beach_quake(id="across", time="2026-03-01T23:50:00Z", place=" ".join(HOSTILE_NAMES))
    )
