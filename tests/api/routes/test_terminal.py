"""tsunamictl events, show and export."""

import json

from api.beach import beach_quake


def test_events_lists_each_with_its_level(beach, beach_run):
    beach.submit({"id": "uncovered", "latitude": 38, "longitude": 20, "magnitude": 8})
    rows = {line.split()[0]: line for line in beach.ctl("events", "-n", 100).stdout.splitlines()}
    assert "2026-03-01 23:50" in rows["across"]
    assert rows["across"].endswith(beach_run["level"])
    assert rows["uncovered"].endswith("not_covered")
    listed = beach.ctl("events", "--json", "--region", "beach", "-n", 100)
    assert json.loads(listed.stdout) == beach.json("/v1/events", region="beach", limit=100)


def test_show_prints_the_points_for_people_and_for_programs(beach, beach_run):
    points = beach.points(beach_run)
    line = next(x for x in beach.ctl("show", "across").stdout.splitlines() if "Pōhā" in x)
    assert f"{int(100 * points['east']['max_height_m']) / 100:.2f}" in line
    shown = json.loads(beach.ctl("show", "across", "--json").stdout)
    assert shown["runs"][0]["points"] == list(points.values())


def test_a_wrong_event_or_region_fails_and_names_it(beach, beach_run):
    for arguments in (["nothing"], ["across", "--region", "nothing"]):
        result = beach.ctl("show", *arguments)
        assert (result.returncode, result.stdout) == (1, "")
        assert '"nothing"' in result.stderr


def test_export_saves_what_the_routes_serve(beach, beach_run, tmp_path):
    result = beach.ctl("export", "across", "-o", tmp_path / "out", "--json")
    assert result.returncode == 0, result.stderr
    files = sorted(str(path) for path in tmp_path.rglob("*.*"))
    assert sorted(json.loads(result.stdout)["saved"]) == files
    for name in ("cap.xml", "fields.nc", "inundation.geojson", "points.csv"):
        served = beach.get(f"/v1/runs/{beach_run['id']}/{name}").content
        assert (tmp_path / "out/beach" / name).read_bytes() == served


def test_exporting_an_unfinished_run_fails_and_leaves_no_stale_map(
    start_daemon, beach_mesh, tmp_path
):
    daemon = start_daemon(beach_mesh)
    daemon.forecast(beach_quake(id="e", duration_s=60))
    assert daemon.ctl("export", "e", "-o", tmp_path).returncode == 0
    run = daemon.submit(beach_quake(id="e", duration_s=259200))["runs"][0]
    assert daemon.delete(f"/v1/runs/{run['id']}").ok
    result = daemon.ctl("export", "e", "-o", tmp_path)
    assert (result.returncode, "missing" in result.stderr) == (1, True)
    assert not (tmp_path / "beach/inundation.geojson").exists()
    assert json.loads((tmp_path / "beach/run.json").read_text())["state"] == "cancelled"
