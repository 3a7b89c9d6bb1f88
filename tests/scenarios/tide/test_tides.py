"""A run floods at the tide that the wave finds, and a point adds the two."""

import json

import pytest
from service.harness import ROOT, build_mesh, ctl, training_quake

# S2 alone, without a lag, is high at midnight and noon in Greenwich.
STATION = {
    "name": "Quay",
    "latitude": 0,
    "longitude": 1.66,
    "datums": {"MSL": 2, "MHW": 2.5},
    "harmonic_constituents": [{"name": "S2", "amplitude": 1, "phase": 0}],
}


def training(**changes):
    region = json.loads((ROOT / "scenarios/regions/training.json").read_text())
    points = [
        {"id": "quay", "latitude": 0, "longitude": 1.66},
        {"id": "far", "latitude": 2, "longitude": 1.6},
    ]
    return region | {"points": points} | changes


@pytest.fixture(scope="module")
def tidal(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tidal")
    (folder / "stations").mkdir()
    (folder / "stations/quay.json").write_text(json.dumps(STATION))
    (folder / "stations/creek.json").write_text('{"name": "Creek", "offsets": {}}')
    return build_mesh(training(tides="stations"), folder / "tidal.nc")


@pytest.mark.slow
def test_a_zone_floods_at_the_tide_of_the_waves_arrival(start_daemon, tidal):
    daemon = start_daemon(tidal)
    high, low, given = (
        daemon.forecast(training_quake(time=f"2020-03-01T{clock}Z", members=0, **more))
        for clock, more in (("11:40", {}), ("17:40", {}), ("11:40", {"tide_m": 0}))
    )
    assert [run["tide_m"] for run in (high, low, given)] == pytest.approx([1, -1, 0], abs=0.03)
    assert "predicted at Quay" in " ".join(high["source"]["assumptions"])
    assert "as given" in " ".join(given["source"]["assumptions"])
    flooded = [daemon.zones(run)["town"]["flooded_km2"] for run in (low, given, high)]
    assert flooded[0] < flooded[1] < flooded[2]

    points = daemon.points(given)
    quay, tide = points["quay"], points["quay"]["tide"]
    assert points["far"]["tide"] is None
    assert tide["at_crest_m"] == pytest.approx(1, abs=0.07)
    assert tide["highest_total_m"] == pytest.approx(quay["coastal_height_m"] + 1, abs=0.07)
    assert quay["max_speed_kn"] == pytest.approx(1.94384 * quay["max_speed_m_s"], rel=1e-3)


def test_the_tide_is_taken_above_the_meshs_own_datum(tmp_path):
    region = training(tides=STATION, datum="mean high water")
    event = training_quake(time="2020-03-01T11:40Z", duration_s=1)
    (tmp_path / "s.json").write_text(json.dumps({"region": region, "event": event}))
    assert ctl("run", tmp_path / "s.json", "-o", tmp_path).returncode == 0
    assert json.loads((tmp_path / "run.json").read_text())["tide_m"] == pytest.approx(0.5, abs=0.03)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"harmonic_constituents": [["M2", 71.6, 211]]}, "metres"),
        ({"harmonic_constituents": [["M2", "0.7", 211]]}, "number 1"),
        ({"latitude": None}, "latitude"),
    ],
)
def test_a_bad_station_is_refused_by_its_cause(tmp_path, change, cause):
    (tmp_path / "r.json").write_text(json.dumps(training(tides=STATION | change)))
    done = ctl("mesh", tmp_path / "r.json", "-o", tmp_path / "r.nc")
    assert done.returncode == 1
    assert cause in done.stderr
