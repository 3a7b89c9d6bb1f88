"""tsunamictl run: scenarios as users write them, against linear theory in a channel."""

import json

import netCDF4
import numpy as np
import pytest
from service.harness import SEA, quake, run_program

CHANNEL = {
    "name": "channel",
    "coordinates": "cartesian",
    "bounds": {"west": 0, "east": 40000, "south": 0, "north": 1000},
    "elevation": [-100],
    "size_m": 250,
}
SPEED = np.sqrt(9.81 * 100)
X = np.arange(0, 40001, 100.0)
HUMP = 0.2 * np.exp(-(((X - 10000) / 2000) ** 2))
GAUGE = [{"id": "gauge", "x": 25000, "y": 500, "kind": "buoy"}]


@pytest.fixture
def run(tmp_path, mesh):
    """Runs a scenario in the channel, and gives a reader of its results or else its error."""

    def go(fails=False, **scenario):
        usual = {"region": str(mesh(CHANNEL)), "duration_s": 700, "points": GAUGE}
        (tmp_path / "s.json").write_text(json.dumps(usual | scenario))
        out = tmp_path / "new" / "out"
        done = run_program("tsunamictl", "run", tmp_path / "s.json", "-o", out, "--threads", 1)
        assert done.returncode == int(fails), done.stderr
        assert (out / "run.json").exists() != fails
        return done.stderr if fails else Output(out)

    return go


class Output:
    def __init__(self, folder):
        self.folder = folder
        self.run = json.loads((folder / "run.json").read_text())
        self.point = json.loads((folder / "points.json").read_text())["points"][-1]

    def table(self, name):
        return np.genfromtxt(self.folder / name, delimiter=",", names=True)


def write_xyz(path, values):
    rows = [(x, y, value) for y in (0, 1000) for x, value in zip(X, values, strict=True)]
    np.savetxt(path, rows)


def assert_crest(point, height_m, time_s):
    assert point["first_peak_m"] == pytest.approx(height_m, rel=0.03)
    assert point["first_peak_s"] == pytest.approx(time_s, abs=5)
    assert point["doubt"] is None


@pytest.mark.parametrize(
    "scheme",
    [
        {},
        {"flux": "fvcf", "gradient": "green_gauss", "limiter": "none", "time": "ssp_rk33"},
        {"flux": "hll", "local_steps": False, "skip_quiet": False},
    ],
)
def test_a_hump_with_the_right_velocity_goes_one_way(run, tmp_path, scheme):
    write_xyz(tmp_path / "eta.xyz", HUMP)
    write_xyz(tmp_path / "u.xyz", HUMP * SPEED / 100)
    out = run(initial={"surface": "eta.xyz", "u": "u.xyz", "v": 0}, scheme=scheme)
    assert_crest(out.point, 0.2, 15000 / SPEED)


def test_series_snapshots_and_energy_come_when_asked(run, tmp_path):
    write_xyz(tmp_path / "eta.xyz", HUMP)
    out = run(
        initial={"surface": "eta.xyz"},
        series_interval_s=7,
        snapshot_times_s=[0, 200],
        energy_interval_s=200,
    )
    assert out.table("series.csv")["time_s"] == pytest.approx(np.arange(0, 701, 7))
    energy = out.table("energy.csv")
    assert list(energy["time_s"]) == [0, 200, 400, 600, 700]
    whole_j = 0.5 * 1000 * 9.81 * 1000 * np.sum(HUMP**2) * 100
    assert energy["potential_j"][:2] == pytest.approx([whole_j, whole_j / 2], rel=0.02)
    assert energy["kinetic_j"][:2] == pytest.approx([0, whole_j / 2], rel=0.02)
    with netCDF4.Dataset(out.folder / "fields.nc") as fields:
        x, later = fields["mesh_face_x"][:], fields["surface_m"][1]
    halves = [np.interp(x + side * 200 * SPEED, X, HUMP / 2) for side in (-1, 1)]
    assert np.abs(later - sum(halves)).max() < 0.003


def test_a_level_boundary_sends_its_table_and_then_lets_waves_out(run, tmp_path):
    times = np.arange(0, 201, 2.0)
    levels = 0.1 * np.sin(np.pi * times / 200) ** 2
    np.savetxt(tmp_path / "wave.txt", np.c_[times, levels], header="t_s eta_m")
    west = {"type": "level", "series": "wave.txt", "then": "open"}
    out = run(boundaries={"west": west}, duration_s=3000, energy_interval_s=300)
    assert_crest(out.point, 0.1, 100 + 25000 / SPEED)
    assert out.point["travel_time_s"] == pytest.approx(25000 / SPEED, rel=0.02)
    kinetic_j = out.table("energy.csv")["kinetic_j"]
    assert kinetic_j[-1] < 1e-3 * kinetic_j[1]


def test_an_uplift_grid_acts_at_its_own_times(run, tmp_path):
    write_xyz(tmp_path / "up.xyz", HUMP)
    at_once = run(source={"uplift": "up.xyz"})
    assert_crest(at_once.point, 0.1, 15000 / SPEED)
    assert at_once.run["source"]["max_uplift_m"] == pytest.approx(0.2, rel=0.02)

    header = f"{len(X)} mx\n2 my\n2 mt\n0 xlower\n0 ylower\n100 t0\n100 dx\n1000 dy\n10 dt"
    np.savetxt(tmp_path / "up.tt3", [0 * X, 0 * X, HUMP, HUMP], header=header, comments="")
    assert_crest(run(source={"uplift": "up.tt3"}).point, 0.1, 105 + 15000 / SPEED)


def test_a_fault_on_the_plane_lifts_half_its_throw_each_way(run):
    """Beside a long vertical fault that breaks the surface, each wall takes half the slip."""
    fault = {"x": 20000, "y": 500, "depth_km": 0, "reference": "top_center", "strike": 0}
    fault |= {"dip": 90, "rake": 90, "length_km": 400, "width_km": 50, "slip_m": 1}
    source = run(source={"faults": [fault]}, duration_s=1).run["source"]
    assert source["max_uplift_m"] == pytest.approx(0.5, rel=0.1)
    assert source["max_subsidence_m"] == pytest.approx(0.5, rel=0.1)


def test_an_event_may_be_a_file_with_a_grid_beside_it(run, tmp_path, mesh):
    (tmp_path / "event").mkdir()
    nodes = [(x, y, 0.5) for y in (12, 13, 14) for x in (152, 153)]
    np.savetxt(tmp_path / "event" / "up.xyz", nodes)
    event = {"latitude": 13, "longitude": 152.5, "uplift": "up.xyz"}
    (tmp_path / "event" / "e.json").write_text(json.dumps(event))
    out = run(region=str(mesh(SEA)), event="event/e.json", points=None, duration_s=1500)
    assert out.run["source"]["magnitude"] is None
    assert out.point["travel_time_s"] == pytest.approx(162500 / np.sqrt(9.81 * 4000), rel=0.1)
    assert 0.1 < out.point["first_peak_m"] < 0.3


@pytest.mark.parametrize(
    ("scenario", "words"),
    [
        ({"duraton_s": 1}, 'did you mean "duration_s"'),
        ({"duration_s": None}, "duration_s is missing"),
        ({"scheme": {"flux": "roe"}}, "give one of: hllc, hll, fvcf"),
        ({"boundaries": {"left": {"type": "wall"}}}, "use one of: west, east, south, north"),
        ({"boundaries": {"west": {"type": "level"}}}, "west.series is missing"),
        ({"boundaries": {"west": {"type": "level", "series": "cm.txt"}}}, "seconds and metres"),
        ({"boundaries": {"west": {"type": "level", "series": [[1, 0], [0, 1]]}}}, "in order"),
        ({"initial": {"surface": "absent.asc"}}, "absent.asc"),
        ({"initial": {"surface": "far.xyz"}}, "no data on the mesh"),
        ({"source": {"uplift": "far.xyz"}}, "outside region channel"),
        ({"snapshot_times_s": [701]}, "from 0 to duration_s"),
        ({"event": quake()}, "is cartesian"),
    ],
)
def test_a_wrong_scenario_is_refused_with_its_cause(run, tmp_path, scenario, words):
    (tmp_path / "cm.txt").write_text("t (s),eta (cm)\n0,0\n1,5\n")
    np.savetxt(tmp_path / "far.xyz", [(x, y, 1) for y in (0, 10) for x in (-90, -80)])
    assert words in run(fails=True, **scenario)


def test_the_linear_equations_carry_the_same_wave(run, tmp_path):
    write_xyz(tmp_path / "hump.xyz", HUMP)
    linear = {"scheme": {"equations": "linear"}}
    out = run(initial={"surface": "hump.xyz"}, **linear)
    assert_crest(out.point, 0.1, 15000 / SPEED)
    assert out.point["max_speed_m_s"] is None
    assert "initial currents" in run(fails=True, initial={"u": 1}, **linear)
