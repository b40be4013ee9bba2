"""Growth of infection through a whole period of the climate (Floquet; Wang and Zhao 2008).

The uninfected compartments follow their periodic disease-free solution, found by the secant
method on the period map. The linearised infection is carried as shares that sum to one, plus the
logarithm of its size, so nothing overflows; repeating the period is then the power method.
"""

import math
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vectorsweep._analysis.experiment import Experiment, Table
from vectorsweep._analysis.frozen import SCALE, frozen
from vectorsweep._analysis.matrices import jacobian
from vectorsweep._analysis.periodic import FREEZE, periodic, windows
from vectorsweep._analysis.reproduction import disease_free
from vectorsweep._analysis.size import LARGE, in_chunks, order
from vectorsweep._engine.solve import OK, estimate, solve
from vectorsweep._inputs.drivers.series import driver_of, key_of, series_in
from vectorsweep._models.calculus import (
    Array,
    Values,
    count_rows,
    evaluate,
    stack,
    take,
)
from vectorsweep._models.expr import TIME, ZERO, Expr, rewrite_all, total, walk, where, wrap
from vectorsweep._models.system import System
from vectorsweep._models.view import ModelView

LONGEST_PERIOD = 36525
_REPEATS, _TOLERANCE = 60, 1e-6


@cache
def _linearised(model: ModelView) -> System:
    form, infected = periodic(model), frozen(model).infected
    shares = [*infected, *form.carrying]
    slopes = jacobian([form.rates[state] for state in shares], shares).entries
    healthy = [form.rates[state] for state in form.healthy]
    clear = dict.fromkeys(shares, ZERO)
    found = rewrite_all([*healthy, *slopes.values()], lambda node: clear.get(node, node))
    changes = [ZERO] * len(shares)
    for (row, column), slope in zip(slopes, found[len(healthy) :], strict=True):
        changes[row] += slope * shares[column]
    growth = total(changes[: len(infected)]) / total(infected)
    rates = [change - growth * share for change, share in zip(changes, shares, strict=True)]
    states = (*form.healthy, *shares)
    return System(
        states=(*states, Expr("state", value="_log_size")),
        derivatives=(*found[: len(healthy)], *rates, growth),
        starts=(*(Expr("parameter", value=f"_{state}") for state in states), ZERO),
        requirements=form.requirements,
        rough=tuple(form.carrying),
    )


@cache
def is_seasonal(model: ModelView) -> bool:
    if not any(TIME in rate.symbols for rate in frozen(model).rates.values()):
        return False
    return any(TIME in rate.symbols for rate in _linearised(model).derivatives)


@cache
def _climates(model: ModelView) -> set[str]:
    return {node.value for node in walk(periodic(model).rates.values()) if node.op == "climate"}


@cache
def obstacle(model: ModelView) -> str | None:
    """Why the seasonal threshold cannot be found for this model, if it cannot."""
    return aperiodic(model) if is_seasonal(model) else None


@cache
def aperiodic(model: ModelView) -> str | None:
    without_climate = rewrite_all(
        periodic(model).rates.values(),
        lambda node: FREEZE if node.op in ("climate", "driver") else node,
    )
    if not model.periods and any(TIME in rate.symbols for rate in without_climate):
        return "a rate depends on model.t, but no period is stated with model.repeats"
    return None


def common_period(periods: Array) -> float:
    """The shortest time that holds a whole number of each or, failing that, comes nearest to it."""
    periods = periods[np.isfinite(periods) & (periods > 0)]
    if not len(periods):
        return 365.0
    longest = min(periods.max(), LONGEST_PERIOD)
    candidates = longest * np.arange(1, int(LONGEST_PERIOD // longest) + 1)
    cycles = candidates[:, None] / periods
    mismatch = np.abs(cycles - np.round(cycles)).max(axis=1)
    return float(candidates[np.argmin(np.maximum(mismatch, 1e-6))])


def periods(experiment: Experiment, points: Values) -> Array:
    model, rows = experiment.model, count_rows(points)
    used = _climates(model)
    if used and experiment.forcing:
        return np.full(rows, float(experiment.forcing.period))
    formulas = list(model.periods)
    for name in (name for name, driven in model.drivers.items() if driven.repeats):
        formulas.append(wrap(series_in(experiment.base, key_of(name)).cycle))
    for curve, names in (("temperature", ("T2", "omega1")), ("rainfall", ("R2", "omega2"))):
        if curve in used:
            swing, speed = (Expr("parameter", value=name) for name in names)
            formulas.append(where(swing > 0, 2 * math.pi / speed, 0))
    each = stack(evaluate(formulas, experiment.values(points)), rows)
    if (each == each[:1]).all():
        return np.full(rows, common_period(each[0]))
    kinds, kind = np.unique(each, axis=0, return_inverse=True)
    return np.array([common_period(row) for row in kinds])[kind]


class Growth:
    """The logarithm of the dominant Floquet multiplier, as parameters change from call to call.

    Each row starts from where its last call ended or, if just `name` changes, from where its last
    two lead. With `checked` off, a period is one coarse pass plus the error that `correct` found.
    """

    def __init__(self, experiment: Experiment, points: Values, name: str = "") -> None:
        self.experiment, self.points, self.name, self.checked = experiment, points, name, True
        parts, rows = frozen(experiment.model), count_rows(points)

        def settled(chunk: Values) -> Table:
            clear = disease_free(experiment, chunk)
            return {state.value: clear[state.value] for state in parts.healthy}

        clear = in_chunks(experiment.model, points, settled)
        form = periodic(experiment.model)
        healthy = [np.nan_to_num(clear.get(state.value, 0), nan=1.0) for state in form.healthy]
        self._healthy = len(healthy)
        shares = [1 / len(parts.infected)] * len(parts.infected) + [0] * len(form.carrying)
        self._state = stack(healthy + shares, rows)
        states = _linearised(experiment.model).states[:-1]
        self._least = np.array([0 if state in parts.rates else -np.inf for state in states])
        self._gain = np.ones((rows, self._healthy))
        self._defect = np.zeros((rows, len(states) + 1))
        self._at, self._size, self.slope = np.full((3, rows), np.nan)
        self._drift = np.zeros_like(self._state)
        """With `slope`: how the states and the result last moved with the parameter."""

    def _given(self, changes: Values, rows: NDArray[np.intp]) -> tuple[Table, Array]:
        values: Table = {SCALE: 1.0, FREEZE.value: self.experiment.freeze_day}
        values |= self.experiment.values({**take(self.points, rows), **changes})
        period = periods(self.experiment, values)
        return values | windows(self.experiment, values, period), period

    def correct(self, at: Array, rows: NDArray[np.intp]) -> None:
        """Measure the coarse pass's error here. It is nearly the same close by."""
        (values, period), x = self._given({self.name: at}, rows), self._predicted(at, rows)
        coarse = self._around(values, x, period, None)
        self._defect[rows] = self._around(values, x, period, 5 * _TOLERANCE) - coarse
        step = coarse[:, :-1] + self._defect[rows, :-1] - x
        step[:, : self._healthy] *= self._gain[rows]
        self._state[rows] = np.maximum(x + np.nan_to_num(step), self._least)
        self._at[rows], self._size[rows] = at, np.nan

    def _predicted(self, at: Array, rows: NDArray[np.intp]) -> Array:
        x = self._state[rows]
        ahead = self._drift[rows] * np.nan_to_num(at - self._at[rows])[:, None]
        return x + ahead * (np.abs(ahead) <= np.abs(x) / 2).all(axis=1, keepdims=True)

    def __call__(self, changes: Values, rows: NDArray[np.intp]) -> Array:
        (values, period), n = self._given(changes, rows), self._healthy
        at = changes[self.name] if self.name else np.full(len(rows), np.nan)
        x, gain = self._predicted(at, rows), self._gain[rows]
        result, todo = np.full(len(rows), np.nan), np.arange(len(rows))
        last = None
        for _ in range(_REPEATS):
            tolerance = _TOLERANCE if self.checked else None
            end = self._around(take(values, todo), x[todo], period[todo], tolerance)
            end += 0 if self.checked else self._defect[rows[todo]]
            size, miss = end[:, -1], end[:, :-1] - x[todo]
            with np.errstate(all="ignore"):
                if last is not None:
                    secant = (last[0] - x[todo, :n]) / (miss[:, :n] - last[1])
                    usable = (secant > 0.5) & (secant < 1e6) & (np.abs(last[1]) > 1e-9 * last[0])
                    gain[todo] = np.where(usable, secant, gain[todo])
                step = np.hstack([gain[todo] * miss[:, :n], miss[:, n:]])
                error = np.abs(step / (np.abs(x[todo]) + 1e-3)).max(axis=1)
            done = error <= np.maximum(_TOLERANCE, 0.1 * np.minimum(np.abs(size), 1))
            going = ~done & np.isfinite(error)
            last = x[todo[going], :n], miss[going, :n]
            moved = np.isfinite(error)
            x[todo[moved]] = np.maximum(x[todo] + step, self._least)[moved]
            result[todo[done]] = size[done]
            if not len(todo := todo[going]):
                break
        known = np.isfinite(result)
        with np.errstate(all="ignore"):
            run = at - self._at[rows]
            apart = known & (np.abs(run) > 1e-5 * np.abs(at))
            self._drift[rows[apart]] = ((x - self._state[rows]) / run[:, None])[apart]
            self.slope[rows[apart]] = ((result - self._size[rows]) / run)[apart]
        self._at[rows[known]], self._size[rows[known]] = at[known], result[known]
        self._state[rows[known]], self._gain[rows[known]] = x[known], gain[known]
        return result

    def _around(
        self, values: dict[str, Any], x: Array, period: Array, tolerance: float | None
    ) -> Array:
        system, forcing = _linearised(self.experiment.model), self.experiment.forcing
        values |= {start.value: column for start, column in zip(system.starts, x.T, strict=False)}
        if order(self.experiment.model) > LARGE:  # then every search shares one compiled kernel
            values |= {k: np.full(len(x), v, float) for k, v in values.items() if not driver_of(k)}
        end = np.empty((len(x), len(system.states)))
        for days in np.unique(period):
            rows = np.flatnonzero(period == days)
            if tolerance:
                found = solve(system, take(values, rows), forcing, days, tolerance=tolerance)
                end[rows] = np.where(found.status == OK, found.final, np.nan).T
            else:
                end[rows] = estimate(system, take(values, rows), forcing, days).T
        return end
