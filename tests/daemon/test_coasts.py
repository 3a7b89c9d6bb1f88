"""tsunamictl relief and region, and regions with a base."""

import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import numpy as np
import pytest
from service.harness import ENVIRONMENT, SEA, build_mesh, ctl, quake

GRID = (Path(__file__).parents[1] / "reports/vertical-datum-ignored/wide.tif").read_bytes()


@pytest.fixture
def mirror():
    """Serves a small GeoTIFF under any name, and breaks off the first time."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            start = int(self.headers.get("Range", "bytes=0-")[6:-1])
            body = self.server.body
            self.server.asked.append((self.path.rpartition("/")[2], start))
            self.send_response(206 if start else 200)
            self.send_header("Content-Range", f"bytes {start}-{len(body) - 1}/{len(body)}")
            self.send_header("Content-Length", len(body) - start)
            self.end_headers()
            self.wfile.write(body[start : 100 if len(self.server.asked) == 1 else None])

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.body, server.asked = GRID, []
        threading.Thread(target=server.serve_forever).start()
        yield server
        server.shutdown()


def fetch(mirror, cache, *flags):
    url = f"http://127.0.0.1:{mirror.server_port}/data"
    return ctl(
        "relief", "fetch", "--url", url, *flags, env=ENVIRONMENT | {"XDG_CACHE_HOME": str(cache)}
    )


def test_a_download_resumes_and_takes_only_the_tiles_that_it_needs(mirror, tmp_path):
    assert fetch(mirror, tmp_path, "--at", "-14.9,179.8").returncode == 0
    assert [start for _, start in mirror.asked[:2]] == [0, 100]
    corners = {name.split("_")[4] for name, _ in mirror.asked}
    assert corners == {"N90W180", "N00E165", "N00W180", "S15E165", "S15W180"}
    assert {file.read_bytes() for file in (tmp_path / "tsunamid").iterdir()} == {GRID}
    asked = len(mirror.asked)
    assert "there already" in fetch(mirror, tmp_path).stdout
    assert len(mirror.asked) == asked


def test_what_is_no_grid_is_not_kept(mirror, tmp_path):
    mirror.body = b"<html>" + b"Please log in. " * 20
    done = fetch(mirror, tmp_path)
    assert done.returncode == 1
    assert "dropped" in done.stderr
    assert not list((tmp_path / "tsunamid").iterdir())


@pytest.mark.parametrize(
    ("at", "ocean"),
    [
        ("19.73,-155.06", "pacific"),
        ("8.95,-79.55", "pacific"),
        ("9.36,-79.9", "atlantic"),
        ("38.69,-9.42", "atlantic"),
        ("43.46,-3.79", "atlantic"),
        ("38.19,15.56", "mediterranean"),
        ("-0.95,100.35", "indian"),
        ("-29.87,31.05", "indian"),
        ("-16.8,179.99", "pacific"),
        ("69.65,18.96", "arctic"),
        ("64.49,-165.44", "arctic"),
        ("41.65,41.64", "mediterranean"),
        ("29.37,47.98", "indian"),
    ],
)
def test_a_coast_stands_on_the_ocean_that_it_faces(tmp_path, at, ocean):
    done = ctl("region", "port", "--at", at, "-o", tmp_path / "r.json")
    assert done.returncode == 0, done.stderr
    assert json.loads((tmp_path / "r.json").read_text())["base"] == ocean
    assert "relief fetch" in done.stdout


def test_a_place_far_inland_is_refused(tmp_path):
    done = ctl("region", "port", "--at", "47,90", "-o", tmp_path / "r.json")
    assert done.returncode == 1
    assert "no sea" in done.stderr


def test_zones_step_down_to_the_data_and_the_base_gives_the_rest(tmp_path, start_daemon):
    steps = np.arange(-0.03, 0.0301, 0.001)
    np.savetxt(
        tmp_path / "bay.xyz", [(154 + x, 13 + y, -3000 + 1e3 * x) for x in steps for y in steps]
    )
    layer = json.dumps({"file": str(tmp_path / "bay.xyz"), "positive": "up"})
    done = ctl("region", "bay", "--at", "13,154", "--elevation", layer, "-o", tmp_path / "r.json")
    assert done.returncode == 0, done.stderr
    region = json.loads((tmp_path / "r.json").read_text())
    sizes = [zone["size_m"]["coast"] for zone in region["zones"]]
    assert 55 < sizes[-1] <= 111
    assert max(np.divide(sizes[:-1], sizes[1:])) < 3.2

    (tmp_path / "bases").mkdir()
    (tmp_path / "bases/points.csv").write_text(
        "id,latitude,longitude,kind,amplification\neast,13,155,coast,2\nport,13,154,coast,2\n"
    )
    (tmp_path / "bases/sea.json").write_text(json.dumps(SEA | {"points": "points.csv"}))
    daemon = start_daemon(build_mesh(region | {"base": "bases/sea.json"}, tmp_path / "bay.nc"))
    assert daemon.json("/v1/regions")["regions"][0]["bounds"] == SEA["bounds"]
    points = daemon.points(daemon.forecast(quake(duration_s=1500)))
    assert set(points) == {"east", "port", "bay"}
    assert (points["east"]["amplification"], points["port"]["amplification"]) == (2, None)
    assert points["bay"]["depth_m"] == pytest.approx(3000, rel=0.01)
