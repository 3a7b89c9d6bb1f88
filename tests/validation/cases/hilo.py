"""Tohoku 2011 in the harbour of Hilo, on the region that `tsunamictl region` writes."""

import json

import numpy as np
from service import tohoku

from .. import plots
from ..figures import Figure, at_most, reported, within
from ..page import Section
from ..study import Study

ORDER = 96
IN_CI = False  # two runs across the Pacific
DURATION_S = 10.5 * 3600
METERS = {"HAI1125": (19.7452, -155.082), "HAI1126": (19.7417, -155.07)}
KNOTS_PER_M_S = 3600 / 1852


def validate(study: Study) -> Section:
    grids, records = study.data / "bathymetry/hawaii", study.data / "events/tohoku2011/hilo"
    layers = [
        f"--elevation={grids / name}" for name in ("hawaii_1min.asc.gz", "hilo_grid_1_3_arcsec.nc")
    ]
    study.ctl("region", "hilo", "--at=19.7308,-155.0553", *layers, "-o", study.folder / "hilo.json")
    scenario = {
        "event": tohoku.EPICENTRE | {"faults": tohoku.subfaults(study.data)},
        "duration_s": DURATION_S,
        "points": [
            {"id": k, "kind": "buoy", "latitude": y, "longitude": x} for k, (y, x) in METERS.items()
        ],
    }
    (study.folder / "tohoku.json").write_text(json.dumps(scenario))
    run = study.run("tohoku.json", "hilo", region="hilo.json")
    ocean = study.run("tohoku.json", "ocean", region="pacific")

    gauge = run.points["hilo"]
    lag_min = abs(gauge["first_peak_s"] / 60 - 490.6)
    figures: list[Figure] = [
        within("First crest", gauge["first_peak_m"], "m", 1.02, 25),
        reported("Its time", gauge["first_peak_s"] / 60, "min", 490.6),
        at_most("The error of that", lag_min, "min", 6),
        within("Highest crest", gauge["max_height_m"], "m", 1.15, 35),
    ]
    for name in METERS:
        hours, east, north = np.loadtxt(records / f"{name}_detided_harmonic.txt", unpack=True)
        knots = 0.01 * KNOTS_PER_M_S * np.nanmax(np.hypot(east, north)[3600 * hours < DURATION_S])
        own = KNOTS_PER_M_S * run.points[name]["max_speed_m_s"]
        figures.append(reported(f"Strongest current at {name}", own, "kn", float(knots)))
    figures.append(
        at_most("Processor time over the ocean's alone", run.processor_s / ocean.processor_s, "", 4)
    )

    canvas, (ax,) = plots.panels(1, 1, 3)
    for (times_s, surface_m), style in (
        (np.loadtxt(records / "TG_1617760_detided.txt", unpack=True), plots.MEASURED),
        (run.series("hilo"), plots.MODEL),
    ):
        ax.plot(times_s / 3600, surface_m, **style)
    ax.set(xlim=(7.5, DURATION_S / 3600), xlabel="hours after the earthquake", ylabel="surface (m)")
    ax.legend()
    setup = f"""
        UCSB's source again, on the region that `tsunamictl region` writes for Hilo from a 1' grid
        of Hawaii and the NTHMP's 1/3" grid of the harbour, unedited: {run.cells:,} cells, for
        {DURATION_S / 3600:g} hours. The records are NOAA's, from Lynett and others (2017). The
        current meters give one sample in six minutes, and so miss the peaks.
        """
    plot = study.publish(canvas, "gauge", "The tide gauge at Hilo, modelled and recorded")
    return Section("Tohoku 2011 at Hilo", setup, figures, [plot])
