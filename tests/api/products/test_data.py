"""Tables, shapes and fields, as independent readers see them."""

import csv
import io
import subprocess
from pathlib import Path

import numpy as np
import pytest
import shapely
import xugrid
from api.beach import HOSTILE_NAMES, beach_quake
from service.harness import quake
from shapely.geometry import shape
from ugrid_checks.check import check_dataset

KM_PER_DEGREE = 6371 * np.pi / 180
GEOJSON = [
    "points.geojson",
    "inundation.geojson",
    "travel_time.geojson?interval_s=300",
    "source.geojson",
]


def product(daemon, run, name):
    reply = daemon.get(f"/v1/runs/{run['id']}/{name}")
    assert reply.ok, reply.text
    return reply


def features(daemon, run, name):
    found = product(daemon, run, name).json()["features"]
    return [(feature["properties"], shape(feature["geometry"])) for feature in found]


@pytest.fixture(scope="module")
def fields_path(beach, beach_run, tmp_path_factory):
    path = tmp_path_factory.mktemp("fields") / "fields.nc"
    path.write_bytes(product(beach, beach_run, "fields.nc").content)
    return path


@pytest.fixture(scope="module")
def fields(fields_path):
    return xugrid.open_dataset(fields_path)


@pytest.mark.parametrize("name", GEOJSON)
def test_gdal_and_shapely_accept_the_geojson(beach, beach_run, tmp_path, name):
    reply = product(beach, beach_run, name)
    assert reply.headers["Content-Type"] == "application/geo+json"
    (tmp_path / "layer.geojson").write_bytes(reply.content)
    gdal = subprocess.run(["ogrinfo", "-al", tmp_path / "layer.geojson"], capture_output=True)
    shapes = [geometry for _, geometry in features(beach, beach_run, name)]
    assert (gdal.returncode, gdal.stderr) == (0, b"")
    assert gdal.stdout.count(b"OGRFeature") == len(shapes) > 0
    assert [shapely.is_valid_reason(s) for s in shapes] == ["Valid Geometry"] * len(shapes)


@pytest.mark.parametrize("name", GEOJSON[1:])
def test_shapes_are_split_at_180(beach, beach_run, name):
    parts = shapely.get_parts([geometry for _, geometry in features(beach, beach_run, name)])
    west, _, east, _ = shapely.bounds(parts).T
    assert (east - west).max() < 1.01, "a shape goes the wrong way round the world"
    assert (west.min(), east.max()) == (-180, 180)


def test_a_gauge_east_of_180_comes_back_in_the_west(start_daemon):
    bounds = {"west": 140, "east": 210, "south": 10, "north": 30}
    gauge = {"id": "hilo", "latitude": 20, "longitude": 203.5, "kind": "buoy"}
    daemon = start_daemon(
        {
            "name": "wide",
            "bounds": bounds,
            "elevation": [-4000],
            "size_m": 120000,
            "points": [gauge],
        }
    )
    run = daemon.forecast(quake(latitude=20, longitude=178, magnitude=9, duration_s=18000))
    assert daemon.points(run)["hilo"]["longitude"] == -156.5
    assert features(daemon, run, "points.geojson")[0][1].x == -156.5
    west, east = (
        daemon.json(f"/v1/runs/{run['id']}/at", latitude=20, longitude=x) for x in (-156.5, 203.5)
    )
    assert west == east
    assert west["max_height_m"] > 0.01


def count_uncut(polygons):
    west, _, east, _ = shapely.bounds(shapely.get_parts(polygons)).T
    return np.sum((west > -180) & ((east < 180) | (west > 180)))


def test_flood_polygons_are_the_flooded_cells_merged(beach, beach_run, fields):
    corners = fields.ugrid.grid.face_node_coordinates
    depth_m = fields["flow_depth_m"].values
    bands = features(beach, beach_run, "inundation.geojson")
    assert len(bands) >= 3
    for band, polygons in bands:
        cells = (depth_m >= band["from_depth_m"]) & (depth_m < (band["to_depth_m"] or np.inf))
        expected = shapely.union_all(shapely.polygons(corners[cells]))
        drawn = shapely.transform(polygons, lambda xy: np.c_[xy[:, 0] % 360, xy[:, 1]])
        drawn = shapely.union_all(shapely.get_parts(drawn))
        # Corners are snapped to 1e-7 degrees, and cells are 0.03 degrees across.
        assert drawn.symmetric_difference(expected).area < 1e-4 * expected.area
        assert band["area_km2"] == pytest.approx(expected.area * KM_PER_DEGREE**2, rel=1e-3)
        assert band["resolved"] is False
        assert count_uncut(polygons) == count_uncut(expected)
    flooded_km2 = beach.zones(beach_run)["beach"]["flooded_km2"]
    assert sum(band["area_km2"] for band, _ in bands) == pytest.approx(flooded_km2, rel=1e-5)


def test_the_towns_flood_is_resolved_and_holds_its_flooded_points(daemon, flooded_run):
    bands = features(daemon, flooded_run, "inundation.geojson")
    assert all(polygons.is_valid for _, polygons in bands)
    resolved = shapely.union_all([polygons for band, polygons in bands if band["resolved"]])
    points = daemon.points(flooded_run)
    for name, flooded in (("town", True), ("hill", False)):
        at = shapely.Point(points[name]["longitude"], points[name]["latitude"])
        assert resolved.intersects(at) == flooded


def test_contours_on_a_flat_sea_advance_at_the_long_wave_speed(daemon):
    run = daemon.forecast(quake(magnitude=7.5))
    east = shapely.LineString([(152.5, 13), (156, 13)])
    lines = features(daemon, run, "travel_time.geojson?interval_s=600")
    assert [band["travel_time_s"] for band, _ in lines[:2]] == [600, 1200]
    first, second = (line.intersection(east).x for _, line in lines[:2])
    apart_km = (second - first) * KM_PER_DEGREE * np.cos(np.radians(13))
    assert apart_km == pytest.approx(0.6 * np.sqrt(9.81 * 4000), rel=0.05)  # cells are 15 km


def test_contours_are_hourly_unless_asked_otherwise(start_daemon):
    bounds = {"west": 150, "east": 156, "south": 10, "north": 16}
    daemon = start_daemon({"name": "shelf", "bounds": bounds, "elevation": [-100], "size_m": 20000})
    lines = features(daemon, daemon.forecast(quake()), "travel_time.geojson")
    assert [band["travel_time_s"] for band, _ in lines[:3]] == [3600, 7200, 10800]


def test_an_upright_fault_is_drawn_as_its_trace(beach):
    event = beach_quake(duration_s=60)
    event["faults"][0] |= {"dip": 90, "width_km": 10}
    drawn = features(beach, beach.forecast(event), "source.geojson")
    assert all(geometry.is_valid and not geometry.is_empty for _, geometry in drawn)
    _, south, _, north = drawn[-1][1].bounds
    assert north - south < 0.01


def test_ugrid_checks_has_no_complaint(fields_path):
    findings = check_dataset(fields_path, print_summary=False).logger.report_statement_logrecords()
    assert [finding.getMessage() for finding in findings] == []


def test_the_fields_agree_with_the_values_at_a_place(beach, beach_run, fields):
    grid = fields.ugrid.grid
    flooded = np.nanargmax(fields["flow_depth_m"].values)
    for cell in (
        flooded,
        np.argmin(fields["elevation_m"].values),
        np.argmax(fields["elevation_m"].values),
    ):
        longitude, latitude = grid.centroids[cell]
        at = beach.json(f"/v1/runs/{beach_run['id']}/at", latitude=latitude, longitude=longitude)
        for name in ("elevation_m", "arrival_s", "max_height_m", "flow_depth_m", "max_speed_m_s"):
            stored = float(fields[name].values[cell])
            assert at[name] == (None if np.isnan(stored) else pytest.approx(stored, rel=1e-6))
    assert (at["status"], at["max_height_m"]) == ("dry", None)


def test_a_place_off_the_mesh_has_no_values(beach, beach_run):
    at = beach.json(f"/v1/runs/{beach_run['id']}/at", latitude=40, longitude=10)
    assert (at["status"], at["arrival_s"], at["max_height_m"]) == ("outside", None, None)
    refusal = beach.get(f"/v1/runs/{beach_run['id']}/at?latitude=40")
    assert (refusal.status_code, refusal.json()["detail"].split()[0]) == (422, "longitude")


def test_the_csv_matches_the_json_and_holds_no_formula(beach, beach_run):
    reply = product(beach, beach_run, "points.csv")
    rows = list(csv.DictReader(io.StringIO(reply.text)))
    points = list(beach.points(beach_run).values())
    script, formula, sql = HOSTILE_NAMES
    assert [row["name"] for row in rows] == [script, f"'{formula}", sql, "Pōhā", "buoy"]
    assert [float(row["max_height_m"]) for row in rows] == [p["max_height_m"] for p in points]
    assert (rows[3]["longitude"], rows[4]["coastal_height_m"]) == ("-179.5", "")


def test_the_series_table_matches_each_points_series(beach, beach_run):
    header, *rows = csv.reader(io.StringIO(product(beach, beach_run, "series.csv").text))
    assert header[:3] == ["time_s", HOSTILE_NAMES[0], f"'{HOSTILE_NAMES[1]}"]
    series = product(beach, beach_run, "points/east/series").json()
    table = np.array(rows, float)
    assert table[:, 0] == pytest.approx(series["time_s"])
    assert table[:, header.index("east")] == pytest.approx(series["surface_m"], rel=1e-6)


def test_hostile_names_reach_no_header_and_forge_no_log_line(beach, beach_run):
    for name in ("points", "points.csv", "cap.xml", "bulletin.txt", "fields.nc"):
        headers = str(product(beach, beach_run, name).headers)
        assert not any(hostile in headers for hostile in HOSTILE_NAMES)
    forged = beach.get(f"/v1/runs/{beach_run['id']}/points/x%0Aforged%20line/series")
    assert forged.status_code in (400, 404)
    assert "\nforged line" not in beach.log
    assert list(beach.points(beach_run))[:3] == HOSTILE_NAMES


@pytest.mark.slow
def test_a_large_table_of_series_is_streamed(start_daemon):
    daemon = start_daemon()
    points = [
        {"id": f"p{k}", "latitude": 13, "longitude": 152 + k / 5000, "kind": "buoy"}
        for k in range(5000)
    ]
    run = daemon.forecast(quake(points=points, duration_s=1000, members=0))

    def peak_mb():
        status = Path(f"/proc/{daemon.pid}/status").read_text()
        return int(status.split("VmHWM:")[1].split()[0]) / 1024

    before_mb = peak_mb()
    reply = daemon.get(f"/v1/runs/{run['id']}/series.csv")
    assert peak_mb() - before_mb < len(reply.content) / 2**20
    rows = [line.split(",") for line in reply.text.splitlines()]
    own = daemon.json(f"/v1/runs/{run['id']}/points/p4999/series")
    assert [float(row[0]) for row in rows[1:]] == own["time_s"]
    assert [float(row[-1]) for row in rows[1:]] == pytest.approx(own["surface_m"])
