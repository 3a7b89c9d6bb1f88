"""A still sea stays still over real bathymetry, with its trenches, islands and closed bays."""

import json

import netCDF4
import numpy as np
import pytest
from service.harness import ctl


@pytest.mark.slow
@pytest.mark.parametrize("tide_m", [0, 1.3])
def test_japan_lies_still_for_an_hour_with_every_patch_awake(tmp_path, mesh, tide_m):
    scenario = {"region": str(mesh("japan")), "duration_s": 3600, "tide_m": tide_m}
    scenario |= {"scheme": {"skip_quiet": False}, "arrival_threshold_m": 1e-6}
    (tmp_path / "still.json").write_text(json.dumps(scenario))

    done = ctl("run", tmp_path / "still.json", "-o", tmp_path)

    assert done.returncode == 0, done.stderr
    run = json.loads((tmp_path / "run.json").read_text())
    assert run["cell_updates"] > 100 * run["cells"]
    with netCDF4.Dataset(tmp_path / "fields.nc") as fields:
        speed_m_s, arrival_s = (
            fields[name][:].filled(np.nan) for name in ("max_speed_m_s", "arrival_s")
        )
    # Every flux is a difference of equal surfaces, so not even rounding remains.
    assert np.nanmax(speed_m_s) == 0
    assert np.isnan(arrival_s).all()
