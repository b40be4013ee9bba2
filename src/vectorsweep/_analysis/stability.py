"""Eigenvalues of the model linearised at an equilibrium.

Each delay enters as a Padé approximant of order 8, in the Legendre form of Voelker and
Eliasmith (2018), which is good to 1e-9 for eigenvalues up to 3 over the delay.
"""

from functools import cache

import numpy as np

from vectorsweep._analysis import matrices
from vectorsweep._analysis.experiment import Experiment
from vectorsweep._analysis.frozen import frozen, net_flows
from vectorsweep._analysis.matrices import Matrix, jacobian
from vectorsweep._analysis.periodic import memory
from vectorsweep._analysis.reproduction import NEUTRAL
from vectorsweep._analysis.size import MODES
from vectorsweep._models.calculus import Array, Values
from vectorsweep._models.expr import Expr, maximum, total
from vectorsweep._models.system import entering
from vectorsweep._models.view import ModelView

ROUNDING = 1e-12
"""An eigenvalue, per day, that cannot be told from zero."""


@cache
def _linearised(model: ModelView, states: tuple[Expr, ...]) -> Matrix:
    parts = frozen(model)
    rates = net_flows(states, parts.direct)
    for delay in model.delays:
        if delay.target in states:
            modes = memory(delay, entering(delay, parts.direct), maximum(1e-5, delay.days), MODES)
            rates[delay.target] += total(modes)
            # Expanding about −loss keeps the approximant's own poles left of the true roots.
            rates |= {mode: rate - delay.loss * mode for mode, rate in modes.items()}
    return jacobian(rates.values(), rates)


def _spectrum(experiment: Experiment, states: list[Expr], values: Values, rows: int) -> Array:
    """Real parts of the eigenvalues of the block that these states span."""
    return (
        _linearised(experiment.model, tuple(states))
        .eigenvalues(values, experiment.forcing, rows)
        .real
    )


def spectrum(experiment: Experiment, values: Values, rows: int) -> np.ndarray:
    linear = _linearised(experiment.model, tuple(frozen(experiment.model).states))
    return linear.eigenvalues(values, experiment.forcing, rows)


def without_infection(experiment: Experiment, clear: Values, rows: int) -> np.ndarray:
    """Of the infected's eigenvalues only the leading one counts: the rest need negative states."""
    healthy = tuple(frozen(experiment.model).healthy)
    own = _linearised(experiment.model, healthy).at(clear, experiment.forcing, rows)
    return np.column_stack([matrices.eigenvalues(own), growth_rate(experiment, clear, rows)])


def growth_rate(experiment: Experiment, clear: Values, rows: int) -> Array:
    """Of infection, at the disease-free state."""
    return _spectrum(experiment, frozen(experiment.model).infected, clear, rows).max(axis=1)


def at_disease_free(experiment: Experiment, clear: Values, growth: Array) -> tuple[Array, Array]:
    """The leading eigenvalue, and the count of neutral directions.

    A neutral direction, such as the total of a closed population, has an eigenvalue of zero that
    says nothing about the disease, and is passed over.
    """
    parts, rows = frozen(experiment.model), len(growth)
    if not parts.healthy:
        return growth, np.zeros(rows)
    healthy = _spectrum(experiment, parts.healthy, clear, rows)
    neutral = np.abs(healthy) < NEUTRAL
    leading = np.maximum(growth, np.where(neutral, -np.inf, healthy).max(axis=1))
    return leading, neutral.sum(axis=1)


def at_endemic(experiment: Experiment, state: Values, neutral: Array) -> Array:
    growth = spectrum(experiment, state, len(neutral)).real
    if neutral.any():
        nearness = np.abs(growth).argsort(axis=1).argsort(axis=1)
        growth[(nearness < neutral[:, None]) & (np.abs(growth) < 1e-9)] = -np.inf
    return growth.max(axis=1)
