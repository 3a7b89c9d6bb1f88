"""Records of the sea correct a forecast, and broken ones never lower it."""

import csv
import json
import time
from datetime import UTC, datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import numpy as np
import pytest
from service.harness import build_mesh, ctl, quake, run_program, until

ORIGIN = "2020-03-01T00:00:00Z"
ORIGIN_S = datetime.fromisoformat(ORIGIN).timestamp()
STATIONS = {
    "a": (13, 158.5, "buoy"),
    "b": (16, 158, "buoy"),
    "c": (10, 159, "buoy"),
    "port": (13, 159.9, "coast"),
}
POINTS = [
    {"id": k, "latitude": y, "longitude": x, "kind": kind} for k, (y, x, kind) in STATIONS.items()
]
TIMES_S = np.r_[np.arange(-172800, 0, 900), np.arange(0, 5400, 60)]


def reported(magnitude, **changes):
    return (
        quake(id="q", time=ORIGIN, mode="exercise", magnitude=magnitude, duration_s=5400) | changes
    )


@pytest.fixture(scope="module")
def ocean(tmp_path_factory):
    ring = [[159.5, 12], [160, 12], [160, 14], [159.5, 14], [159.5, 12]]
    shape = {"type": "Polygon", "coordinates": [ring]}
    area = {"type": "Feature", "properties": {"id": "bank", "name": "Bank"}, "geometry": shape}
    region = {
        "name": "ocean",
        "bounds": {"west": 149, "east": 160, "south": 7, "north": 19},
        "elevation": [-4000],
        "size_m": 15000,
        "points": POINTS,
        "areas": {"type": "FeatureCollection", "features": [area]},
    }
    return build_mesh(region, tmp_path_factory.mktemp("ocean") / "ocean.nc")


@pytest.fixture(scope="module")
def waves(ocean):
    """Each station's wave from the flood solver, for an Mw 8.4 that lies north of its epicentre."""
    event = reported(8.4, centroid={"latitude": 13.5, "longitude": 152.5, "depth_km": 20})
    (ocean.parent / "s.json").write_text(json.dumps({"region": str(ocean), "event": event}))
    assert ctl("run", ocean.parent / "s.json", "-o", ocean.parent).returncode == 0
    table = np.genfromtxt(ocean.parent / "series.csv", delimiter=",", names=True)
    return {
        k: np.interp(TIMES_S, table["time_s"], np.nan_to_num(table[k]), left=0) for k in STATIONS
    }


def dart(wave_m, tide_m=0.5):
    level_m = 4000 + wave_m + tide_m * (np.sin(TIMES_S / 7116) + 0.6 * np.cos(TIMES_S / 13713))
    stamps = [
        datetime.fromtimestamp(ORIGIN_S + t, UTC).strftime("%Y %m %d %H %M %S") for t in TIMES_S
    ]
    return "".join(
        f"{stamp} 2 {z:.3f}\n" for stamp, z in reversed(list(zip(stamps, level_m, strict=True)))
    )


def send(daemon, station, text, mode="exercise"):
    reply = daemon.post("/v1/observations", params={"station": station, "mode": mode}, data=text)
    assert reply.status_code == 202, reply.text
    return reply.json()


def examined(daemon, count):
    def look():
        stations = daemon.json("/v1/events/q/observations")["stations"]
        done = len(stations) == count and not any("examined" in s["reason"] for s in stations)
        return done and {s["id"]: s for s in stations}

    return until(look)


def newest_run(daemon):
    return daemon.wait(daemon.json("/v1/events/q")["runs"][0])


def test_buoys_raise_a_low_first_magnitude_and_the_correction_stands(start_daemon, ocean, waves):
    daemon = start_daemon(ocean)
    first = daemon.forecast(
        reported(8.0, mechanism={"strike": 0, "dip": 20, "rake": 90}, magnitude_type="mwp")
    )
    assert first["source"]["corrected_by"] == []
    for station in "ab":
        assert send(daemon, station, dart(waves[station]))["new"] == len(TIMES_S)
    stations = examined(daemon, 2)
    assert stations["a"]["first_peak_m"] == pytest.approx(waves["a"].max(), abs=0.02)
    run = newest_run(daemon)
    assert sorted(run["source"]["corrected_by"]) == ["a", "b"]
    assert run["source"]["magnitude"] == pytest.approx(8.4, abs=0.15)
    before, after = daemon.points(first)["c"], daemon.points(run)["c"]
    assert after["first_peak_m"] == pytest.approx(waves["c"].max(), rel=0.3)
    assert (
        after["range_m"]["high"] / after["range_m"]["low"]
        < before["range_m"]["high"] / before["range_m"]["low"]
    )

    daemon.restart()
    assert send(daemon, "a", dart(waves["a"]))["new"] == 0
    from_two = daemon.submit(reported(8.1))["correction"]
    assert 0 < from_two["magnitude_sigma"] < 0.1
    assert newest_run(daemon)["source"]["magnitude"] == pytest.approx(8.4, abs=0.15)

    daemon.submit(reported(8.1, excluded_stations=["b"]))
    until(
        lambda: (
            newest_run(daemon)["source"] and newest_run(daemon)["source"]["corrected_by"] == ["a"]
        )
    )
    from_one = daemon.json("/v1/events/q")["correction"]
    assert from_one["balance_sigma"] > from_two["balance_sigma"]
    assert "correction" not in daemon.submit(reported(8.1, correct_from_sea=False))
    until(lambda: not any(s["used"] for s in examined(daemon, 2).values()))
    assert newest_run(daemon)["source"]["magnitude"] == 8.1


BROKEN = {
    "flat": lambda wave: dart(0 * wave, 0),
    "quiet": lambda wave: dart(0 * wave),
    "stuck": lambda wave: dart(
        np.where(
            TIMES_S > 0, 0.3 - 0.5 * (np.sin(TIMES_S / 7116) + 0.6 * np.cos(TIMES_S / 13713)), 0
        )
    ),
    "drifting": lambda wave: dart(np.maximum(TIMES_S, 0) * 1e-4),
    "spike": lambda wave: dart(np.where(TIMES_S == 3300, 0.2, 0)),
    "another earthquake": lambda wave: dart(0.15 * wave),
    "wrong position": lambda wave: dart(0.5 * np.roll(wave, -35) * (TIMES_S > 0)),
}


@pytest.mark.parametrize("fault", BROKEN)
def test_a_broken_record_lowers_nothing(start_daemon, ocean, waves, fault):
    daemon = start_daemon(ocean)
    daemon.forecast(reported(8.4, members=0))
    send(daemon, "a", BROKEN[fault](waves["a"]))
    station = examined(daemon, 1)["a"]
    assert not station["used"]
    assert station["reason"]
    assert daemon.json("/v1/events/q")["revision"] == 1


def test_samples_serve_only_events_of_their_mode(start_daemon, ocean, waves):
    daemon = start_daemon(ocean)
    daemon.forecast(reported(8.0, mode="actual", members=0))
    send(daemon, "a", dart(waves["a"]))
    assert daemon.json("/v1/events/q/observations")["stations"] == []


def test_a_tide_gauge_raises_its_area(start_daemon, ocean, waves):
    daemon = start_daemon(ocean)
    run = daemon.forecast(reported(7.0, members=0, duration_s=20000))
    assert daemon.json(f"/v1/runs/{run['id']}/areas")["areas"][0]["level"] == "no_threat"
    send(daemon, "port", dart(1.5 * waves["port"] / waves["port"].max()))
    examined(daemon, 1)
    [bank] = daemon.json(f"/v1/runs/{run['id']}/areas")["areas"]
    assert bank["level"] == newest_run(daemon)["level"] == "1_to_3_m"
    assert bank["observed_m"] == pytest.approx(1.5, abs=0.05)
    assert "OBSERVED" in daemon.get("/v1/events/q/bulletin.txt").text


@pytest.mark.parametrize(
    "text",
    [
        '[{"slevel":1.5,"stime":"2020-03-01 00:00:00","sensor":"rad"},'
        '{"slevel":12,"stime":"2020-03-01 00:01:00","sensor":"bat"}]',
        '{"data":[{"t":"2020-03-01 00:00","v":"1.5"},{"t":"2020-03-01 00:06","v":""}]}',
        "Date Time, Water Level, Sigma\n2020-03-01 00:00,1.5,0.01\n2020-03-01 00:06,,\n",
        "time,level_m\n2020-03-01T09:00:00+09:00,1.5\n2020-03-01T00:00:00Z,1.5\n",
        "#YY MM DD hh mm ss T HEIGHT\n2020 03 01 00 15 00 1 9999.000\n"
        "2020 03 01 00 00 00 1 4000.100\n2020 02 29 23 45 00 1 40",
    ],
)
def test_each_format_gives_its_one_sound_sample(daemon, text):
    assert send(daemon, "east", text, "test")["samples"] == 1


@pytest.mark.parametrize(
    ("query", "text", "cause"),
    [
        ("station=nowhere", "time,level_m\n2020-03-01T00:00Z,1\n", "latitude"),
        ("station=east", "time,level_m\n2999-03-01T00:00Z,1\n", "future"),
        ("station=east", '[{"error":"code not found"}]', "code not found"),
        ("station=east", "time,level_m\nnoon,1\n", "line 2"),
        ("station=x&latitude=1", "", "together"),
    ],
)
def test_a_bad_record_is_refused_by_its_cause(daemon, query, text, cause):
    reply = daemon.post(f"/v1/observations?{query}", data=text)
    assert reply.status_code in (400, 422)
    assert cause in reply.json()["detail"]


def test_stations_are_polled_quickly_only_while_an_event_is_open(start_daemon):
    asked = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_response(200)
            self.end_headers()
            self.wfile.write(f"time,level_m\n{datetime.now(UTC).isoformat()},1\n".encode())

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as service:
        Thread(target=service.serve_forever).start()
        try:
            url = f"http://127.0.0.1:{service.server_port}/east"
            daemon = start_daemon(config=f"[station east]\nurl = {url}\nevent_interval_s = 0.1\n")
            until(lambda: asked)
            time.sleep(0.6)
            assert len(asked) == 1
            daemon.submit(quake(id="q"))
            until(lambda: len(asked) > 3)
            assert examined(daemon, 1)["east"]["used"] is False
            daemon.stop()
        finally:
            service.shutdown()


def test_a_service_that_might_answer_in_feet_is_refused(tmp_path):
    config = tmp_path / "tsunamid.conf"
    config.write_text("[station a]\nurl = http://127.0.0.1/datagetter?units=english&time_zone=gmt")
    result = run_program("tsunamid", "--check", "--config", config)
    assert result.returncode != 0
    assert "units=metric" in result.stderr


@pytest.mark.parametrize("buoy", ["21418", "21401", "21413", "21419"])
def test_a_real_first_peak_is_known_ten_minutes_after_it(tmp_path, mesh, shared_data, buoy):
    folder = shared_data / "hindcast/tohoku2011"
    [row] = [
        r
        for r in csv.DictReader((folder / "buoys.csv").read_text().splitlines())
        if r["id"] == buoy
    ]
    place = {"latitude": float(row["latitude"]), "longitude": float(row["longitude"])}
    scenario = {
        "region": str(mesh("japan")),
        "event": json.loads((folder / "event.json").read_text()) | {"correct_from_sea": False},
        "duration_s": 1,
        "observations": [place | {"id": buoy, "file": str(folder / f"dart/{buoy}.txt")}],
        "observed_until_s": float(row["first_peak_s"]) + 600,
    }
    (tmp_path / "s.json").write_text(json.dumps(scenario))
    assert ctl("run", tmp_path / "s.json", "-o", tmp_path).returncode == 0
    [seen] = json.loads((tmp_path / "observations.json").read_text())["stations"]
    assert seen["first_peak_m"] == pytest.approx(float(row["first_peak_m"]), abs=0.02, rel=0.05)


def test_a_gauge_is_calm_after_two_unbroken_hours_under_the_first_level(start_daemon, ocean):
    daemon = start_daemon(ocean)
    daemon.forecast(reported(7.0, members=0))

    def calm_for_s(first_s, last_s):
        times_s = np.arange(first_s, last_s + 1, 60)
        wave_m = 0.8 * np.sin((times_s - 4200) / 200) * (times_s > 4200) * (times_s < 6000)
        rows = [
            f"{datetime.fromtimestamp(ORIGIN_S + t, UTC).isoformat()},{z:.3f}\n"
            for t, z in zip(times_s, wave_m + 0.5 * np.sin(times_s / 7116), strict=True)
        ]
        send(daemon, "port", "time,level_m\n" + "".join(rows))
        until(lambda: examined(daemon, 1)["port"]["series"]["time_s"][-1] == last_s)
        port = examined(daemon, 1)["port"]
        assert port["calm"] == (port["calm_for_s"] >= 7200)
        return port["calm_for_s"]

    assert calm_for_s(-90000, 12000) == pytest.approx(6000, abs=120)
    assert calm_for_s(12000, 15000) == pytest.approx(9000, abs=120)
    assert calm_for_s(18000, 18600) == 600


@pytest.fixture
def past(tmp_path, waves):
    """A catalogue of the one earthquake, with the raw records of its buoys."""
    folder = tmp_path / "past/made"
    (folder / "records").mkdir(parents=True)
    (folder / "event.json").write_text(json.dumps(reported(8.4, mode="actual")))
    rows = ["id,latitude,longitude,max_amplitude_m,first_peak_m,first_peak_s"]
    for k in "abc":
        (folder / f"records/{k}.txt").write_text(dart(waves[k]))
        peak = waves[k].max()
        rows.append(
            f"{k},{STATIONS[k][0]},{STATIONS[k][1]},{peak},{peak},{TIMES_S[waves[k].argmax()]}"
        )
    (folder / "buoys.csv").write_text("\n".join(rows))
    return folder


@pytest.mark.parametrize(("cut", "magnitude"), [([], 8.4), (["--observed-until=600"], None)])
def test_a_hindcast_is_corrected_by_what_it_had_and_scored_on_the_rest(
    past, ocean, tmp_path, cut, magnitude
):
    flags = ["--members=0", "--magnitude-offset=-0.4", "--observations=2", *cut]
    done = ctl("hindcast", past.parent, "--mesh", ocean, "-o", tmp_path / "out", *flags)
    assert done.returncode == 0, done.stderr
    [event] = json.loads((tmp_path / "out/scores.json").read_text())["events"]
    assert event["corrected_magnitude"] == (magnitude and pytest.approx(magnitude, abs=0.15))
    assert event["buoys"]["all"]["records"] == 1


def test_a_replay_is_an_exercise_of_its_own_and_can_be_played_again(start_daemon, ocean, past):
    daemon = start_daemon(ocean, config="[daemon]\nmembers = 0\n")
    daemon.forecast(reported(8.4, mode="actual"))
    (past / "messages").mkdir()
    (past / "messages/120.json").write_text(json.dumps(reported(7.8)))
    (past / "messages/600-agency.txt").write_text(
        "#EventID|Time|Latitude|Longitude|Depth/km|Author|Catalog|Contributor|ContributorID|"
        "MagType|Magnitude|MagAuthor|EventLocationName\n"
        f"q|{ORIGIN}|{quake()['latitude']}|{quake()['longitude']}|20|us|us|us|q|mwp|8.0|us|Bank\n"
    )

    def play(name, minutes):
        done = ctl(
            "replay",
            past,
            "--url",
            daemon.url,
            "--speed=20000",
            f"--minutes={minutes}",
            f"--id={name}",
        )
        return done.returncode, done.stderr

    assert play("drill", 90) == (0, "")
    event = until(lambda: (e := daemon.json("/v1/events/drill")).get("correction") and e)
    assert (event["mode"], event["magnitude"]) == ("exercise", 8.0)
    assert daemon.json("/v1/events/drill/revisions/1")["magnitude"] == 7.8
    assert "another --id" in play("q", 90)[1]
    assert daemon.json("/v1/events/q")["revision"] == 1

    assert "600-agency.txt" in play("again", 5)[1]
    until(lambda: "due" in daemon.json("/v1/events/again/observations")["stations"][0]["reason"])
