"""The compiled flow of a model over one period, with its exact derivatives."""

from functools import cache
from typing import Any

import numpy as np

from vectorsweep._analysis import floquet
from vectorsweep._analysis.continuation.line import Line
from vectorsweep._analysis.frozen import frozen
from vectorsweep._analysis.periodic import periodic, windows
from vectorsweep._engine.solve import OK, Solution, estimate, solve
from vectorsweep._models.calculus import Array, sparse_jacobian
from vectorsweep._models.expr import TIME, ZERO, Expr, rewrite_all
from vectorsweep._models.system import System
from vectorsweep._models.view import ModelView

SAMPLES = 256
"""A period that is short or unknown is stretched to this many of the engine's days."""
_SPEED, _NUDGE, _SLOWING = (Expr("parameter", value=x) for x in ("_speed", "_nudge", "_slowing"))


def _each(kind: str, count: int, op: str = "parameter") -> tuple[Expr, ...]:
    return tuple(Expr(op, value=f"_{kind} {n}") for n in range(count))


@cache
def _systems(model: ModelView, name: str, stretched: bool) -> tuple[System, System]:
    """The states with one direction of change, and with the counts. Each is in a unit of its own,
    so that the engine's tolerance is relative however small it is.
    """
    form = periodic(model)
    size = len(form.states)
    units, y, w = _each("unit", size), _each("y", size, "state"), _each("w", size, "state")
    speed: Any = _SPEED if stretched else 1
    new = {x: unit * own for x, unit, own in zip(form.states, units, y, strict=True)}
    new[TIME] = speed * TIME
    formulas = rewrite_all([*form.rates.values(), *form.counts], lambda node: new.get(node, node))
    rates = tuple(speed * rate / unit for rate, unit in zip(formulas, units, strict=False))
    changes = [_SLOWING * rate for rate in rates]
    for (i, j), slope in sparse_jacobian(rates, (*y, Expr("parameter", value=name))).items():
        changes[i] += slope * (*w, _NUDGE)[j]
    growing = tuple(
        own for x, own in zip(form.states, y, strict=True) if x in frozen(model).infected
    )
    starts, counts = _each("start", size), _each("count", len(form.counts), "state")
    return (
        System(
            (*y, *w),
            (*rates, *changes),
            starts + _each("way", size),
            growing=growing,
            rough=(*y, *w),
        ),
        System(
            (*y, *counts),
            (*rates, *(speed * count for count in formulas[size:])),
            starts + (ZERO,) * len(counts),
            growing=growing,
            rough=y,
        ),
    )


class Flow:
    """`period` is that of the seasons, or None for a model without them."""

    def __init__(self, line: Line) -> None:
        self.line, self.experiment, self.form = (
            line,
            line.experiment,
            periodic(line.experiment.model),
        )
        values, self.period = line.values(line.marks), None
        periods = floquet.periods(self.experiment, values)
        if self.form.timed:
            self.period = float(np.median(periods))
        self.keeps_period = np.ptp(periods[1:-1]) == 0 or not self.form.timed
        self.weather = self.experiment.forcing if self.form.timed else None
        self.stretched = not self.period or (self.period < SAMPLES and not self.weather)
        self.days = SAMPLES if self.stretched or not self.period else self.period
        self._windows = {
            k: float(x.max()) for k, x in windows(self.experiment, values, periods).items()
        }
        self._tangent, self._counting = _systems(self.experiment.model, line.name, self.stretched)
        extra = len(self.form.states) - len(line.sizes)
        self.sizes = np.append(line.sizes, np.full(extra, line.sizes.min()))
        self.sick = np.append(line.sick, np.zeros(extra, bool))
        self.carrying = np.array([state in self.form.carrying for state in self.form.states])

    def padded(self, x: Array) -> Array:
        """States of the frozen model, with nothing yet in the delays."""
        return np.concatenate(
            [x, np.zeros((*x.shape[:-1], len(self.sizes) - x.shape[-1]))], axis=-1
        )

    def values(self, value: float | Array) -> dict[str, Any]:
        return self.line.values(value) | self._windows

    def _arguments(
        self, x: Array, units: Array, value: Array, period: Array, ways: Array
    ) -> dict[str, Any]:
        """Each has a row for each lane. A way is of the states, the period and the parameter."""
        found = self.values(value) | {"_speed": period / self.days}
        found |= {"_slowing": ways[:, -2], "_nudge": ways[:, -1] * self.line.length}
        for kind, table in (("unit", units), ("start", x / units), ("way", ways)):
            found |= {f"_{kind} {n}": table[:, n] for n in range(len(self.sizes))}
        return found

    def linearised(
        self, x: Array, units: Array, value: float, period: float, ways: Array, tolerance: float
    ) -> tuple[Array, Array] | None:
        """The state after a period, and its change in units for each way, as [state, way]."""
        lanes = np.ones(len(ways))
        given = self._arguments(
            np.outer(lanes, x), np.outer(lanes, units), value * lanes, period * lanes, ways
        )
        found = solve(
            self._tangent, given, self.weather, self.days, tolerance=tolerance, patient=False
        )
        if (found.status != OK).any():
            return None
        return found.final[: len(x), 0] * units, found.final[len(x) :]

    def sampled(
        self, x: Array, units: Array, value: Array, period: Array, tolerance: float
    ) -> Solution:
        """Through a period, in units, and followed by the counts."""
        given = self._arguments(x, units, value, period, np.zeros((len(x), len(self.sizes) + 2)))
        system, states = self._counting, self._counting.states[: len(self.sizes)]
        return solve(system, given, self.weather, self.days, tolerance=tolerance, record=states)

    def later(self, x: Array, value: Array, days: float) -> Array:
        """Roughly where runs are after about so long, at the same season."""
        period = self.period or self.days
        laps, units = max(1, round(days / period)), np.tile(self.sizes, (len(x), 1))
        ways = np.zeros((len(x), len(self.sizes) + 2))
        at_once = (
            1 if self.weather else max(1, int(20000 // self.days))
        )  # weather ends with its period
        for done in range(0, laps, at_once):
            given = self._arguments(x, units, value, np.full(len(x), period), ways)
            end = estimate(
                self._counting if self.experiment.model.delays else self._tangent,
                given,
                self.weather,
                self.days * min(at_once, laps - done),
                level=1,
            )
            x = end[: len(self.sizes)].T * units
            x = np.where(self.sick & (x != 0), np.maximum(np.abs(x), 1e-100 * units), x)
        return x
