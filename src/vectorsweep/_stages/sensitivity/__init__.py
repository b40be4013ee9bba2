"""Which parameters an outcome depends on."""

from functools import partial

from vectorsweep._contract.planning import Planning
from vectorsweep._contract.records import Facts, Record
from vectorsweep._contract.stage import Batch, Lazy, Stage, Step
from vectorsweep._stages.sensitivity import planning
from vectorsweep._stages.sensitivity.records import Analysed, Design, Ranges, Screening, Settings
from vectorsweep._stages.sensitivity.section import Keys, Method, problems, values

_ATTRACTOR, _BRANCHING = 60, 200
"""The cost of each, in runs."""


class Summary(Record):
    outcomes: list[str]


def _seconds(study: Planning[Keys], settings: Settings) -> float:
    runs = 1 + 3 * bool(settings.over_time)
    runs += _ATTRACTOR * any(name.endswith("_per_year") for name in settings.extras)
    seasonal = sum(name.endswith("_seasonal") for name in settings.extras)
    runs += _BRANCHING * any(name.startswith("extinct_") for name in settings.extras)
    return (
        study.analysis_seconds() + runs * study.run_seconds() + seasonal * study.seasonal_seconds()
    )


def _summary(study: Planning[Keys]) -> Summary | None:
    found = planning.settings("prcc", study) or planning.settings("sobol", study)
    return Summary(outcomes=found.outcomes) if found else None


SCREENING = Step("screening", Lazy(__name__, "jobs.ranges"), Screening, planning.screening, Ranges)


def _steps(method: Method, words: str, *tables: str) -> tuple[Step[Facts], Step[Analysed]]:
    design = Step(
        f"{method}_design",
        Lazy(__name__, "jobs.design"),
        Design,
        partial(planning.design, method),
        Facts,
        files=(planning.samples_file(method),),
        needs=(SCREENING,),
        experiment=False,
    )
    return design, Step(
        method,
        Lazy(__name__, "jobs.analyse"),
        Settings,
        partial(planning.settings, method),
        Analysed,
        tables=(method, *tables),
        needs=(SCREENING, design),
        batch=Batch(method, Lazy(__name__, "runs.compute"), _seconds, words, lambda s: s.options),
    )


SOBOL_DESIGN, SOBOL = _steps(
    "sobol", "Sobol runs", "sobol_pairs", "sobol_convergence", "sobol_time", "sobol_samples"
)
PRCC_DESIGN, PRCC = _steps("prcc", "Latin hypercube runs", "prcc_samples")
MORRIS_DESIGN, MORRIS = _steps("morris", "Morris runs")
SUMMARY = Step(
    "sample_summary",
    Lazy(__name__, "jobs.summarise"),
    Summary,
    _summary,
    Facts,
    tables=("outcome_spread", "missing_outcomes"),
    needs=(SOBOL, PRCC),
    experiment=False,
)
STAGE = Stage(
    (SCREENING, SOBOL_DESIGN, SOBOL, PRCC_DESIGN, PRCC, MORRIS_DESIGN, MORRIS, SUMMARY),
    Keys,
    values,
    problems,
    planning.remarks,
    wording=Lazy(__name__, "wording.tell"),
    figures=Lazy(__name__, "figures.draw"),
    drawing_seconds=3,
    heading="Which parameters matter",
)
