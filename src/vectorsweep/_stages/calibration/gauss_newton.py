"""Least squares in a unit cube, by the damped Gauss–Newton steps of Marquardt (1963).

The slopes of a step are one batch of runs, and its trials of several dampings another.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from vectorsweep._models.calculus import Array

Residuals = Callable[[Array], Array]
"""[point, coordinate] → [point, residual], with NaN for a run that fails."""

_NUDGE, _LONGEST, _SETTLED = 1e-3, 0.3, 0.02
_DAMPINGS = 10.0 ** np.arange(-4, 4)


class Least(NamedTuple):
    x: Array
    cost: float
    slopes: Array
    """[residual, coordinate], at or next to `x`."""
    settled: bool


def costs(residuals: Array) -> Array:
    return np.nan_to_num((residuals**2).sum(axis=1), nan=np.inf)


def _step(x: Array, curvature: Array, gradient: Array, damping: float) -> Array:
    free = ~(((x <= 0) & (gradient > 0)) | ((x >= 1) & (gradient < 0)))
    own = curvature[np.ix_(free, free)]
    step = np.zeros(len(x))
    step[free] = -np.linalg.solve(own + damping * np.diag(own.diagonal() + 1), gradient[free])
    return np.clip(x + step / max(1, np.abs(step).max() / _LONGEST), 0, 1)


def least(residuals: Residuals, x: Array, most_steps: int) -> Least:
    for _ in range(most_steps):
        nudges = np.where(x > 0.5, -_NUDGE, _NUDGE)
        here, *near = residuals(np.vstack([x, x + np.diag(nudges)]))
        slopes, before = np.nan_to_num((np.array(near) - here).T / nudges), costs(here[None])[0]
        if not np.isfinite(before):
            return Least(x, np.inf, slopes, False)
        trials = np.array([_step(x, slopes.T @ slopes, slopes.T @ here, d) for d in _DAMPINGS])
        found = costs(residuals(trials))
        x, cost = (trials[found.argmin()], found.min()) if found.min() < before else (x, before)
        if before - cost < _SETTLED:
            return Least(x, cost, slopes, True)
    return Least(x, cost, slopes, bool(before - cost < 25 * _SETTLED))
