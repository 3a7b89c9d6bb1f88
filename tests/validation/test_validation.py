"""The coarse version of every case meets its limits, and the checks themselves can fail."""

import math

import numpy as np
import pytest

from . import cases, page
from .figures import at_least, at_most, nrmsd_percent, reported, within
from .study import Study

CASES = {name: case for name, case in cases.load().items() if getattr(case, "IN_CI", True)}


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_coarse_case_meets_its_limits(name, tmp_path, shared_data):
    section = CASES[name].validate(Study(name, tmp_path, shared_data, coarse=True))
    print(page.render(section))
    assert any(figure.limit for figure in section.figures)
    assert not [str(figure) for figure in section.failures]


@pytest.mark.parametrize(("value", "fails"), [(10.4, False), (9.4, True), (math.nan, True)])
def test_a_figure_outside_its_limit_or_missing_fails(value, fails):
    assert within("run-up", value, "m", 10, 5).fails == fails
    assert at_least("order", value, "", 10).fails == fails
    assert at_most("error", -value, "m", -10).fails == fails


def test_a_limit_beyond_the_equations_reads_as_missed_and_is_still_bounded():
    def held(value):
        return within("run-up", value, "m", 10, 5).held_to(within("run-up", value, "m", 10, 20))

    assert not held(11).fails
    assert "missed" in str(held(11))
    assert held(13).fails


def test_nrmsd_leaves_out_dry_reference_but_not_missing_model():
    reference = np.array([0, 4, np.nan])
    assert nrmsd_percent(np.array([1, 3, 99]), reference) == 25
    assert math.isnan(nrmsd_percent(np.array([np.nan, 3, 99]), reference))


def test_rewriting_one_section_keeps_the_others_in_order(tmp_path, monkeypatch):
    monkeypatch.setattr(page, "PAGE", tmp_path / "validation.md")
    for name, setup in [("b", "Second."), ("a", "Stale."), ("a", "First.")]:
        page.rewrite(name, page.Section(name, setup, [reported("height", 1, "m")]), ["a", "b"])
    text = page.PAGE.read_text()
    assert "Stale." not in text
    assert text.index("First.") < text.index("Second.")
