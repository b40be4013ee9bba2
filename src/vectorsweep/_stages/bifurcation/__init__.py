"""Equilibria and thresholds: at each point of a sweep, and densely for the diagrams."""

from collections.abc import Iterator

from vectorsweep._analysis import floquet, thresholds
from vectorsweep._analysis.frozen import frozen
from vectorsweep._analysis.points import Grid
from vectorsweep._analysis.thresholds import Span
from vectorsweep._contract.planning import Planning
from vectorsweep._contract.records import Batched, Facts, PointSet, Real, Record
from vectorsweep._contract.stage import Batch, Lazy, Stage, Step
from vectorsweep._stages import sweep
from vectorsweep._stages.bifurcation.section import Bifurcation, Keys, problems

__all__ = ["BRANCHES", "STAGE", "Keys", "Search", "search"]

DISTINCT = ".work/points/thresholds.f8"


class Search(Record):
    """The parameter that thresholds are found in, and the range that the study gives it."""

    parameter: str
    span: Span | None = None


class Projection(Record):
    table: PointSet
    columns: list[str]


class ThresholdSettings(Batched):
    search: Search
    seasonal: bool


class CurveSettings(Record):
    search: Search
    compartments: list[str] | None = None
    swept: dict[str, list[float]]


class Searched(Facts):
    missed: int = 0
    several: bool = False
    passed_over: int = 0


class Thresholds(Facts):
    points: int
    extremes: dict[str, list[float]]


class Special(Record):
    type: str
    value: float


class Followed(Facts):
    parameter: str
    span: Span
    thresholds: dict[str, Real]
    rising: bool | None = None
    """Whether the reproduction number rises through its truest threshold, and has no other."""
    compartments: list[str]
    without_endemic: str | None
    freeze_day: float
    seasonal: bool
    own: dict[str, float]
    """The study's value of the parameter, and of each other swept one."""
    attractor: bool
    """Whether the orbits are those of the seasons, which repeat after `period` days."""
    period: Real
    runs: int
    stray: list[float]
    lost: list[tuple[str, float]]
    bistable: dict[str, list[Span]]
    """In the `main` diagram and the `frozen` one; and in the main one, `with_health`."""
    special: list[Special]
    """Those of the main diagram."""
    settled: list[dict[str, Real]]
    """The stable endemic orbits at the study's own value: their rows of the table."""


def search(planning: Planning[Keys]) -> Search | None:
    model, section = planning.model, planning.study.bifurcation or Bifurcation()
    name = section.parameter or model.bifurcation
    if frozen(model).obstacle() or name not in model.parameters or name in model.drivers:
        return None
    span = None if section.first is None or section.last is None else (section.first, section.last)
    return Search(parameter=name, span=span)


def _thresholds(planning: Planning[Keys]) -> ThresholdSettings | None:
    found, points = search(planning), sweep.points(planning)
    if not found or not points:
        return None
    columns = [name for name in points.columns if name != found.parameter]
    if points.file and columns:
        others = PointSet(columns=columns, size=points.size, file=DISTINCT, distinct=True)
    else:
        axes = {name: points.axes[name] for name in columns}
        others = PointSet(columns=columns, size=Grid(axes).size, axes=axes)
    seasonal = (planning.study.bifurcation or Bifurcation()).seasonal
    return ThresholdSettings(points=others, search=found, seasonal=seasonal)


def _projection(planning: Planning[Keys]) -> Projection | None:
    wanted, table = _thresholds(planning), sweep.points(planning)
    if not (wanted and wanted.points.file and table):
        return None
    return Projection(table=table, columns=wanted.points.columns)


def _curves(planning: Planning[Keys]) -> CurveSettings | None:
    found, section = search(planning), planning.study.bifurcation
    if not found or not (section or (sweep.points(planning) and not planning.sites)):
        return None
    shown = section.compartments if section else None
    return CurveSettings(search=found, compartments=shown, swept=sweep.swept(planning))


def _remarks(planning: Planning[Keys]) -> Iterator[str]:
    model = planning.model
    if not (sweep.points(planning) or planning.study.bifurcation):
        return
    if obstacle := frozen(model).obstacle():
        yield f"There are no equilibria or thresholds, because {obstacle}."
    elif model.bifurcation in model.drivers and not search(planning):
        yield (
            f"There are no thresholds, because {model.bifurcation} follows a table. Name another "
            "parameter with `bifurcation:` in the study."
        )
    elif not search(planning):
        yield (
            f"There are no thresholds, because {model.name} has no parameter "
            f"{model.bifurcation}. Name one with `bifurcation:` in the study."
        )
    elif obstacle := floquet.obstacle(model):
        yield f"There is no seasonal threshold, because {obstacle}."


EQUILIBRIA = Step(
    "equilibria",
    Lazy(__name__, "jobs.equilibria"),
    Batched,
    lambda planning: sweep.STEP.plan(planning) if thresholds.kinds(planning.model) else None,
    Searched,
    tables=("equilibria",),
    join=Lazy(__name__, "jobs.join"),
    needs=(sweep.TABLE,),
    batch=sweep.RUNS,
)
PROJECTION = Step(
    "threshold_points",
    Lazy(__name__, "jobs.project"),
    Projection,
    _projection,
    Facts,
    files=(DISTINCT,),
    needs=(sweep.TABLE,),
    experiment=False,
)
THRESHOLDS = Step(
    "thresholds",
    Lazy(__name__, "jobs.gather_thresholds"),
    ThresholdSettings,
    _thresholds,
    Thresholds,
    tables=("thresholds",),
    needs=(PROJECTION,),
    batch=Batch(
        "thresholds",
        Lazy(__name__, "runs.compute"),
        lambda planning, s: planning.analysis_seconds() + s.seasonal * planning.seasonal_seconds(),
        "sets of thresholds",
        options=lambda s: (s.search.parameter, s.search.span, s.seasonal),
        simulates=False,
    ),
)
BRANCHES = Step(
    "branches",
    Lazy(__name__, "following.run"),
    CurveSettings,
    _curves,
    Followed,
    tables=("branches", "bifurcations"),
    seconds=lambda planning, _: 2 + 1e4 * planning.seasonal_seconds(),
)
CURVES = Step(
    "curves",
    Lazy(__name__, "jobs.tabulate"),
    CurveSettings,
    lambda p: None if p.sites else _curves(p),
    Facts,
    needs=(BRANCHES,),
)
STAGE = Stage(
    (EQUILIBRIA, PROJECTION, THRESHOLDS, BRANCHES, CURVES),
    Keys,
    problems=problems,
    remarks=_remarks,
    wording=Lazy(__name__, "wording.tell"),
    figures=Lazy(__name__, "figures.draw"),
    drawing_seconds=4,
    heading="Thresholds and the long run",
    drawn_from=(BRANCHES, CURVES),
)
