"""The endemic equilibrium, by Newton's method.

The equations of the infected are divided by their total, which removes the disease-free root.
Points that this fails on are reached by continuation from their own threshold. This finds one
equilibrium where R0 > 1, quickly; `several` searches for all.

With many infected compartments, one total cannot keep infection from dying out in some of them.
Such a model is first tried from the other side, with nearly everybody infected.
"""

from collections.abc import Iterable
from functools import cache

import numpy as np

from vectorsweep._analysis import matrices
from vectorsweep._analysis.experiment import Experiment
from vectorsweep._analysis.frozen import SCALE, by_end, frozen
from vectorsweep._analysis.matrices import Matrix, jacobian
from vectorsweep._analysis.reproduction import NEUTRAL, generations
from vectorsweep._models.calculus import Array, Values, evaluate, stack, take
from vectorsweep._models.expr import Expr, total
from vectorsweep._models.view import ModelView

_ITERATIONS, _CONTINUATION_STEPS, _SEED = 40, 40, 1e-4
_MANY_INFECTED = 12


@cache
def _inflows(model: ModelView) -> list[Expr]:
    parts = frozen(model)
    touching = by_end(parts.flows)
    return [total(f.rate for f in touching[s] if f.target is s) for s in parts.healthy]


@cache
def balance_system(model: ModelView) -> Matrix:
    parts = frozen(model)
    return jacobian(parts.balance.values(), parts.states).beside(parts.balance.values())


def among(some: Iterable[Expr], states: Iterable[Expr]) -> np.ndarray:
    chosen = set(some)
    return np.array([state in chosen for state in states], bool)


def expected(experiment: Experiment, clear: Values, radius: Array) -> np.ndarray:
    """Where an endemic equilibrium should exist: R0 > 1 among those whose numbers are renewed."""
    parts, rows = frozen(experiment.model), len(radius)
    if parts.linear:
        return np.zeros(rows, bool)
    anyone = {**clear, **{state.value: 1.0 for state in parts.states}}
    renewed = stack(evaluate(_inflows(experiment.model), anyone, experiment.forcing), rows) > 0
    if not renewed.all():
        names = [state.value for state in parts.healthy]
        lasting = {name: clear[name] * renewed[:, n] for n, name in enumerate(names)}
        radius, _ = generations(experiment, {**clear, **lasting}, rows)
    return (radius > 1 + 1e-12) & np.isfinite(radius)


def endemic(experiment: Experiment, clear: Values, radius: Array, sojourn: Array) -> Array:
    """The states as [point, state]; NaN where none was found. `clear` is the disease-free state."""
    parts = frozen(experiment.model)
    guess = stack([clear[state.value] for state in parts.states], len(radius))
    sick = [parts.states.index(state) for state in parts.infected]
    found = np.full(guess.shape, np.nan)
    if len(sick) >= _MANY_INFECTED:
        flooded = guess / 1000
        flooded[:, sick] = guess.max(axis=1, keepdims=True)
        found = newton(experiment, clear, flooded, divided=False)
    size = np.where(guess > 0, guess, np.inf).min(axis=1, initial=1e3, keepdims=True)
    guess[:, sick] = _SEED * size * sojourn / sojourn.sum(axis=1, keepdims=True)
    lost = np.flatnonzero(np.isnan(found[:, 0]))
    found[lost] = newton(experiment, take(clear, lost), guess[lost])
    if len(lost := np.flatnonzero(np.isnan(found[:, 0]))):
        x, values = guess[lost], take(clear, lost)
        for share in np.linspace(0, 1, _CONTINUATION_STEPS + 1)[1:] ** 2:
            x = newton(experiment, {**values, SCALE: radius[lost] ** (share - 1)}, x)
        found[lost] = x
    return found


def newton(experiment: Experiment, values: Values, guess: Array, *, divided: bool = True) -> Array:
    parts = frozen(experiment.model)
    names = [state.value for state in parts.states]
    sick = among(parts.infected, parts.states).astype(float)
    system, values = balance_system(experiment.model).holding(values, experiment.forcing)
    found, todo, x = np.full(guess.shape, np.nan), np.arange(len(guess)), guess
    for _ in range(_ITERATIONS):
        if not len(todo):
            break
        here = take(values, todo) | dict(zip(names, x.T, strict=True))
        both = system.at(here, experiment.forcing, len(todo))
        regular = both[:, :, :-1]
        matrices.diagonals(regular)[:] -= NEUTRAL
        with np.errstate(all="ignore"):
            if divided:
                per_infected = both[:, :, -1] * sick / (x * sick).sum(axis=1, keepdims=True)
                for column in np.flatnonzero(sick):
                    regular[:, :, column] -= per_infected
            step = matrices.solve(regular, -both[:, :, -1:])[:, :, 0]
            # Convergence is quadratic, so a step of 1e-7 leaves an error near 1e-14.
            settled = (np.abs(step) <= 1e-7 * x + 1e-12).all(axis=1)
            x = np.maximum(x + step, x / 10)
        found[todo[settled]] = x[settled]
        going = ~settled & np.isfinite(x).all(axis=1)
        todo, x = todo[going], x[going]
    found[~((found * sick).sum(axis=1) > (1e-11 if divided else 1e-6))] = np.nan
    return found
