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
from vectorsweep._analysis.reproduction import NEUTRAL
from vectorsweep._analysis.size import MODES
from vectorsweep._models.calculus import Array, Values
from vectorsweep._models.expr import Expr, maximum, total
from vectorsweep._models.system import entering
from vectorsweep._models.view import ModelView


@cache
def _linearised(model: ModelView, states: tuple[Expr, ...]) -> Matrix:
    parts = frozen(model)
    rates = net_flows(states, parts.direct)
    for delay in model.delays:
        if delay.target in states:
            modes = [Expr("state", value=f"{delay.stage} mode {n}") for n in range(MODES)]
            days, arrivals = maximum(1e-5, delay.days), entering(delay, parts.direct)
            rates[delay.target] += total(modes)
            for i, mode in enumerate(modes):
                # Expanding about −loss keeps the approximant's own poles left of the true roots.
                mixed = total(
                    (-1 if i < j else (-1) ** (i - j + 1)) * x for j, x in enumerate(modes)
                )
                drive = mixed + (-1) ** i * arrivals
                rates[mode] = (2 * i + 1) * drive / days - delay.loss * mode
    return jacobian(rates.values(), rates)


def _spectrum(experiment: Experiment, states: list[Expr], values: Values, rows: int) -> Array:
    """Real parts of the eigenvalues of the block that these states span."""
    linear = _linearised(experiment.model, tuple(states))
    return matrices.eigenvalues(linear.at(values, experiment.forcing, rows)).real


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
    spectrum = _spectrum(experiment, frozen(experiment.model).states, state, len(neutral))
    if neutral.any():
        nearness = np.abs(spectrum).argsort(axis=1).argsort(axis=1)
        spectrum[(nearness < neutral[:, None]) & (np.abs(spectrum) < 1e-9)] = -np.inf
    return spectrum.max(axis=1)
