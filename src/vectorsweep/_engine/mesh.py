"""The times that all runs step through. Each level halves every step of the one before."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vectorsweep._engine.interface import WIDTH
from vectorsweep._engine.program import Program

_INSTANT = 2.0**-30
"""A step's end is the next one's start, so a jump gets a step of its own, too short to matter."""
_CLOSING_DAYS = 8
_OPENING = ((4, 1 / 4), (8, 1 / 2), (16, 1), (32, 2))
"""Until which day each step shorter than the longest is used."""


@dataclass(frozen=True)
class Mesh:
    steps: int
    """At level 0."""
    times: NDArray[np.float64]


class Breaks(NamedTuple):
    """The days on which a driver bends, and those on which it jumps too."""

    bends: frozenset[int] = frozenset()
    jumps: frozenset[int] = frozenset()


def _zones(program: Program, days: float) -> list[tuple[float, float]]:
    """Where each stretch of equal steps ends, and its step at level 0."""
    step = program.longest_step
    # Fast compartments need short steps to settle at the start. Later they forget their errors
    # within days, so only the last few days need short steps again.
    short, closing = min(step / 4, 1 / 2), max(0, (days - _CLOSING_DAYS) // step * step)
    graded = [(until, h) for until, h in _OPENING if short <= h < step]
    return [(min(until, closing), h) for until, h in graded] + [(closing, step), (days, short)]


def _edges(program: Program, days: float, breaks: Breaks) -> NDArray[np.float64]:
    edges, reached = [], 0.0
    for until, step in _zones(program, days):
        edges.append(reached + step * np.arange(math.ceil((until - reached) / step)))
        reached = until
    more = np.array([*breaks.bends, *(day - _INSTANT for day in breaks.jumps)])
    return np.unique(np.concatenate([*edges, more[more < days], [days]]))


@lru_cache(32)
def mesh(program: Program, days: float, level: int, breaks: Breaks) -> Mesh:
    edges, parts = _edges(program, days, breaks), 2**level
    starts = (edges[:-1, None] + np.diff(edges)[:, None] * (np.arange(parts) / parts)).ravel()
    ends = np.append(starts[1:], days)
    middles = starts + 0.5 * (ends - starts)
    times = np.full(-(-(2 * len(starts) + 1) // WIDTH) * WIDTH, float(days))
    times[0 : 2 * len(starts) : 2], times[1 : 2 * len(starts) : 2] = starts, middles

    return Mesh(len(edges) - 1, times)
