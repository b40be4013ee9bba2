"""Where a function of one parameter crosses zero, for many rows at once."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from vectorsweep._models.calculus import Array

Rows = NDArray[np.intp]
Function = Callable[[Array, Rows], Array]
"""Takes a value of the parameter for each of some rows. NaN means that it is not defined there."""

_ITERATIONS = 60


def rising(f: Function, guess: Array, rows: Rows, tolerance: float) -> Array:
    """The root of a function that rises with a positive parameter.

    The secant method, with each step at most a factor of e, kept inside the bracket found so far.
    """
    roots, todo = np.full(len(rows), np.nan), np.flatnonzero(np.isfinite(guess) & (guess > 0))
    x = np.log(guess[todo])
    low, high = np.full(len(x), -np.inf), np.full(len(x), np.inf)
    last_x = last_y = np.full(len(x), np.nan)
    for _ in range(_ITERATIONS):
        if not len(todo):
            break
        y = f(np.exp(x), rows[todo])
        # A rough value may have the wrong sign very near the root, so a bracket is never closed.
        low, high = np.where(y < 0, x, low), np.where(y > 0, x, high)
        with np.errstate(all="ignore"):
            slope = (y - last_y) / -np.expm1(last_x - x)
            secant = np.log(np.maximum(1 - y / slope, 0))
            opening = np.where(np.isnan(last_x), 0.05, np.inf)
            step = np.clip(np.where(slope > 0, secant, -np.sign(y) * opening), -1, 1)
            inside = (x + step >= low) & (x + step <= high)
            step = np.where(inside, step, (low + high) / 2 - x)
        done = np.abs(step) <= tolerance
        roots[todo[done]] = np.exp(x + step)[done]
        going = ~done & np.isfinite(step)
        todo, last_x, last_y, x, low, high = (a[going] for a in (todo, x, y, x + step, low, high))
    return roots


def between(
    f: Function, low: Array, high: Array, rows: Rows, tolerance: float, width: float = 1
) -> Array:
    """The root inside each bracket, by Chandrupatla's (1997) method.

    `width` is the scale for roots near zero. It is given, so that no row depends on the others.
    """
    from scipy.optimize.elementwise import find_root  # slow to import, and seldom needed

    if not len(rows):
        return np.empty(0)
    found = find_root(
        lambda x, at: f(x, at.astype(np.intp)),
        (low, high),
        args=(rows,),
        tolerances={"xrtol": tolerance, "xatol": 1e-3 * tolerance * width},
    )
    return np.where(found.success, found.x, np.nan)


def first(f: Function, grid: Array, rows: Rows, tolerance: float) -> Array:
    """The first root met on a walk along the grid. A row stops where `f` stops being defined."""
    ends = np.full((2, len(rows)), np.nan)
    todo, last = np.arange(len(rows)), np.full(len(rows), np.nan)
    for previous, x in zip([np.nan, *grid], grid, strict=False):
        if not len(todo):
            break
        y = f(np.full(len(todo), x), rows[todo])
        crossed = np.sign(y) * np.sign(last) <= 0
        ends[:, todo[crossed]] = np.sort([previous, x])[:, None]
        going = ~crossed & ~(np.isnan(y) & ~np.isnan(last))
        todo, last = todo[going], y[going]
    roots, bracketed = np.full(len(rows), np.nan), ~np.isnan(ends[0])
    low, high = ends[:, bracketed]
    width = np.abs(np.diff(grid)).min(initial=np.inf)
    roots[bracketed] = between(f, low, high, rows[bracketed], tolerance, width)
    return roots
