"""Every endemic equilibrium of a point, by Newton's method from starts of many sizes and mixes."""

import numpy as np

from vectorsweep._analysis import stability
from vectorsweep._analysis.endemic import among, balance_system, newton
from vectorsweep._analysis.experiment import Experiment, Table, concatenate
from vectorsweep._analysis.frozen import frozen
from vectorsweep._analysis.reproduction import disease_free
from vectorsweep._analysis.size import LARGE, order
from vectorsweep._models.calculus import Array, Values, count_rows, evaluate, stack, take

_SHARES = (1e-5, 1e-3, 0.02, 0.1, 0.25, 0.5, 0.75, 0.95)
"""Of each population, that a start has infected."""
_MIXES, _MOST_ENTRIES = 6, 2**21
_SAME, _NONE, _SINGULAR = 1e-6, 1e-11, 1e13


def populations(experiment: Experiment, clear: Values, rows: int) -> Array:
    """The size of the population that each state belongs to, as [point, state]."""
    parts, declared = frozen(experiment.model), experiment.model.compartments
    starts = [declared[state.value].start for state in parts.states]
    first = np.abs(stack(evaluate(starts, {**clear, "t": 0.0}, experiment.forcing), rows))
    settled = np.abs(np.nan_to_num(stack([clear[state.value] for state in parts.states], rows)))
    largest = np.maximum(first, settled).max(axis=1, keepdims=True)
    found = np.tile(np.maximum(largest, 1 if parts.healthy else 100), len(starts))
    for group in parts.populations.values():
        at = [parts.states.index(state) for state in group if state in parts.rates]
        for level in (first, settled):
            size = level[:, at].sum(axis=1, keepdims=True)
            found[:, at] = np.where(size > 0, size, found[:, at])
    return found


def outbreak(experiment: Experiment, clear: Values, sizes: Array, share: float | Array) -> Array:
    """States with that share infected, in all or in each compartment, as [point, state]."""
    parts = frozen(experiment.model)
    x = np.nan_to_num(stack([clear[state.value] for state in parts.states], len(sizes)))
    sick = among(parts.infected, parts.states)
    shares = np.broadcast_to(share, len(sick)) * sick
    found = np.where(sick, shares * sizes, x * (1 - shares[sick].mean()))
    for group in parts.populations.values():
        member = among(group, parts.states)
        part = shares[member] / max(1, (member & sick).sum())
        found[:, member] = x[:, member] * (1 - part.sum()) + part * sizes[:, member]
    return found


def _starts(experiment: Experiment) -> list[float | Array]:
    parts, rng = frozen(experiment.model), np.random.default_rng(0)
    if order(experiment.model) > LARGE:
        return [0.02, 0.75]
    mixes = 10 ** rng.uniform(-3, 0, (_MIXES, len(parts.states)))
    # Where strains or patches can do without each other, some equilibria lack one of them.
    alone = [0.3 * (np.array(parts.states) == state) for state in parts.infected[:8]]
    return [*_SHARES, *mixes, *(alone if len(alone) > 1 else ())]


def all_endemic(experiment: Experiment, points: Values) -> Table:
    """The `row` of the points, `states`, `leading` eigenvalue and `unstable` directions of each."""
    model, starts = experiment.model, _starts(experiment)
    at_once = max(1, _MOST_ENTRIES // (len(starts) * order(model) ** 2))
    found = []
    for first in range(0, count_rows(points), at_once):
        table = _search(experiment, take(points, slice(first, first + at_once)), starts)
        found.append(table | {"row": table["row"] + first})
    return concatenate(found)


def _search(experiment: Experiment, points: Values, starts: list[float | Array]) -> Table:
    parts, rows = frozen(experiment.model), count_rows(points)
    clear = disease_free(experiment, points)
    sizes, names = populations(experiment, clear, rows), [state.value for state in parts.states]
    guesses = np.vstack([outbreak(experiment, clear, sizes, share) for share in starts])
    row = np.tile(np.arange(rows), len(starts))
    x = newton(experiment, take(clear, row), guesses).reshape(len(starts), rows, -1)
    x[np.abs(x) < _NONE * 1e-3 * sizes] = 0
    sick = [parts.states.index(state) for state in parts.infected]
    keep = ((x / sizes)[:, :, sick].max(axis=2) > _NONE) & experiment.sensible(points)
    keep &= not parts.linear
    for n in range(1, len(starts)):
        same = (np.abs(x[:n] - x[n]) <= _SAME * np.abs(x[n]) + _NONE * sizes).all(axis=2)
        keep[n] &= ~(same & keep[:n]).any(axis=0)
    start, row = np.nonzero(keep)
    x = x[start, row]
    state = take(clear, row) | dict(zip(names, x.T, strict=True))
    # A line of equilibria, such as the ends of all epidemics that burn out, is none of them.
    slopes = balance_system(experiment.model).at(state, experiment.forcing, len(x))[:, :, :-1]
    slopes = np.nan_to_num(slopes) * sizes[row, None, :]
    slopes /= np.abs(slopes).max(axis=2, keepdims=True) + 1e-300
    lone = np.linalg.cond(slopes) < _SINGULAR if len(x) else np.zeros(0, bool)
    growth = stability.spectrum(experiment, take(state, lone), int(lone.sum())).real
    growth[np.abs(growth) < stability.ROUNDING] = -np.inf
    table = {"row": row[lone], "states": x[lone], "leading": growth.max(axis=1)}
    table["unstable"] = (growth > 0).sum(axis=1)
    return take(table, np.lexsort([x[lone][:, sick].sum(axis=1), row[lone]]))
