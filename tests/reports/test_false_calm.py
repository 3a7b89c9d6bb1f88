"""Water that a mesh lacks or cannot resolve never makes a calm sea."""

import json

import pytest
from reports.running import HERE, Results


def changed(name, tmp_path, **bounds):
    scenario = json.loads((HERE / name).read_text())
    for side, step in bounds.items():
        scenario["region"]["bounds"][side] += step
    (tmp_path / "scenario.json").write_text(json.dumps(scenario))
    return tmp_path / "scenario.json"


@pytest.mark.parametrize("shift", [0, 0.04, -0.13])
def test_an_earthquake_under_a_lost_gulf_is_undetermined(tmp_path, shift):
    """Stefatos et al. (2006), Marine Geology 232, 35, on the Gulf of Corinth."""
    out = Results(changed("gulf-false-no-threat/scenario.json", tmp_path, west=shift), tmp_path)
    for result in (out.run, *out.points.values()):
        assert result["level"] != "no_threat"
        assert result["doubt"]
        assert not result["level_final"]


def test_the_same_earthquake_is_a_threat_where_the_gulf_is_resolved(tmp_path):
    out = Results("gulf-false-no-threat/control.json", tmp_path)
    assert out.run["level_rank"] >= 2
    assert out.points["nafpaktos"]["level_rank"] >= 1


@pytest.mark.parametrize("shift", [0, 0.05, -0.21])
def test_a_port_is_not_moved_over_land_to_another_sea(tmp_path, shift):
    name = "point-jumps-to-other-sea/scenario.json"
    izmit = Results(changed(name, tmp_path, east=shift), tmp_path).points["izmit"]
    assert izmit["level"] == "undetermined"
    assert izmit["doubt"]
    assert izmit["sampled_at"] is None or izmit["sampled_at"]["latitude"] < 40.9
