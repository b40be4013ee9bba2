"""The stage's settings and facts."""

import datetime as dt

from vectorsweep._analysis.thresholds import Span
from vectorsweep._contract.records import Batched, Facts, PointSet, Real, Record
from vectorsweep._stages.bifurcation import Search
from vectorsweep._stages.scenarios import Scenarios
from vectorsweep._stages.stochastic.section import Stochastic


class Cases(Batched):
    """The scenarios, or else the study's own values; and then the sweep. `points` counts them."""

    scenarios: Scenarios
    swept: PointSet | None = None


class Settings(Cases):
    order: list[str]
    section: Stochastic


class Question(Record):
    search: Search | None = None
    span: Span | None = None
    held: dict[str, float]
    """The swept value of each other parameter that is nearest to the study's own."""


class Dated(Record):
    date: dt.date
    chance: float


class Risk(Facts):
    """That one case starts a lasting chain of infection, at the study's own values."""

    parameter: str | None
    own: Real
    threshold: Real
    held: dict[str, float]
    moved: bool
    """Whether any of those differs from the study's own value."""
    mean: Real
    extremes: list[Dated]
    """The lowest and the highest over the first year, if the date matters."""


class Named(Record):
    """How one scenario's runs went. The study's own values have no name."""

    name: str
    extinct: Real
    outbreak: Real
    elimination: Real
    """The median day, if half of the runs got there."""


class Chance(Facts):
    section: Stochastic
    size: str
    """The outcome by which an outbreak is told."""
    named: list[Named]
