"""A run for each point of a grid, or each row of a table."""

import datetime as dt

import numpy as np

from vectorsweep._analysis.points import Grid
from vectorsweep._contract.planning import Planning
from vectorsweep._contract.records import Batched, Facts, PointSet, Record
from vectorsweep._contract.stage import Batch, Lazy, Stage, Step
from vectorsweep._stages.sweep.section import Keys, problems, values
from vectorsweep._study.sources import TableSource

ROWS = ".work/points/sweep.f8"
_SHOWN_VALUES = 11


class Extent(Record):
    size: int = 0
    ranges: dict[str, tuple[float, float]] = {}


class TableSettings(Record):
    source: TableSource
    start: dt.date


class Swept(Facts):
    points: int
    statuses: dict[str, int]
    doubts: list[str] = []


def _extent(planning: Planning[Keys]) -> Extent:
    survey = Lazy(__name__, "table.survey")
    return planning.survey(survey, Extent, "points") if planning.study.points else Extent()


def points(planning: Planning[Keys]) -> PointSet | None:
    study, model, limit = planning.study, planning.model, planning.max_points
    if study.sweep:
        axes = model.in_order(study.sweep)
        found = PointSet(columns=list(axes), size=Grid(axes).size, axes=axes)
    elif study.points:
        extent = _extent(planning)
        found = PointSet(columns=list(model.in_order(extent.ranges)), size=extent.size, file=ROWS)
    else:
        return None
    if found.size > limit:
        sizes = " × ".join(f"{axis.size:,}" for axis in (study.sweep or {}).values())
        raise planning.document.error(
            ("sweep" if study.sweep else "points",),
            f"has {found.size:,} points{f' ({sizes})' * (len(found.axes) > 1)}, and the limit is "
            f"{limit:,}. Use fewer values, or raise the limit with `--config max_points=...`.",
        )
    return found


def swept(planning: Planning[Keys]) -> dict[str, list[float]]:
    """A few sorted values, the extremes among them, of each parameter that the sweep varies."""
    shown = {name: np.linspace(a, b, 5) for name, (a, b) in _extent(planning).ranges.items()}
    for name, axis in (planning.study.sweep or {}).items():
        places = np.linspace(0, axis.size - 1, _SHOWN_VALUES).round().astype(np.int64)
        shown[name] = np.sort(axis.values)[places] if axis.values else axis.at(places)
    for name, x in shown.items():
        shown[name] = np.unique(x.round() if planning.model.parameters[name].whole else x)
    return planning.model.in_order({name: x.tolist() for name, x in shown.items() if len(x) > 1})


TABLE = Step(
    "points",
    Lazy(__name__, "table.convert"),
    TableSettings,
    lambda p: p.study.points and TableSettings(source=p.study.points, start=p.study.start),
    Facts,
    files=(ROWS,),
    experiment=False,
)
RUNS = Batch(
    "sweep",
    Lazy(__name__, "runs.compute"),
    lambda planning, _: planning.analysis_seconds() + planning.run_seconds(),
    "runs in the sweep",
)
STEP = Step(
    "sweep",
    Lazy(__name__, "jobs.gather"),
    Batched,
    lambda planning: Batched(points=found) if (found := points(planning)) else None,
    Swept,
    tables=("sweep",),
    needs=(TABLE,),
    batch=RUNS,
    join=Lazy(__name__, "jobs.join"),
)
STAGE = Stage(
    (TABLE, STEP), Keys, values, problems, wording=Lazy(__name__, "wording.tell"), drawn_from=()
)
