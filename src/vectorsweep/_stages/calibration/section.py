"""The key `calibration`."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from vectorsweep._analysis.catalogue import reported_count
from vectorsweep._contract.checks import Given, Problem, among, ranges
from vectorsweep._models.driving import undrivable
from vectorsweep._models.view import ModelView
from vectorsweep._study.axes import Bounds, Value
from vectorsweep._study.drivers import TAGS
from vectorsweep._study.fields import Date, Number, Section, Whole
from vectorsweep._study.forms import Seed
from vectorsweep._study.sources import CasesSource
from vectorsweep._study.study import Basis


class Yearly(Section):
    """The bounds of a parameter that has a value of its own in each year."""

    first: Value = Field(alias="from")
    """The lowest value."""
    last: Value = Field(alias="to")
    """The highest value."""
    every: Literal["year"]
    """Calendar years."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.first >= self.last:
            raise ValueError("`from` must be below `to`.")
        return self


def _kind(given: Any) -> str:
    return TAGS[isinstance(given, Yearly) or (isinstance(given, dict) and "every" in given)]


Range = Annotated[
    Annotated[Bounds, Tag(TAGS[0])] | Annotated[Yearly, Tag(TAGS[1])], Discriminator(_kind)
]


class Calibration(Section):
    """Parameters fitted to reported cases."""

    cases: CasesSource
    """The table of reported cases."""
    fit: Annotated[dict[str, Range], Field(min_length=1, max_length=16)]
    """The parameters to fit, and their bounds."""
    count: str | None = None
    """The model's count that the table reports; by default `reported`, or else `cases`."""
    holdout_after: Date | None = None
    """Rows that end after this date are predicted, not fitted."""
    spin_up: Annotated[Whole, Field(ge=0)] = 365
    """Days after `start` that the model is given to settle before the first case is fitted."""
    dispersion: Annotated[Number, Field(gt=0)] | None = None
    """The negative binomial's size; by default it is fitted too."""
    seed: Seed = 1
    """For the search, the sampler and the predictive band."""
    steps: Annotated[Whole, Field(ge=100, le=20000)] = 1500
    """Steps of the sampler that the intervals come from."""
    apply: bool = True
    """Whether every other stage starts from the fitted values."""
    least_cases: Annotated[Number, Field(ge=0)] = 0
    """Nothing is fitted to fewer cases than this in all. Among many places, the rest go on."""

    @property
    def bounds(self) -> dict[str, list[float]]:
        return {k: [x.first, x.last] if isinstance(x, Yearly) else x for k, x in self.fit.items()}

    @property
    def yearly(self) -> list[str]:
        return [name for name, given in self.fit.items() if isinstance(given, Yearly)]


class Keys(Basis):
    calibration: Calibration | None = None
    """A fit to reported cases."""


def values(study: Keys) -> Iterator[Given]:
    return ranges(("calibration", "fit"), study.calibration.bounds if study.calibration else {})


def problems(study: Keys, model: ModelView) -> Iterator[Problem]:
    if study.calibration:
        count = study.calibration.count or reported_count(model) or "cases"
        yield from among(("calibration", "count"), [count], model.counts, "a count")
        for name in study.calibration.yearly:
            if problem := undrivable(model, name):
                yield ("calibration", "fit", name), problem
