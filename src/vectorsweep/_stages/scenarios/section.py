"""The keys `scenarios` and `baseline`."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import Field

from vectorsweep._contract import driving
from vectorsweep._contract.checks import Given, Problem, among
from vectorsweep._models.view import ModelView
from vectorsweep._study.drivers import DrivenChanges, Driver
from vectorsweep._study.study import Basis

Scenarios = dict[str, dict[str, float | Driver]]
_INHERITED = ("column", "transform", "between")


class Keys(Basis):
    scenarios: Annotated[dict[str, DrivenChanges], Field(max_length=64)] | None = None
    """Named changes whose runs are kept day by day. A change is a number, or a table to follow."""
    baseline: str | None = None
    """The scenario that the others' averted cases are counted from."""


def _completed(study: Keys, name: str, change: float | Driver) -> float | Driver:
    """What stands in for one of the study's drivers is read and transformed as that one is."""
    usual = (study.drivers or {}).get(name)
    if not isinstance(change, Driver):
        with np.errstate(all="ignore"):
            return float(
                getattr(np, usual.transform)(change)
                if usual and usual.scales and usual.transform
                else change
            )
    unset = [key for key in _INHERITED if key not in change.model_fields_set]
    return study.placed(change).model_copy(update={k: getattr(usual, k) for k in unset if usual})


def runs(study: Keys) -> Scenarios:
    return {
        label: {name: _completed(study, name, change) for name, change in block.items()}
        for label, block in (study.scenarios or {}).items()
    }


def _scaling(study: Keys) -> set[str]:
    return {name for name, driver in (study.drivers or {}).items() if driver.scales}


def values(study: Keys) -> Iterator[Given]:
    for label, block in (study.scenarios or {}).items():
        for name, change in block.items():
            if not isinstance(change, Driver) and name not in _scaling(study):
                yield Given(("scenarios", label, name), [change], holds=True)


def problems(study: Keys, model: ModelView) -> Iterator[Problem]:
    if study.baseline is not None:
        yield from among(("baseline",), [study.baseline], study.scenarios or {}, "a scenario")
    for label, block in runs(study).items():
        for name, change in block.items():
            usual, here = (study.drivers or {}).get(name), ("scenarios", label, name)
            if not isinstance(change, Driver):
                if not np.isfinite(change):
                    yield here, "has no value under the driver's transform. Choose another."
            elif change.scales not in (None, usual and usual.scales):
                yield (
                    here,
                    "only the study's own `drivers` can scale a parameter. Declare it there.",
                )
            elif name not in model.drivers:
                for _, problem in driving.problems(study, model, {name: change}):
                    yield here, problem
