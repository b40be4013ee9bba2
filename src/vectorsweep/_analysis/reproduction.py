"""The disease-free state, and R0 as the spectral radius of the next-generation matrix.

Van den Driessche and Watmough (2002).
"""

from typing import Any

import numpy as np

from vectorsweep._analysis import matrices
from vectorsweep._analysis.experiment import Experiment
from vectorsweep._analysis.frozen import SCALE, frozen, is_constant, jacobian
from vectorsweep._models.calculus import Array, Values, count_rows, evaluate, stack
from vectorsweep._models.expr import ZERO

NEUTRAL = 1e-13
"""A rate per day too slow to tell from none."""
_RELAXATIONS = 120


def disease_free(experiment: Experiment, points: Values) -> dict[str, Any]:
    """All parameters and states, at the equilibrium that a run without infection settles to."""
    parts, forcing, rows = frozen(experiment.model), experiment.forcing, count_rows(points)
    values = {SCALE: 1.0, **experiment.values(points)}
    values.update({state.value: 0.0 for state in parts.infected})
    names = [state.value for state in parts.healthy]
    if not names:
        return values
    x = stack(evaluate([parts.starts[s] for s in parts.healthy], {**values, "t": 0}, forcing), rows)
    slopes = jacobian(parts.healthy_balance, parts.healthy)
    system = [[*row, rate] for row, rate in zip(slopes, parts.healthy_balance, strict=True)]
    # Implicit Euler steps of growing length follow the dynamics at first, and end as Newton's.
    lengths = [np.inf] * 3 if is_constant(slopes) else 0.01 * 1.4 ** np.arange(_RELAXATIONS)
    for length in lengths:
        both = matrices.numeric(system, values | dict(zip(names, x.T, strict=True)), forcing, rows)
        damped = both[:, :, :-1] - max(1 / length, NEUTRAL) * np.eye(len(names))
        step = matrices.solve(damped, -both[:, :, -1:])[:, :, 0]
        x = x + step
    x[~(np.abs(step) <= 1e-7 * (np.abs(x) + 1)).all(axis=1)] = np.nan
    x[np.abs(x) < 1e-15 * np.abs(x).max(axis=1, keepdims=True)] = 0
    return values | dict(zip(names, x.T, strict=True))


def generations(experiment: Experiment, state: Values, rows: int) -> tuple[Array, Array]:
    """R0 at a disease-free state, and the time that new infections spend in each compartment."""
    parts = frozen(experiment.model)
    entry = [n for n, row in enumerate(parts.new_infections) if any(x is not ZERO for x in row)]
    both = [*(parts.new_infections[n] for n in entry), *parts.transitions]
    found = matrices.numeric(both, state, experiment.forcing, rows)
    new, transitions = found[:, : len(entry)], found[:, len(entry) :]
    identity = np.eye(len(parts.infected))
    arrivals = np.broadcast_to(identity[:, entry], (rows, len(identity), len(entry)))
    # Where nobody ever recovers or dies, V is singular and R0 is infinite.
    sojourn = matrices.solve(transitions + 1e-100 * identity, arrivals)
    radius = np.abs(matrices.eigenvalues(new @ sojourn)).max(axis=1)
    return np.where(radius > 1e20, np.inf, radius), sojourn.sum(axis=2)


def r0_frozen(experiment: Experiment, points: Values) -> Array:
    radius, _ = generations(experiment, disease_free(experiment, points), count_rows(points))
    return np.where(experiment.sensible(points), radius, np.nan)


def r0_normalised(experiment: Experiment, points: Values) -> Array:
    """On day 0, with the sizes that the model names in place of the disease-free ones."""
    parts, opening = frozen(experiment.model), {**points, "t": 0.0}
    sizes = {**parts.starts, **experiment.model.normalised}
    state = {SCALE: 1.0, **experiment.values(opening)}
    found = evaluate(list(sizes.values()), state, experiment.forcing)
    state.update({symbol.value: size for symbol, size in zip(sizes, found, strict=True)})
    radius, _ = generations(experiment, state, count_rows(points))
    return np.where(experiment.sensible(opening), radius, np.nan)
