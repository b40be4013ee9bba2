"""The typed records that pass between planning, jobs, figures and wording."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any, NamedTuple, Self

import numpy as np
from pydantic import BaseModel, BeforeValidator, ConfigDict

from vectorsweep._analysis.experiment import Experiment, Table
from vectorsweep._analysis.points import Grid, Points, StoredPoints
from vectorsweep._inputs.drivers.series import Rows
from vectorsweep._inputs.tables.reading import Reading
from vectorsweep._study.axes import Axis

Real = Annotated[float, BeforeValidator(lambda given: math.nan if given is None else given)]
"""A number that may be missing: NaN here, and null in JSON."""


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)

    @classmethod
    def rows(cls, table: Table) -> list[Self]:
        columns = [np.asarray(column).tolist() for column in table.values()]
        return [cls(**dict(zip(table, row, strict=True))) for row in zip(*columns, strict=True)]


class PointSet(Record):
    """Every combination of the `axes`, or else the rows of doubles in a work file."""

    columns: list[str]
    size: int
    axes: dict[str, Axis] = {}
    file: str | None = None
    distinct: bool = False
    """Whether repeated rows are left out of the file, so that it may have fewer than `size`."""

    def opened(self, path: Callable[[str], Path]) -> Points:
        if self.file:
            return StoredPoints(path(self.file), self.columns)
        return Grid({name: self.axes[name] for name in self.columns})


class Work(NamedTuple):
    """Points of a batch that share all else."""

    experiment: Experiment
    points: Points
    options: tuple[Any, ...] = ()


class Batched(Record):
    """The settings of a step that gathers a batch."""

    points: PointSet


class Interval(Record):
    scenario: str
    quantity: str
    lower: Real
    upper: Real


class Credit(Record):
    role: str
    name: str
    checksum: str
    attribution: str | None = None
    address: str | None = None
    retrieved: str | None = None


class Fault(Record):
    """Why a place did not get through a step."""

    step: str
    reason: str


class Facts(Record):
    """What a step tells those after it, beside its tables. A stage adds fields of its own."""

    warnings: list[str] = []
    parameters: dict[str, float] = {}
    """Values that later steps start from, if this step `adjusts` the experiment."""
    drivers: dict[str, Rows] = {}
    """Likewise, series by their keys among the parameters."""
    forcing: str | None = None
    """Likewise, the work file of a tabulated climate."""
    intervals: list[Interval] = []
    """The uncertainty of numbers that other stages report."""
    credits: list[Credit] = []
    readings: list[Reading] = []


class Words(NamedTuple):
    """A column of text, as indices into a few words. A negative one stands for no value."""

    codes: np.ndarray
    words: Iterable[str]


@dataclass(frozen=True)
class Listing:
    """A table in the report."""

    name: str
    title: str
    headings: list[str]
    rows: list[list[str]]


@dataclass(frozen=True)
class Panel:
    """A section of the report, from a stage's own template. Its text is escaped."""

    name: str
    title: str
    template: Path
    content: Callable[[], Record]


class Answer(NamedTuple):
    """A stage's main result, and the figure that shows it. The weightiest leads the report."""

    weight: int
    text: str
    figure: str = ""


@dataclass(frozen=True)
class Story:
    """What a stage has to say in the report."""

    findings: list[str] = field(default_factory=list)
    methods: list[str] = field(default_factory=list)
    varied: list[str] = field(default_factory=list)
    """The parameters whose meanings a reader of these findings needs."""
    listings: list[Listing] = field(default_factory=list)
    panels: list[Panel] = field(default_factory=list)
    answer: Answer | None = None
