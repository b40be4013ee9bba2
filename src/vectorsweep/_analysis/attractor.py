"""Each count's yearly total on the attractor that a run settles into, for many points at once.

A run is followed for decades, and Newton's method on the period map then finishes its slow
approach. Only a stable solution is accepted. As in diagrams, pulses and imports are left out.
"""

from functools import cache, partial

import numpy as np

from vectorsweep._analysis import floquet
from vectorsweep._analysis.experiment import Experiment, Table
from vectorsweep._analysis.frozen import SCALE, frozen
from vectorsweep._analysis.periodic import FREEZE, periodic, windows
from vectorsweep._analysis.size import LARGE, in_chunks, order
from vectorsweep._engine.solve import OK, estimate, solve
from vectorsweep._models.calculus import Array, Values, count_rows, evaluate, stack, take
from vectorsweep._models.expr import ZERO, Expr
from vectorsweep._models.system import System
from vectorsweep._models.view import ModelView

_YEARS, _NEWTON_STEPS = (10, 30, 90, 270), 8
_TOLERANCE, _SETTLED, _NUDGE = 1e-7, 1e-5, 1e-5
_DAMPING = 1e-4
"""It keeps Newton's steps from changing a conserved total."""
_TRACE = 1e-6
"""The share of the largest compartment that counts as a small outbreak."""


def names(model: ModelView) -> list[str]:
    if frozen(model).obstacle() or floquet.aperiodic(model) or order(model) > LARGE:
        return []
    return [f"{count}_per_year" for count in model.counts]


@cache
def _system(model: ModelView) -> System:
    form = periodic(model)
    counts = [Expr("state", value=f"_count {n}") for n in range(len(form.counts))]
    starts = [Expr("parameter", value=f"_start {n}") for n in range(len(form.states))]
    return System(
        states=(*form.states, *counts),
        derivatives=(*form.rates.values(), *form.counts),
        starts=(*starts, *[ZERO] * len(counts)),
        requirements=form.requirements,
        growing=tuple(frozen(model).infected),
        rough=tuple(form.carrying),
    )


class _Laps:
    """The period map of points that share a period."""

    def __init__(self, experiment: Experiment, values: Values, period: float) -> None:
        self.experiment, self.values, self.period = experiment, values, period
        model, form = experiment.model, periodic(experiment.model)
        self.system, self.size = _system(model), len(form.states)
        self.sick = np.array([state in frozen(model).infected for state in form.states])
        self.bounded = np.array([state in frozen(model).rates for state in form.states])

    def _given(self, x: Array, rows: np.ndarray) -> Table:
        return {**take(self.values, rows), **{f"_start {n}": c for n, c in enumerate(x.T)}}

    def rough(self, x: Array, rows: np.ndarray, laps: int = 1) -> Array:
        forcing, given = self.experiment.forcing, self._given(x, rows)
        return estimate(self.system, given, forcing, laps * self.period, 1).T[:, : self.size]

    def exact(self, x: Array, rows: np.ndarray) -> Array:
        given, forcing = self._given(x, rows), self.experiment.forcing
        found = solve(self.system, given, forcing, self.period, tolerance=_TOLERANCE, patient=False)
        return np.where(found.status == OK, found.final, np.nan).T

    def later(self, x: Array, rows: np.ndarray, years: int) -> Array:
        """Observed weather ends with its period, so it is run a lap at a time."""
        laps = max(1, round(365 * years / self.period))
        at_once = 1 if self.experiment.forcing else max(1, int(20000 // self.period))
        for done in range(0, laps, at_once):
            x = self.rough(x, rows, min(at_once, laps - done))
            x = np.where(self.sick, np.maximum(np.abs(x), 1e-100), x)
        return x

    def polished(self, x: Array, rows: np.ndarray) -> Array:
        """The counts over one period of the stable solution near each state; else NaN."""
        n, x, todo = self.size, x.copy(), np.arange(len(x))
        found = np.full((len(x), len(self.system.states) - n), np.nan)
        for _ in range(_NEWTON_STEPS):
            if not len(todo):
                break
            here, at = x[todo], rows[todo]
            unit = np.abs(here) + _TRACE * np.abs(here).max(axis=1, keepdims=True)
            nudged = here[:, None] + _NUDGE * unit[:, None] * np.eye(n + 1, n, -1)
            ends = self.rough(nudged.reshape(-1, n), at.repeat(n + 1)).reshape(nudged.shape)
            slopes = ((ends[:, 1:] - ends[:, :1]) / (_NUDGE * unit[:, None])).transpose(0, 2, 1)
            end = self.exact(here, at)
            known = np.isfinite(slopes).all(axis=(1, 2)) & np.isfinite(end).all(axis=1)
            todo, here, unit, slopes, end = (y[known] for y in (todo, here, unit, slopes, end))
            miss = ((end[:, :n] - here) / unit)[:, :, None]
            step = np.linalg.solve((1 + _DAMPING) * np.eye(n) - slopes, miss)[:, :, 0]
            settled = np.abs(step).max(axis=1) < _SETTLED
            stable = np.abs(np.linalg.eigvals(slopes[settled])).max(axis=1) < 1 + _DAMPING
            found[todo[settled][stable]] = end[settled, n:][stable]
            moved = here + step * unit
            x[todo] = np.where(self.bounded & (here >= 0), np.maximum(moved, 0), moved)
            todo = todo[~settled]
        return found

    def counts(self, x: Array) -> Array:
        seedless = ~x[:, self.sick].any(axis=1, keepdims=True)
        x = np.where(seedless & self.sick, _TRACE * x.max(axis=1, keepdims=True), x)
        found, rows = (
            np.full((len(x), len(self.system.states) - self.size), np.nan),
            np.arange(len(x)),
        )
        for years in _YEARS:
            if not len(rows):
                break
            x = self.later(x, rows, years)
            finite = np.isfinite(x).all(axis=1)
            rows, x = rows[finite], x[finite]
            found[rows] = self.polished(x, rows)
            left = np.isnan(found[rows, 0])
            rows, x = rows[left], x[left]
        found *= 365.25 / self.period
        return np.where(np.abs(found) < _SETTLED, 0, found)


@np.errstate(all="ignore")
def _yearly(experiment: Experiment, points: Values) -> Table:
    model, rows = experiment.model, count_rows(points)
    values: Table = {SCALE: 1.0, FREEZE.value: experiment.freeze_day} | experiment.values(points)
    periods = floquet.periods(experiment, points) if periodic(model).timed else np.full(rows, 365.0)
    values |= windows(experiment, values, periods)
    starts = list(periodic(model).starts)
    starts += [ZERO] * (len(periodic(model).states) - len(starts))
    x = stack(evaluate(starts, values | {"t": 0.0}, experiment.forcing), rows)
    found = np.empty((rows, len(model.counts)))
    for period in np.unique(periods):
        at = np.flatnonzero(periods == period)
        found[at] = _Laps(experiment, take(values, at), float(period)).counts(x[at])
    return dict(zip(names(model), found.T, strict=True))


def yearly(experiment: Experiment, points: Values) -> Table:
    """NaN where the run fails, or ends in a cycle of its own, in chaos or without bound."""
    return in_chunks(experiment.model, points, partial(_yearly, experiment))
