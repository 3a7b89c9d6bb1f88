"""Catalina 2: the Monai valley at 1:400."""

import numpy as np

from .. import plots
from ..figures import Array, at_most, reported, rms, within
from ..page import Section, table
from ..results import Results
from ..study import Study

ORDER = 30
GAUGES = ("5", "7", "9")
PLACES = ("gully", "cliff-south", "cliff-north")  # zones, in the order of runup.txt
RECORD_S = 25
SMOOTH_MANNING = 0.01


def prepare(study: Study) -> None:
    study.copy_data("monai_valley/depth.xyz.gz", "monai_valley/input_wave.txt")


def measured_runups_m(study: Study) -> Array:
    """The mean of six repeats at each place."""
    return study.reference("monai_valley/runup.txt")[2:].mean(axis=0)


def gauges_mm(study: Study, run: Results) -> tuple[Array, Array, Array]:
    """The times of the record, and a row for each gauge of the model and of the tank."""
    record = study.reference("monai_valley/gauges.txt")
    record = record[:, record[0] <= RECORD_S]
    model = []
    for gauge in GAUGES:
        times_s, surface_m = run.series(gauge)
        wet = ~np.isnan(surface_m)
        model.append(1000 * np.interp(record[0], times_s[wet], surface_m[wet]))
    return record[0], np.array(model), 10 * record[1:]


def draw_gauges(study: Study, run: Results) -> str:
    times_s, model, tank = gauges_mm(study, run)
    canvas, axes = plots.panels(1, 3, sharey=True)
    for ax, gauge, ours, theirs in zip(axes, GAUGES, model, tank, strict=True):
        ax.plot(times_s, theirs, **plots.MEASURED | {"ms": 2})
        ax.plot(times_s, ours, **plots.MODEL)
        ax.set(title=f"Gauge {gauge}", xlabel="time (s)")
    axes[0].set_ylabel("surface (mm)")
    axes[0].legend()
    return study.publish(canvas, "gauges", "The surface at three gauges, modelled and measured")


def draw_flood_and_energy(study: Study, run: Results) -> str:
    canvas, (flood, energy) = plots.panels(1, 2, height=3.6, width_ratios=[2, 3])
    height_cm = 100 * run.field("max_height_m")
    x, y = run.corners()
    triangles = np.arange(x.size).reshape(-1, 3)
    shading = flood.tripcolor(x.ravel(), y.ravel(), triangles, facecolors=height_cm, cmap="YlGnBu")
    flood.tricontour(run.x, run.y, run.bed_m, [0, 0.05, 0.1], colors="#6b5d48", linewidths=0.6)
    flood.set(xlim=(4.4, 5.4), ylim=(1.1, 2.6), aspect=1, xlabel="x (m)", ylabel="y (m)")
    canvas.colorbar(shading, label="highest surface (cm)")

    times_s = run.field("energy_time_s")
    state_j = run.field("kinetic_j") + run.field("potential_j")
    energy.plot(times_s, run.field("wave_energy_j"), "k--", label="by the energy equation")
    energy.plot(times_s, state_j, **plots.MODEL | {"label": "kinetic + potential"})
    energy.set(xlabel="time (s)", ylabel="wave energy (J)")
    energy.legend()
    return study.publish(canvas, "energy", "Highest water at the valley, and the energy in time")


def sensitivity(study: Study, full: Results) -> list[str]:
    """How the gully's run-up depends on the mesh, and on the friction that we chose."""
    usual = study.read("monai.json")["region"]["manning"]
    rows = []
    for scale in (4, 2, 1):
        runs = [
            full
            if (scale, n) == (1, usual)
            else study.run("monai.json", f"{scale}-{n}", scale=scale, manning=n)
            for n in (SMOOTH_MANNING, usual)
        ]
        rows.append([f"{runs[0].cells:,}", *(f"{run.runup_m('gully'):.4f} m" for run in runs)])
    text = f"""
        The benchmark prescribes no friction. The gauges hardly feel it, but the thin tongue in the
        gully does. We chose n = {usual}, a usual value for concrete, after seeing that a smoother
        bed runs up past the highest repeat of 0.100 m, as the mesh is refined.
        The run-up has not converged on the finest mesh: the tongue there is a few cells wide.
        """
    return [text, table(["Cells", f"Run-up, n = {SMOOTH_MANNING}", f"n = {usual}"], rows)]


def validate(study: Study) -> Section:
    prepare(study)
    run = study.run("monai.json", scale=2 if study.coarse else 1)
    _, model, tank = gauges_mm(study, run)
    gully_m, *cliffs_m = measured_runups_m(study)
    published = "VOLNA 0.0805, Celeris 0.0844, SWALS 0.0944, GeoClaw 0.08 to 0.10"
    figures = [
        within("Run-up in the gully", run.runup_m("gully"), "m", gully_m, 10, published),
        reported("Run-up at y = 2.21 m", run.runup_m(PLACES[1]), "m", cliffs_m[0], "SWALS 0.0624"),
        reported("Run-up at y = 2.32 m", run.runup_m(PLACES[2]), "m", cliffs_m[1], "SWALS 0.0559"),
    ]
    for gauge, ours, theirs in zip(GAUGES, model, tank, strict=True):
        figures.append(within(f"Crest at gauge {gauge}", ours.max(), "mm", theirs.max(), 15))
    for gauge, error, celeris in zip(GAUGES, model - tank, (4.3, 3.5, 4.3), strict=True):
        label = f"RMS error at gauge {gauge}"
        figures.append(at_most(label, rms(error), "mm", 5, f"Celeris {celeris}"))

    setup = f"""
        A 1:400 model of the coast at Monai, Okushiri (Matsuyama and Tanaka 2001, data of CRIEPI;
        NTHMP problem 7). The measured wave is imposed on one side, which then opens.
        {study.conditions("monai.json", run)} Gauges are compared as recorded, over the first
        {RECORD_S} s, and run-up with the mean of six repeats.
        """
    energy = """
        The energy equation counts only what crosses the boundary. The energy of the state falls
        below it once the wave breaks; the gap is what bores, friction and the scheme dissipate.
        """
    rest = [draw_gauges(study, run), draw_flood_and_energy(study, run), energy]
    if not study.coarse:
        rest += sensitivity(study, run)
    return Section("Monai valley (Catalina 2)", setup, figures, rest)
