"""Which parameters an outcome depends on."""

from vectorsweep._analysis.outcomes import outcome_names, simulated_names
from vectorsweep._contract.planning import Planning
from vectorsweep._contract.records import Batched, Facts, PointSet, Real, Record
from vectorsweep._contract.stage import Batch, Lazy, Stage, Step
from vectorsweep._stages import sweep
from vectorsweep._stages.sensitivity.section import Keys, problems, values

SAMPLES = ".work/points/sobol.f8"


class Design(Record):
    bounds: dict[str, list[float]]
    samples: int
    seed: int


class Settings(Batched):
    design: Design
    outcomes: list[str]

    @property
    def seasonal(self) -> bool:
        return "r0_seasonal" in self.outcomes


class Index(Record):
    outcome: str
    parameter: str
    ST: Real
    converged: bool


class Sobol(Facts):
    design: Design
    indices: list[Index]


def _design(planning: Planning[Keys]) -> Design | None:
    if not (section := planning.study.sensitivity):
        return None
    declared, swept = planning.model.parameters, sweep.swept(planning).items()
    bounds = section.bounds or {n: [x[0], x[-1]] for n, x in swept if not declared[n].whole}
    if not bounds:
        problem = "needs `bounds`: nothing in the sweep varies."
        raise planning.document.error(("sensitivity",), problem)
    return Design(bounds=bounds, samples=section.samples, seed=section.seed)


def _settings(planning: Planning[Keys]) -> Settings | None:
    model, section, design = planning.model, planning.study.sensitivity, _design(planning)
    if not section or not design:
        return None
    numbers = [name for name in outcome_names(model) if name.startswith("r0_")]
    usual = [*numbers[:1], simulated_names(model)[0], *list(model.counts)[:1]]
    size = design.samples * (2 * len(design.bounds) + 2)
    return Settings(
        points=PointSet(columns=list(model.in_order(design.bounds)), size=size, file=SAMPLES),
        design=design,
        outcomes=list(dict.fromkeys(section.outcomes or usual)),
    )


DESIGN = Step(
    "sobol_design",
    Lazy(__name__, "jobs.design"),
    Design,
    _design,
    Facts,
    files=(SAMPLES,),
    experiment=False,
)
SOBOL = Step(
    "sobol",
    Lazy(__name__, "jobs.indices"),
    Settings,
    _settings,
    Sobol,
    tables=("sobol", "sobol_pairs", "sobol_convergence"),
    needs=(DESIGN,),
    batch=Batch(
        "sobol",
        Lazy(__name__, "runs.compute"),
        lambda p, s: p.analysis_seconds() + p.run_seconds() + s.seasonal * p.seasonal_seconds(),
        "Sobol runs",
        options=lambda s: (s.seasonal,),
    ),
)
STAGE = Stage(
    (DESIGN, SOBOL),
    Keys,
    values,
    problems,
    wording=Lazy(__name__, "wording.tell"),
    figures=Lazy(__name__, "figures.draw"),
)
