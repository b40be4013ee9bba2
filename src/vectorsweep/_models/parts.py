"""The records that a model's declaration is kept as."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from vectorsweep._models.expr import Expr


@dataclass(frozen=True)
class Parameter:
    name: str
    default: float
    unit: str
    meaning: str
    low: float
    high: float
    positive: bool
    whole: bool
    source: str

    def allows(self, value: Any) -> Any:
        within = np.isfinite(value) & (value >= self.low) & (value <= self.high)
        if self.positive:
            within &= value > 0
        return within & (value == np.round(value)) if self.whole else within

    @property
    def allowed(self) -> str:
        """The valid range, in words."""
        if math.isfinite(self.low) and math.isfinite(self.high) and not self.positive:
            return f"{'whole numbers, ' if self.whole else ''}{self.low:g} to {self.high:g}"
        words = ["whole numbers"] if self.whole else []
        if self.positive:
            words.append("above 0")
        elif math.isfinite(self.low):
            words.append(f"{self.low:g} or more")
        if math.isfinite(self.high):
            words.append(f"at most {self.high:g}")
        return ", ".join(words) or "any number"


@dataclass(frozen=True)
class Compartment:
    symbol: Expr
    start: Expr
    meaning: str
    unit: str
    infected: bool
    signed: bool | None
    continuous: bool | None = None


@dataclass(frozen=True)
class Quantity:
    """A named formula: a rate to plot, or the flow that a cumulative outcome adds up."""

    formula: Expr
    unit: str
    meaning: str


@dataclass(frozen=True)
class Flow:
    source: Expr | None
    target: Expr | None
    rate: Expr
    new: bool = False
    imported: bool = False
    continuous: bool = False


@dataclass(frozen=True)
class Delay:
    """Whoever enters `stage` leaves it for `target` after `days`, unless lost at rate `loss`."""

    stage: Expr
    target: Expr
    days: Expr
    loss: Expr


@dataclass(frozen=True)
class Pulse:
    source: Expr | None
    target: Expr | None
    amount: Expr
    first: Expr
    every: Expr | None


@dataclass(frozen=True)
class Check:
    condition: Expr
    problem: str


@dataclass(frozen=True)
class Driven:
    """A table that a study has put into the model's formulas."""

    typical: float
    """A value to try the formulas with."""
    repeats: bool
    """Whether thresholds and attractors repeat it. Otherwise they hold one day's value."""
