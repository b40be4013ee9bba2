"""What passes between the steps of a sensitivity analysis."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from vectorsweep._analysis.experiment import Table
from vectorsweep._contract.records import Batched, Facts, Real, Record
from vectorsweep._models.calculus import Array
from vectorsweep._models.view import ModelView
from vectorsweep._stages.sensitivity.distribution import Distribution
from vectorsweep._stages.sensitivity.section import Method


class Design(Record):
    method: Method
    bounds: dict[str, Distribution]
    groups: dict[str, list[str]]
    samples: int
    seed: int

    def settled(self, screened: dict[str, Distribution], model: ModelView) -> "Design":
        """With the ranges that screening found, and in the model's order."""
        return self.model_copy(update={"bounds": model.in_order(self.bounds | screened)})

    @property
    def runs(self) -> int:
        factors = len(self.bounds) - sum(len(names) - 1 for names in self.groups.values())
        return (
            self.samples * {"sobol": 2 * factors + 2, "prcc": 1, "morris": factors + 1}[self.method]
        )

    @property
    def statement(self) -> str:
        inputs = [f"{name}: {given}" for name, given in self.bounds.items()]
        groups = [f"{group} is {', '.join(names)}" for group, names in self.groups.items()]
        return "; ".join(inputs + groups)


class Settings(Batched):
    design: Design
    outcomes: list[str]
    extras: list[str]
    """The outcomes that are not those of every run."""
    over_time: list[str] = []
    days: list[int] = []
    cap: int = 0
    """Sobol's samples are doubled up to this."""

    @property
    def options(self) -> tuple[list[str], list[str], list[int]]:
        return self.extras, self.over_time, self.days


class Screening(Record):
    names: list[str]
    spread: float


class Ranges(Facts):
    bounds: dict[str, Distribution]


class Index(Record):
    outcome: str
    parameter: str
    ST: Real
    converged: bool


class Analysed(Facts):
    design: Design
    indices: list[Index] = []


Evaluate = Callable[[Array], tuple[Table, list[str]]]
"""[run, parameter] → their outcomes, and the statuses of those that failed."""


@dataclass
class Found:
    design: Design
    tables: dict[str, Table] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def columns(rows: list[dict[str, Any]], *names: str) -> Table:
    return {name: np.array([row[name] for row in rows]) for name in names}


def varies(y: Array) -> bool:
    return bool(len(y) and np.ptp(y) > 1e-9 * (np.abs(y).max() + 1e-30))
