"""A model with everything settled but the parameters that an analysis varies."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vectorsweep._analysis import changing_delays
from vectorsweep._engine.solve import TOLERANCE, Solution, solve
from vectorsweep._inputs.drivers.series import Series, driver_of, key_of, series_in
from vectorsweep._inputs.forcing import Forcing
from vectorsweep._models.calculus import Values, count_rows, evaluate
from vectorsweep._models.driving import following
from vectorsweep._models.expr import Expr
from vectorsweep._models.system import system
from vectorsweep._models.view import ModelView

Table = dict[str, Any]
"""Columns of one length, by name."""


@dataclass(frozen=True)
class Experiment:
    model: ModelView
    base: dict[str, float]
    """A value for every parameter."""
    forcing: Forcing | None = None
    days: int = 1825
    freeze_day: float = 1825
    tolerance: float = TOLERANCE

    @classmethod
    def of(cls, model: ModelView, changes: Values, **settings: Any) -> "Experiment":
        defaults = {name: declared.default for name, declared in model.parameters.items()}
        settings.setdefault("freeze_day", settings.get("days", cls.days))
        return cls(model, {**defaults, **changes}, **settings)

    def changed(self, changes: Values) -> "Experiment":
        """A series makes its parameter follow it, and a number holds a driver at that value."""
        model, base = self.model, {**self.base, **changes}
        for name, value in changes.items():
            if (driver := driver_of(name)) in model.parameters and driver not in model.drivers:
                model = following(model, driver, False)
            elif name in self.model.drivers:
                base[key_of(name)] = Series.constant(value, series_in(base, key_of(name)).cycle)
        return replace(self, model=model, base=base)

    @property
    def parameters(self) -> dict[str, float]:
        """Without the drivers."""
        return {name: self.base[name] for name in self.model.parameters}

    def values(self, points: Values) -> dict[str, Any]:
        """All parameters, and `t` at the day of the frozen climate unless `points` has it."""
        return {**self.base, "t": self.freeze_day, **points}

    def run(self, points: Values, record: tuple[Expr, ...] = ()) -> Solution:
        values, equations = self.values(points), system(self.model)
        return solve(
            equations, values, self.forcing, self.days, tolerance=self.tolerance, record=record
        )

    def sensible(self, points: Values) -> NDArray[np.bool_]:
        """Which points meet the model's requirements in the frozen climate."""
        conditions = [check.condition for check in self.model.requirements]
        holds = np.ones(count_rows(points), bool)
        for result in evaluate(conditions, self.values(points), self.forcing):
            holds &= result
        return holds

    def doubts(self, points: Values) -> list[str]:
        """The model's warnings that apply to any of these points."""
        checks, values = self.model.doubts, self.values({**points, "t": 0.0})
        results = evaluate([check.condition for check in checks], values, self.forcing)
        said = [f"{c.problem}." for c, x in zip(checks, results, strict=True) if np.any(x)]
        return [*said, *changing_delays.doubts(self.model, values, self.forcing, self.days)]


def concatenate(tables: list[Table]) -> Table:
    return {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}
