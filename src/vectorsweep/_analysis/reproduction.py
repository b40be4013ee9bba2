"""The disease-free state, and R0 as the spectral radius of the next-generation matrix.

Van den Driessche and Watmough (2002).
"""

from functools import cache
from typing import Any

import numpy as np

from vectorsweep._analysis import matrices
from vectorsweep._analysis.experiment import Experiment
from vectorsweep._analysis.frozen import SCALE, frozen
from vectorsweep._analysis.matrices import Matrix, jacobian
from vectorsweep._analysis.size import in_chunks
from vectorsweep._models.calculus import Array, Values, count_rows, evaluate, stack, take
from vectorsweep._models.view import ModelView

NEUTRAL = 1e-13
"""A rate per day too slow to tell from none."""
_RELAXATIONS, _LONG_STEP = 120, 1e7


@cache
def _healthy_system(model: ModelView) -> tuple[Matrix, bool]:
    """The slopes of the disease-free balance beside the balance, and whether it is linear."""
    parts = frozen(model)
    slopes = jacobian(parts.healthy_balance, parts.healthy)
    return slopes.beside(parts.healthy_balance), slopes.constant


@cache
def _generation_system(model: ModelView) -> tuple[list[int], Matrix]:
    """The compartments that new infections enter, and those rows of F above all of V."""
    new, moves = frozen(model).new_infections, frozen(model).transitions
    entry = {row: n for n, row in enumerate(sorted({row for row, _ in new.entries}))}
    both = {(entry[row], column): x for (row, column), x in new.entries.items()}
    both |= {(len(entry) + row, column): x for (row, column), x in moves.entries.items()}
    return list(entry), Matrix((len(entry) + moves.shape[0], moves.shape[1]), both)


def disease_free(experiment: Experiment, points: Values) -> dict[str, Any]:
    """All parameters and states, at the equilibrium that a run without infection settles to."""
    parts, forcing, rows = frozen(experiment.model), experiment.forcing, count_rows(points)
    values = {SCALE: 1.0, **experiment.values(points)}
    values.update({state.value: 0.0 for state in parts.infected})
    names = [state.value for state in parts.healthy]
    if not names:
        return values
    x = stack(evaluate([parts.starts[s] for s in parts.healthy], {**values, "t": 0}, forcing), rows)
    system, linear = _healthy_system(experiment.model)
    step = np.empty_like(x)
    todo: Any = slice(None)
    # Implicit Euler steps of growing length follow the dynamics at first, and end as Newton's.
    for length in [np.inf] * 3 if linear else 0.01 * 1.4 ** np.arange(_RELAXATIONS):
        if not len(now := x[todo]):
            break
        here = take(values, todo) | dict(zip(names, now.T, strict=True))
        both = system.at(here, forcing, len(now))
        matrices.diagonals(both[:, :, :-1])[:] -= max(1 / length, NEUTRAL)
        step[todo] = matrices.solve(both[:, :, :-1], -both[:, :, -1:])[:, :, 0]
        x[todo] += step[todo]
        if not linear and length > _LONG_STEP:
            todo = np.flatnonzero((np.abs(step) > 1e-14 * np.abs(x)).any(axis=1))
    x[~(np.abs(step) <= 1e-7 * (np.abs(x) + 1)).all(axis=1)] = np.nan
    x[np.abs(x) < 1e-15 * np.abs(x).max(axis=1, keepdims=True)] = 0
    return values | dict(zip(names, x.T, strict=True))


def generations(experiment: Experiment, state: Values, rows: int) -> tuple[Array, Array]:
    """R0 at a disease-free state, and the time that new infections spend in each compartment."""
    parts = frozen(experiment.model)
    entry, both = _generation_system(experiment.model)
    found = both.at(state, experiment.forcing, rows)
    new, transitions = found[:, : len(entry)], found[:, len(entry) :]
    identity = np.eye(len(parts.infected))
    arrivals = np.broadcast_to(identity[:, entry], (rows, len(identity), len(entry)))
    # Where nobody ever recovers or dies, V is singular and R0 is infinite.
    sojourn = matrices.solve(transitions + 1e-100 * identity, arrivals)
    with np.errstate(all="ignore"):  # a rate that is no number gives no radius
        radius = np.abs(matrices.eigenvalues(new @ sojourn)).max(axis=1)
    return np.where(radius > 1e20, np.inf, radius), sojourn.sum(axis=2)


def r0_frozen(experiment: Experiment, points: Values) -> Array:
    return in_chunks(experiment.model, points, lambda at: {"r0": _frozen(experiment, at)})["r0"]


def r0_normalised(experiment: Experiment, points: Values) -> Array:
    """On day 0, with the sizes that the model names in place of the disease-free ones."""
    return in_chunks(experiment.model, points, lambda at: {"r0": _normalised(experiment, at)})["r0"]


def _frozen(experiment: Experiment, points: Values) -> Array:
    radius, _ = generations(experiment, disease_free(experiment, points), count_rows(points))
    return np.where(experiment.sensible(points), radius, np.nan)


def _normalised(experiment: Experiment, points: Values) -> Array:
    parts, opening = frozen(experiment.model), {**points, "t": 0.0}
    sizes = {**parts.starts, **experiment.model.normalised}
    state = {SCALE: 1.0, **experiment.values(opening)}
    found = evaluate(list(sizes.values()), state, experiment.forcing)
    state.update({symbol.value: size for symbol, size in zip(sizes, found, strict=True)})
    radius, _ = generations(experiment, state, count_rows(points))
    return np.where(experiment.sensible(opening), radius, np.nan)
