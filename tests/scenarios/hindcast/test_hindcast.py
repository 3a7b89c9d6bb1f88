"""tsunamictl hindcast: its arithmetic on made records, and a small part of the real catalogue."""

import csv
import json
from xml.etree import ElementTree

import numpy as np
import pytest
from service.harness import build_mesh, ctl, quake

GAUGES = {f"g{k}": (11.5 + 0.5 * k, 155.4) for k in range(7)}


@pytest.fixture(scope="module")
def strand(tmp_path_factory):
    folder = tmp_path_factory.mktemp("strand")
    xs = np.arange(149.9, 156.2, 0.1)
    np.savetxt(
        folder / "bed.xyz", [(x, y, -3000 if x < 155.45 else 200) for x in xs for y in (9, 17)]
    )
    bounds = {"west": 150, "east": 156, "south": 10, "north": 16}
    region = {"name": "strand", "bounds": bounds, "elevation": ["bed.xyz"], "size_m": 20000}
    return build_mesh(region, folder / "strand.nc")


def write_event(folder, event, records):
    """records are (height, arrival) by gauge."""
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "event.json").write_text(json.dumps(event | {"duration_s": 4000}))
    rows = [
        f"{name},{GAUGES[name][0]},{GAUGES[name][1]},{h},{t}" for name, (h, t) in records.items()
    ]
    heading = "name,latitude,longitude,max_amplitude_m,arrival_s"
    (folder / "coast.csv").write_text("\n".join([heading, *rows]))


def hindcast(catalogue, mesh, out, *flags):
    done = ctl("hindcast", catalogue, "--mesh", mesh, "-o", out, *flags)
    assert done.returncode == 0, done.stderr
    with (out / "records.csv").open(newline="") as file:
        return (
            json.loads((out / "scores.json").read_text()),
            list(csv.DictReader(file)),
            done.stdout,
        )


def test_scores_follow_from_the_records_and_a_kept_run_is_scored_again(tmp_path, strand):
    past, out = tmp_path / "past", tmp_path / "out"
    write_event(past / "one", quake(magnitude=8.4), dict.fromkeys(GAUGES, (1, "")))
    write_event(past / "elsewhere", quake(longitude=20), dict.fromkeys(GAUGES, (1, "")))
    _, rows, said = hindcast(past, strand, out)
    assert "1 were run" in said

    ratios = np.array([0.4, 0.6, 0.8, 1, 1.5, 1.9, 2.5])
    leads_s = [-900, -300, 0, 60, 120, 200, 700]
    records = {
        row["name"]: (float(row["built_in_m"]) / ratio, float(row["arrival_s"]) + lead_s)
        for row, ratio, lead_s in zip(rows, ratios, leads_s, strict=True)
    }
    write_event(past / "one", quake(magnitude=8.4), records)
    scores, _, said = hindcast(past, strand, out)
    assert "0 were run, and 1 kept" in said
    score = scores["all"]["coast"]["built_in"]["all"]
    assert score["bias"] == pytest.approx(np.exp(np.log(ratios).mean()), rel=1e-3)
    assert score["scatter"] == pytest.approx(np.exp(np.log(ratios).std()), rel=1e-3)
    assert score["within_factor_2"] == pytest.approx(5 / 7)
    assert score["arrival_error_s"] == pytest.approx(200, abs=1)
    assert score["late_share"] == pytest.approx(1 / 7)
    assert [event["id"] for event in scores["not_run"]] == ["elsewhere"]
    inside = [
        float(r["range_low_m"]) <= records[r["name"]][0] <= float(r["range_high_m"]) for r in rows
    ]
    ranges = json.loads((out / "ranges.json").read_text())["all"]["coast"]
    assert ranges["inside"] == pytest.approx(np.mean(inside))
    for plot in ("heights.svg", "tradeoff.svg", "reliability.svg"):
        assert ElementTree.parse(out / plot).getroot().tag.endswith("svg")

    write_event(past / "one", quake(magnitude=8.2), records)
    assert "1 were run" in hindcast(past, strand, out)[2]
    (out / "runs/one.run").write_bytes((out / "runs/one.run").read_bytes()[:-9])
    assert "1 were run" in hindcast(past, strand, out)[2]


def test_a_harbour_that_always_rings_is_given_its_factor_by_the_other_events(tmp_path, strand):
    past, out = tmp_path / "past", tmp_path / "out"
    events = {f"e{k}": quake(magnitude=7.8 + 0.1 * k) for k in range(6)}
    for name, event in events.items():
        write_event(past / name, event, dict.fromkeys(GAUGES, (1, "")))
    rows = hindcast(past, strand, out)[1]
    for name, event in events.items():
        factor = {"g2": 3, "g4": 1 / 3} | ({"g6": 50} if name == "e0" else {})
        heights = {r["name"]: float(r["built_in_m"]) for r in rows if r["event"] == name}
        write_event(past / name, event, {g: (h * factor.get(g, 1), "") for g, h in heights.items()})
    rows = hindcast(past, strand, out)[1]
    with (out / "amplification.csv").open(newline="") as file:
        proposed = {row["name"]: float(row["amplification"]) for row in csv.DictReader(file)}
    assert 2.2 < proposed["g2"] < 3
    assert 1 / 3 < proposed["g4"] < 0.45
    [freak] = [row for row in rows if (row["event"], row["name"]) == ("e0", "g6")]
    assert float(freak["learnt_m"]) == pytest.approx(float(freak["built_in_m"]), rel=0.01)


@pytest.mark.parametrize(("height", "cause"), [("tall", "line 2"), (-1, "0 or more")])
def test_a_bad_record_is_refused_with_its_place(tmp_path, strand, height, cause):
    write_event(tmp_path / "past/one", quake(), {"g0": (height, "")})
    done = ctl("hindcast", tmp_path / "past", "--mesh", strand, "-o", tmp_path / "out")
    assert done.returncode == 1
    assert "one/coast.csv" in done.stderr
    assert cause in done.stderr


def test_real_tsunamis_south_of_honshu_meet_the_limits_for_the_whole_catalogue(
    tmp_path, shared_data
):
    region = {
        "name": "nankai",
        "bounds": {"west": 131, "east": 142, "south": 30, "north": 36},
        "elevation": [str(shared_data / "bathymetry/global/relief_90s.nc")],
        "size_m": {"deep": 25000, "coast": 6000},
    }
    mesh = build_mesh(region, tmp_path / "nankai.nc")
    flags = ("--event", "kii2004a", "--event", "kii2004b")
    scores = hindcast(shared_data / "hindcast", mesh, tmp_path / "out", *flags)[0]
    score = scores["all"]["coast"]["built_in"]["all"]
    assert score["scored"] >= 20
    assert score["within_factor_2"] >= 0.7
    assert score["without_arrival"] == 0
    assert json.loads((tmp_path / "out/ranges.json").read_text())["all"]["coast"]["inside"] >= 0.8
