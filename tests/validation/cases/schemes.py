"""Error and cost of every flux, gradient and time scheme, on Monai and the plane beach."""

from dataclasses import dataclass

import numpy as np
from service.harness import Json

from ..figures import Figure, at_least, at_most, rms
from ..page import Section, table
from ..results import Results
from ..study import Study
from . import monai, plane_beach

ORDER = 75
DEFAULT, FIRST_ORDER = "default", "gradient `none`"
SCHEMES: dict[str, Json] = {
    DEFAULT: {},
    "flux `hll`": {"flux": "hll"},
    "flux `fvcf`": {"flux": "fvcf"},
    "gradient `green_gauss`": {"gradient": "green_gauss"},
    FIRST_ORDER: {"gradient": "none"},
    "limiter `barth_jespersen`": {"limiter": "barth_jespersen"},
    "time `euler`": {"time": "euler"},
    "time `ssp_rk22`": {"time": "ssp_rk22"},
    "time `ssp_rk33`": {"time": "ssp_rk33"},
    "time `ssp_rk34`": {"time": "ssp_rk34"},
    "the paper's": {"flux": "fvcf", "limiter": "barth_jespersen", "time": "ssp_rk34"},
}


@dataclass(frozen=True)
class Score:
    runup_percent: float  # off the reference
    misfit: float  # of the gauges or profiles
    updates: int
    time_s: float


@dataclass(frozen=True)
class Benchmark:
    name: str
    file: str
    misfit: str
    unit: str
    limit: float  # of the misfit, for every scheme of second order
    coarse_limit: float
    scale: float  # of the mesh's sizes
    coarse_scale: float


MONAI = Benchmark("Monai", "monai.json", "RMS", "mm", 5, 5, scale=4, coarse_scale=10)
BEACH = Benchmark("Plane beach", "plane_beach.json", "NRMSD", "%", 3, 5, scale=4, coarse_scale=12)


def errors(study: Study, benchmark: Benchmark, run: Results) -> tuple[float, float]:
    """Run-up over its reference, and the misfit."""
    if benchmark is MONAI:
        _, model, tank = monai.gauges_mm(study, run)
        return run.runup_m("gully") / monai.measured_runups_m(study)[0], rms(model - tank)
    misfit = float(np.mean(plane_beach.profile_errors_percent(study, run)))
    return run.runup_m() / plane_beach.exact_runup_m(study), misfit


def score_all(study: Study, benchmark: Benchmark) -> tuple[dict[str, Score], int]:
    """The scores by scheme, and the cells of the mesh."""
    scale = benchmark.coarse_scale if study.coarse else benchmark.scale
    start = study.run(benchmark.file, "start", duration_s=0.05, snapshot_times_s=[], scale=scale)
    scores = {}
    for name, scheme in SCHEMES.items():
        run = study.run(benchmark.file, "-".join(scheme.values()), scheme=scheme, scale=scale)
        runup, misfit = errors(study, benchmark, run)
        time_s = run.processor_s - start.processor_s
        scores[name] = Score(100 * (runup - 1), misfit, run.run["cell_updates"], time_s)
    return scores, start.cells


def judge(study: Study, benchmark: Benchmark, scores: dict[str, Score]) -> list[Figure]:
    default = scores[DEFAULT]
    rivals = [score for name, score in scores.items() if name not in (DEFAULT, FIRST_ORDER)]
    worst = np.max([score.misfit for score in [default, *rivals]])
    fewest = min(score.updates for score in rivals) / default.updates
    limit = benchmark.coarse_limit if study.coarse else benchmark.limit
    name, misfit = benchmark.name, benchmark.misfit
    return [
        at_most(f"{name}: worst {misfit} at second order", worst, benchmark.unit, limit),
        at_least(f"{name}: fewest updates at second order, over the default's", fewest, "", 0.9),
    ]


def cells_of(score: Score, default: Score) -> list[str]:
    return [
        f"{score.runup_percent:+.1f}",
        f"{score.misfit:.2f}",
        f"{score.updates / default.updates:.1f}",
        f"{score.time_s / max(default.time_s, 1e-3):.1f}",
    ]


def validate(study: Study) -> Section:
    study.threads = 1  # so that the processor's time is work, never waiting
    study.copy_scenarios("monai")
    study.copy_scenarios("plane_beach")
    monai.prepare(study)
    plane_beach.prepare(study)
    (valley, valley_cells), (beach, beach_cells) = score_all(study, MONAI), score_all(study, BEACH)
    headings = ["Scheme"]
    for benchmark in (MONAI, BEACH):
        misfit = f"{benchmark.misfit} ({benchmark.unit})"
        headings += [f"{benchmark.name}: run-up error (%)", misfit, "updates", "time"]
    rows = [
        [name, *cells_of(valley[name], valley[DEFAULT]), *cells_of(beach[name], beach[DEFAULT])]
        for name in SCHEMES
    ]
    setup = f"""
        Monai and the plane beach again, on meshes coarse enough to tell the schemes apart:
        {valley_cells:,} and {beach_cells:,} cells. The default is `hllc`, `least_squares`, `auto`
        and `hancock`, and each row changes one of these. The paper's scheme is `fvcf`,
        `least_squares`, `barth_jespersen` and `ssp_rk34`. RMS is over the three gauges, and NRMSD
        the mean of the three profiles. Cell updates and processor time (one thread, less start-up)
        are multiples of the default's in the same run of the script.
        """
    figures = judge(study, MONAI, valley) + judge(study, BEACH, beach)
    verdict = """
        Order matters, and the choice among second-order schemes hardly does, so the cheapest wins:
        one flux a step, with local steps. In these shallow cases the limiters agree; `auto` earns
        its place in the open ocean, where limiting would wear down the crests.
        """
    return Section("Choosing a scheme", setup, figures, [table(headings, rows), verdict])
