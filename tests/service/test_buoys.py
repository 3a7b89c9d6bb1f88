"""Real earthquakes, posted to the daemon, against what the deep-ocean buoys recorded."""

import csv
import json
from statistics import mean

import pytest
from service import tohoku
from service.harness import ROOT, build_mesh

pytestmark = pytest.mark.slow


def recorded(folder):
    with (folder / "dart" / "buoys.csv").open() as file:
        return {row["id"]: row for row in csv.DictReader(file)}


def errors(point, record):
    """The first peak's relative error in height, and its error in minutes."""
    height = point["first_peak_m"] / float(record["first_peak_m"]) - 1
    minutes = (point["first_peak_s"] - float(record["first_peak_t_s"])) / 60
    print(f"{point['id']}: {point['first_peak_m']:.3f} m, {height:+.0%}, {minutes:+.1f} min")
    return abs(height), abs(minutes)


@pytest.fixture(scope="module")
def japan(shared_data, tmp_path_factory):
    folder = tmp_path_factory.mktemp("japan")
    relief = shared_data / "bathymetry/global/relief_90s.nc"
    rough = json.loads((ROOT / "scenarios/regions/japan.json").read_text()) | {
        "elevation": ["etopo5"],
        "size_m": {"deep": 18000, "coast": 7000},
        "points": str(ROOT / "scenarios/regions/japan.csv"),
    }
    return {
        "relief": build_mesh("japan", folder / "relief.nc", "--relief", relief),
        "etopo5": build_mesh(rough, folder / "etopo5.nc"),
    }


@pytest.mark.parametrize(("grid", "mean_error"), [("etopo5", 0.15), ("relief", 0.2)])
@pytest.mark.parametrize("changes", [{}, {"start_s": 0, "rise_s": 0}], ids=["timed", "at once"])
def test_tohoku_matches_its_four_near_buoys(
    shared_data, start_daemon, japan, changes, grid, mean_error
):
    faults = [fault | changes for fault in tohoku.subfaults(shared_data)]
    assert len(faults) == 190
    daemon = start_daemon(japan[grid], threads=2)

    run = daemon.forecast(tohoku.EPICENTRE | {"faults": faults, "duration_s": 6300})

    points, records = daemon.points(run), recorded(shared_data / "events" / "tohoku2011")
    found = [errors(points[buoy], records[buoy]) for buoy in ("21418", "21401", "21413", "21419")]
    assert max(height for height, _ in found) <= 0.35
    assert mean(height for height, _ in found) <= mean_error
    assert max(minutes for _, minutes in found) <= 5


def test_maule_matches_buoy_32412(shared_data, start_daemon):
    folder = shared_data / "events" / "maule2010"
    with (folder / "sources" / "usgs_single_fault.csv").open() as file:
        row = {name: float(value) for name, value in next(csv.DictReader(file)).items()}
    fault = {
        "reference": "top_center",
        "longitude": row.pop("lon_top_centre"),
        "latitude": row.pop("lat_top_centre"),
        "depth_km": row.pop("depth_top_km"),
    } | row
    daemon = start_daemon("chile", threads=2)

    run = daemon.forecast(
        {"latitude": -36.122, "longitude": -72.898, "faults": [fault], "duration_s": 14400}
    )

    height, minutes = errors(daemon.points(run)["32412"], recorded(folder)["32412"])
    assert height <= 0.30
    assert minutes <= 5
