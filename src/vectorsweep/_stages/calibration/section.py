"""The key `calibration`."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from vectorsweep._analysis.catalogue import reported_count
from vectorsweep._contract.checks import Given, Problem, among, ranges
from vectorsweep._models.view import ModelView
from vectorsweep._study.axes import Bounds
from vectorsweep._study.fields import Date, Number, Section, Whole
from vectorsweep._study.forms import Seed
from vectorsweep._study.sources import CasesSource
from vectorsweep._study.study import Basis


class Calibration(Section):
    """Parameters fitted to reported cases."""

    cases: CasesSource
    """The table of reported cases."""
    fit: Annotated[dict[str, Bounds], Field(min_length=1, max_length=16)]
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


class Keys(Basis):
    calibration: Calibration | None = None
    """A fit to reported cases."""


def values(study: Keys) -> Iterator[Given]:
    return ranges(("calibration", "fit"), study.calibration.fit if study.calibration else {})


def problems(study: Keys, model: ModelView) -> Iterator[Problem]:
    if study.calibration:
        count = study.calibration.count or reported_count(model) or "cases"
        yield from among(("calibration", "count"), [count], model.counts, "a count")
