"""The value of one parameter at which each reproduction number is 1, and the seasonal R0."""

from collections.abc import Callable
from functools import partial

import numpy as np

from vectorsweep._analysis import floquet, roots
from vectorsweep._analysis.experiment import Experiment, Table
from vectorsweep._analysis.frozen import SCALE, frozen
from vectorsweep._analysis.reproduction import r0_frozen, r0_normalised
from vectorsweep._analysis.roots import Function, Rows
from vectorsweep._analysis.size import in_stretches
from vectorsweep._models.calculus import Array, Values, count_rows, take
from vectorsweep._models.view import ModelView

Span = tuple[float, float]
_FROZEN_TOLERANCE, _SEASONAL_TOLERANCE = 1e-13, 1e-6
_SAMPLE_DAYS, _ROUGH, _POLISHES, _CORRECTIONS = 6, 3e-3, 5, 3
_FEW = 256
"""So few points cost less than the call that computes them."""
_NUMBERS = {"normalised": r0_normalised, "frozen": r0_frozen}


def kinds(model: ModelView) -> list[str]:
    """The reproduction numbers that the model has, the truest last."""
    if frozen(model).obstacle():
        return []
    seasonal = [] if floquet.obstacle(model) else ["seasonal"]
    return [*(["normalised"] if model.normalised else []), "frozen", *seasonal]


def truest(model: ModelView) -> str:
    """The one that decides whether infection persists. Without seasons, that is the frozen one."""
    return kinds(model)[-1] if floquet.is_seasonal(model) else "frozen"


def reproduction_number(experiment: Experiment, points: Values, kind: str) -> Array:
    if kind != "seasonal" or not floquet.is_seasonal(experiment.model):
        return _NUMBERS.get(kind, r0_frozen)(experiment, points)
    return in_stretches(experiment.model, points, lambda at: {kind: _seasonal_r0(experiment, at)})[
        kind
    ]


def _seasonal_r0(experiment: Experiment, points: Values) -> Array:
    typical = _typical_r0(experiment, points)
    with np.errstate(divide="ignore"):
        search = partial(_from_guess, 1 / typical)
    scale = _seasonal_root(experiment, points, SCALE, search, True)
    return np.where((typical == 0) | np.isinf(typical), typical, 1 / scale)


def threshold(experiment: Experiment, points: Values, name: str, kind: str, span: Span) -> Array:
    """For each point; NaN if there is none. Of several, the lowest within `span` is preferred."""
    seasonal = kind == "seasonal" and floquet.is_seasonal(experiment.model)
    number, rows = _NUMBERS.get(kind, r0_frozen), np.arange(count_rows(points))
    declared = experiment.model.parameters[name]

    def radius(x: Array, at: Rows) -> Array:
        return number(experiment, {**take(points, at), name: x})

    # R0 is often a power of the parameter, as it is of k. Then the threshold has a closed form.
    probe = experiment.base[name] if experiment.base[name] > 0 else 1.0
    with np.errstate(all="ignore"):
        probes = np.repeat(probe / np.array([1, 2, 16]), len(rows))
        logs = np.log(radius(probes, np.tile(rows, 3))).reshape(3, -1)
        power = (logs[0] - logs[2]) / np.log(16)
        lawful = (np.abs(logs[0] - logs[1] - power * np.log(2)) < 1e-11) & (np.abs(power) > 1e-3)
        lawful &= power > 0 if seasonal else True
        if seasonal:
            logs[0] = np.log(_typical_r0(experiment, {**points, name: np.full(len(rows), probe)}))
        found = np.where(lawful, probe * np.exp(-logs[0] / power), np.nan)

    walks = _walks(span, (declared.low, declared.high))
    if seasonal:
        guess = found

        def search(f: Function, at: Rows, tolerance: float) -> Array:
            result = _from_guess(guess, f, at, tolerance)
            others = ~lawful[at]
            result[others] = _on_walks(walks, f, at[others], _SEASONAL_TOLERANCE)
            return result

        found = _seasonal_root(experiment, points, name, search, lawful)
    else:
        at = np.flatnonzero(lawful & np.isfinite(found))
        lawful[at] = np.abs(radius(found[at], at) - 1) < 1e-9
        found[~lawful] = _on_walks(
            walks,
            lambda x, at: np.minimum(radius(x, at), 1e6) - 1,
            rows[~lawful],
            _FROZEN_TOLERANCE,
        )
    return np.where((found >= declared.low) & (found <= declared.high), found, np.nan)


def default_span(experiment: Experiment, name: str) -> Span:
    """Where to look first: the valid range if it has ends, or else around the study's value."""
    declared, value = experiment.model.parameters[name], experiment.base[name]
    low = declared.low if np.isfinite(declared.low) else value - (abs(value) or 1)
    return low, declared.high if np.isfinite(declared.high) else value + (abs(value) or 1)


def search_span(experiment: Experiment, name: str, asked: Span | None) -> Span:
    """Never a sweep's range: a threshold must not change when values are added to an axis."""
    return asked or default_span(experiment, name)


def span_around(experiment: Experiment, name: str, marks: list[float]) -> Span:
    """A range to draw: it holds the study's value and these thresholds, with room beside them."""
    declared = experiment.model.parameters[name]
    known = [experiment.base[name], *(mark for mark in marks if np.isfinite(mark))]
    room = (max(known) - min(known)) or abs(known[0]) or 1
    low = max(declared.low, min(known) - room)
    return low or (min(known) / 20 if declared.positive else 0), min(
        declared.high, max(known) + room
    )


def thresholds(
    experiment: Experiment, points: Values, name: str, span: Span, *, seasonal: bool = True
) -> Table:
    wanted = [kind for kind in kinds(experiment.model) if seasonal or kind != "seasonal"]
    return in_stretches(
        experiment.model,
        points,
        lambda at: {
            f"{name}_{kind}": threshold(experiment, at, name, kind, span) for kind in wanted
        },
    )


def _typical_r0(experiment: Experiment, points: Values) -> Array:
    """The root mean square of the frozen R0 over the period: a first guess at the seasonal one."""
    period = floquet.periods(experiment, points)
    shares = np.arange(1, _SAMPLE_DAYS + 1) * 0.618034 % 1
    if len(period) > _FEW:
        radii = np.array([r0_frozen(experiment, {**points, "t": x * period}) for x in shares])
    else:
        each = take(points, np.tile(np.arange(len(period)), len(shares)))
        radii = r0_frozen(experiment, each | {"t": np.outer(shares, period).ravel()})
        radii = radii.reshape(len(shares), -1)
    return np.sqrt(np.mean(np.square(radii), axis=0))


def _from_guess(guess: Array, f: Function, at: Rows, tolerance: float) -> Array:
    return roots.rising(f, guess[at], at, tolerance)


def _walks(span: Span, valid: Span) -> list[Array]:
    """Through the span, then ever further above it, then below it, as far as values are valid."""
    low, high = span
    reach = (high - low or abs(high) or 1) * np.append(0, 2.0 ** np.arange(-3, 11))
    walks = (np.linspace(low, high, 33), high + reach, low - reach)
    return [np.array(list(dict.fromkeys(np.clip(walk, *valid)))) for walk in walks]


def _on_walks(walks: list[Array], f: Function, at: Rows, tolerance: float) -> Array:
    found = np.full(len(at), np.nan)
    for walk in walks:
        missing = np.isnan(found)
        found[missing] = roots.first(f, walk, at[missing], tolerance)
    return found


def _polished(growth: floquet.Growth, x: Array, rows: Rows) -> Array:
    """The roots next to these, by the secant method; NaN where a few steps do not settle."""
    x, found, todo = x.copy(), np.full(len(x), np.nan), np.arange(len(x))
    for _ in range(_POLISHES):
        if not len(todo):
            break
        miss = growth({growth.name: x[todo]}, rows[todo])
        with np.errstate(all="ignore"):
            step = -miss / growth.slope[rows[todo]]
            share = np.abs(step / x[todo])
        done = (np.abs(miss) < 10 * _SEASONAL_TOLERANCE) | (share < 10 * _SEASONAL_TOLERANCE)
        x[todo] += np.where(share < np.where(done, 1e-4, 0.05), step, ~done * 1e-4 * x[todo])
        found[todo[done]] = x[todo[done]]
        todo = todo[~done & np.isfinite(miss)]
    return found


def _seasonal_root(
    experiment: Experiment,
    points: Values,
    name: str,
    search: Callable[[Function, Rows, float], Array],
    smooth: np.ndarray | bool,
) -> Array:
    """Search with coarse passes, and then again with their error at the root taken off.

    That error holds only close by, the more so if the parameter is not a `smooth` factor. A root
    that will not keep still is sought with the error controlled throughout.
    """
    growth, rows = floquet.Growth(experiment, points, name), np.arange(count_rows(points))

    def f(x: Array, at: Rows) -> Array:
        return growth({name: x}, at)

    growth.checked = False
    guess, found = search(f, rows, _ROUGH), np.full(len(rows), np.nan)
    reach = np.broadcast_to(np.where(smooth, 3e-3, 1e-4), len(rows))
    for _ in range(_CORRECTIONS):
        if not len(at := np.flatnonzero(np.isfinite(guess) & np.isnan(found))):
            break
        growth.correct(before := guess[at], at)
        guess[at] = _polished(growth, before, at)
        near = at[np.abs(guess[at] - before) <= reach[at] * np.abs(before)]
        found[near] = guess[near]
    growth.checked, doubtful = True, np.flatnonzero(np.isnan(found))
    found[doubtful] = search(f, doubtful, 10 * _SEASONAL_TOLERANCE)
    return found
