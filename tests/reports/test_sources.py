"""Earthquakes and slip models as other programs write them."""

import pytest
from reports.running import HERE
from service.harness import quake


def post(daemon, path, name):
    return daemon.post(path, data=(HERE / name).read_bytes())


@pytest.fixture
def faults_of(daemon):
    def read(name, status=202):
        trial = daemon.submit(quake(latitude=38.3, longitude=142.6, mode="test"))["id"]
        reply = post(daemon, f"/v1/events/{trial}/source", name)
        assert reply.status_code == status, reply.text
        return daemon.json(f"/v1/events/{trial}")["faults"] if reply.ok else reply.json()["detail"]

    return read


def holds(found, **wanted):
    return {name: found.get(name) for name in wanted} == pytest.approx(wanted, abs=0.003)


def test_coulomb(faults_of):
    [fault] = faults_of("coulomb-inp/model.inp")
    assert holds(fault, length_km=100, width_km=50, strike=180, dip=30, rake=90, slip_m=3)
    assert holds(fault, reference="top_center", depth_km=5, latitude=38.3, longitude=142.829)


def test_easywave(faults_of):
    [fault] = faults_of("easywave-flt/model.flt")
    assert holds(fault, length_km=100, width_km=50, strike=195, dip=15, rake=90, slip_m=3)
    assert holds(fault, depth_km=20, latitude=38.3, longitude=142.6)


def test_a_marker_in_an_fsp_file_is_no_column(faults_of):
    assert faults_of("fsp-x-marker/marked.fsp") == faults_of("fsp-x-marker/control.fsp")


def test_sift(faults_of):
    assert "table" in faults_of("sift-unit-sources/source.txt", 422)
    assert faults_of("sift-unit-sources/table.csv")[0]["reference"] == "noaa_sift"


def test_tables_of_subfaults(faults_of):
    plain = faults_of("subfault-csv-conventions/headings.csv")
    assert plain[0]["slip_m"] == 1.5
    assert faults_of("subfault-csv-conventions/units-row.csv") == plain
    assert faults_of("subfault-csv-conventions/rupture-length.csv") == plain
    assert faults_of("subfault-csv-conventions/top-center.csv")[0]["reference"] == "top_center"


def test_neic_rows_are_moved_to_their_centres(faults_of):
    middle = faults_of("usgs-param-corner/model.param")[4]
    assert holds(middle, latitude=38.3, longitude=142.6)
    assert middle["depth_km"] == pytest.approx(20, abs=0.05)


@pytest.mark.parametrize("folder", ["multi-point-cmtsolution", "usgs-cmtsolution-axes"])
def test_many_point_sources_are_one_thrust(daemon, folder):
    [event] = post(daemon, "/v1/messages", f"{folder}/CMTSOLUTION").json()["events"]
    assert event["magnitude"] == pytest.approx(7.8, abs=0.01)
    plane = event["mechanism"]
    assert (plane["strike"], plane["dip"], plane["rake"]) == pytest.approx((195, 15, 90), abs=0.5)


def test_a_shallow_depth_in_quakeml_is_metres(daemon):
    [event] = post(daemon, "/v1/messages", "quakeml-shallow-depth/quakeml.xml").json()["events"]
    assert event["depth_km"] == 0.5


def test_the_usgs_csv_feed(daemon):
    [event] = post(daemon, "/v1/messages", "usgs-csv-feed/feed.csv").json()["events"]
    assert holds(event, id="us0000demo", magnitude=7.4, magnitude_type="mww", depth_km=20)
