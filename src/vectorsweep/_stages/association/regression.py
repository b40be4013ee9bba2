"""A slope with fixed effects, and an interval clustered by place (Cameron and Miller 2015)."""

from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from vectorsweep._models.calculus import Array

EFFECTS = ("none", "place", "place and year")
_VERY_FEW = 5


class Line(NamedTuple):
    estimate: float
    lower: float
    upper: float


def within(values: Array, places: np.ndarray, years: np.ndarray, effects: str) -> Array:
    """What is left of each column of [row, column] once the effects are taken out."""
    groups = np.unique(places, return_inverse=True)[1] * (effects != "none")

    def centred(columns: Array) -> Array:
        means = [np.bincount(groups, column) / np.bincount(groups) for column in columns.T]
        return columns - np.column_stack(means)[groups]

    if effects != EFFECTS[-1]:
        return centred(values)
    dummies = centred(np.equal.outer(years, np.unique(years)).astype(float))
    return centred(values) - dummies @ np.linalg.lstsq(dummies, centred(values), 1e-10)[0]


def effective_places(dx: Array, places: np.ndarray) -> float:
    """So many places would tell as much if the driver varied alike in each (Carter et al. 2017)."""
    weights = np.bincount(np.unique(places, return_inverse=True)[1], dx**2)
    return float(weights.sum() ** 2 / (weights @ weights)) if weights.any() else 0.0


def slope(x: Array, y: Array, places: np.ndarray, years: np.ndarray, effects: str) -> Line:
    """NaN where the effects leave the driver no variation, or the places cannot disagree."""
    clusters = np.unique(places, return_inverse=True)[1]
    if not len(x):
        return Line(np.nan, np.nan, np.nan)
    dx, dy = within(np.column_stack([x, y]), places, years, effects).T
    count, fitted = clusters.max() + 1, 2 + (len(set(years)) - 1) * (effects == EFFECTS[-1])
    if dx @ dx <= 1e-18 * (x @ x):
        return Line(np.nan, np.nan, np.nan)
    estimate = dx @ dy / (dx @ dx)
    if count < 2 or len(x) <= fitted + (count - 1) * (effects != "none"):
        return Line(estimate, np.nan, np.nan)
    scores = np.bincount(clusters, dx * (dy - estimate * dx))
    # With one place that varies, or two that mirror each other, the scores are zero by design.
    if scores @ scores <= 1e-20 * (dx @ dx) * (dy @ dy):
        return Line(estimate, np.nan, np.nan)
    effective = effective_places(dx, places)
    freedom = (effective if effective < _VERY_FEW else count) - 1
    if freedom < 0.5:
        return Line(estimate, np.nan, np.nan)
    small_sample = count / (count - 1) * (len(x) - 1) / (len(x) - fitted)
    margin = stdtrit(freedom, 0.975) * np.sqrt(small_sample * scores @ scores) / (dx @ dx)
    return Line(estimate, estimate - margin, estimate + margin)
