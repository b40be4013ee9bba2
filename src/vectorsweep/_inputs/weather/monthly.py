"""A smooth curve through monthly values that keeps each month's mean.

The slope of a cubic spline through the running total keeps every mean, but can dip below zero.
So its value and slope at each month's end are limited, and each month becomes the quartic that
meets them and has the right mean. A polynomial whose Bernstein coefficients are not negative is
not negative either. Where no limit binds, the quartic is the spline's own quadratic.
"""

from math import comb

import numpy as np
from numpy.typing import NDArray

Values = NDArray[np.float64]


def _month_ends(means: Values, lengths: Values) -> tuple[Values, Values]:
    """Value and slope at each boundary, of the quadratic spline that is flat at both ends."""
    weights = np.pad(1 / lengths, 1)
    weighted = np.pad(means / lengths, 1)
    diagonal = 2 * (weights[:-1] + weights[1:])
    values = 3 * (weighted[:-1] + weighted[1:])
    for i in range(1, len(values)):
        factor = weights[i] / diagonal[i - 1]
        diagonal[i] -= factor * weights[i]
        values[i] -= factor * values[i - 1]
    values[-1] /= diagonal[-1]
    for i in reversed(range(len(values) - 1)):
        values[i] = (values[i] - weights[i + 1] * values[i + 1]) / diagonal[i]
    slopes = (6 * means - 4 * values[:-1] - 2 * values[1:]) / lengths
    return values, np.append(slopes, 0.0)


def _bernstein(means: Values, lengths: Values, values: Values, slopes: Values) -> Values:
    first, last = values[:-1], values[1:]
    second, fourth = first + slopes[:-1] * lengths / 4, last - slopes[1:] * lengths / 4
    return np.stack([first, second, 5 * means - (first + second + fourth + last), fourth, last], 1)


def daily_polynomials(means: Values, lengths: Values, *, nonnegative: bool) -> Values:
    """A row of five coefficients for each day of the months, and one for the instant after."""
    values, slopes = _month_ends(means, lengths)
    if nonnegative:
        values = np.maximum(values, 0)
        slopes = np.clip(slopes, -4 * values / 31, 4 * values / 31)
        outer = _bernstein(means, lengths, values, slopes)[:, [0, 1, 3, 4]].sum(axis=1)
        room = np.divide(5 * means, outer, out=np.ones_like(means), where=outer > 5 * means)
        scale = np.minimum(np.append(room, 1), np.append(1, room))
        values, slopes = values * scale, slopes * scale
    control = _bernstein(means, lengths, values, slopes)
    if nonnegative:
        control = np.maximum(control, 0)  # Round-off only.
    month = np.repeat(np.arange(len(means)), lengths.astype(int))
    width = lengths[month]
    x = (np.arange(len(month)) - (np.cumsum(lengths) - lengths)[month]) / width
    rows = np.zeros((len(month) + 1, 5))
    past, ahead = ([part**j for j in range(5)] for part in (x, 1 - x))
    for power in range(5):  # Taylor's coefficients at each midnight.
        degree = 4 - power
        differences = np.diff(control, power, axis=1)[month]
        scale = width**power
        for j in range(degree + 1):
            basis = comb(degree, j) * past[j] * ahead[degree - j]
            rows[:-1, power] += comb(4, power) * differences[:, j] * basis / scale
    rows[-1, 0] = values[-1]
    return rows
