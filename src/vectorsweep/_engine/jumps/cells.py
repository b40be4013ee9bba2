"""A run's days, cut into cells in which whatever changes with time is held at its mean.

A cell is a day at most. It is halved until little changes within it, so it closes in on jumps.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from vectorsweep._engine.solve import OK, solve
from vectorsweep._inputs.forcing import Forcing
from vectorsweep._models.calculus import Array, Values, evaluate, stack
from vectorsweep._models.expr import TIME, ZERO, Expr, rewrite_all
from vectorsweep._models.parts import Pulse
from vectorsweep._models.system import System

_SIMPSON = np.array([1e-7, 0.5, 1 - 1e-7]), np.array([1, 4, 1]) / 6
_LOBATTO = (
    np.array([1e-7, 0.5 - math.sqrt(3 / 28), 0.5, 0.5 + math.sqrt(3 / 28), 1 - 1e-7]),
    np.array([9, 49, 64, 49, 9]) / 180,
)
"""Where a cell is looked at, and the weights. Even looks would miss a wave of a day, or of half."""
_SLACK = 0.02
"""In days: the most that a cell's length, times a slot's change in it over its mean, may be."""
_SHORTEST, _MOST_CELLS = 2.0**-24, 2**21
_SEARCHES = (1, 2**7, 2**14)
"""The cells that a day starts from, until they add up to its integral."""


class TooAbrupt(Exception):
    pass


@dataclass(frozen=True)
class Cells:
    """In order of time. Day 0, and each pulse, has a cell of no length."""

    starts: Array
    ends: Array
    pulse: Array
    """Its number, or −1."""
    values: Array
    """[cell, slot]"""

    def closing(self, days: np.ndarray) -> np.ndarray:
        """The last cell that ends on or before each day."""
        return np.searchsorted(self.ends, days, "right") - 1


@cache
def _integrals(timed: tuple[Expr, ...]) -> System | None:
    """None where time enters only through tables, the climate and dates, which hide nothing."""

    def hidden(node: Expr) -> Expr:
        if node.value == "after" and node.args:
            return node.args[1] > 0
        return Expr("parameter", value="_") if node.op in ("climate", "driver") else node

    if not any(TIME in x.symbols for x in rewrite_all(timed, hidden)):
        return None
    numbers = range(len(timed))
    return System(
        states=tuple(Expr("state", value=f"_integral {n}") for n in numbers),
        derivatives=tuple(timed[n] / Expr("parameter", value=f"_size {n}") for n in numbers),
        starts=(ZERO,) * len(timed),
    )


@dataclass(frozen=True)
class _Clock:
    timed: tuple[Expr, ...]
    values: Values
    forcing: Forcing | None

    @property
    def rule(self) -> tuple[Array, Array]:
        return _LOBATTO if _integrals(self.timed) else _SIMPSON

    def at(self, t: Array) -> Array:
        return stack(evaluate(self.timed, {**self.values, "t": t}, self.forcing), len(t))

    def looks(self, starts: Array, ends: Array) -> Array:
        """[look, cell, slot]"""
        t = starts + self.rule[0][:, None] * (ends - starts)
        return self.at(t.ravel()).reshape(*t.shape, -1)

    def by_day(self, days: float, size: Array) -> Array | None:
        """Each day's integrals by the engine, which finds every window, however brief."""
        if not (system := _integrals(self.timed)):
            return None
        size = np.where(size > 0, size, 1e-9)
        values = {**self.values, **{f"_size {n}": float(x) for n, x in enumerate(size)}}
        run = solve(system, values, self.forcing, days, tolerance=1e-6, record=system.states)
        return np.diff(run.daily[:, :, 0], axis=0) * size if run.status[0] == OK else None

    def halved(self, starts: Array, ends: Array, seen: Array, size: Array) -> list[Array]:
        done = []
        while True:
            with np.errstate(invalid="ignore"):
                change = np.ptp(seen, axis=0) * (ends - starts)[:, None]
            wide = (change > _SLACK * size).any(axis=1) & (ends - starts > _SHORTEST)
            means = sum(weight * look for weight, look in zip(self.rule[1], seen, strict=True))
            done.append((starts[~wide], ends[~wide], np.asarray(means)[~wide]))
            if not wide.any():
                break
            if sum(len(part[0]) for part in done) + 2 * wide.sum() > _MOST_CELLS:
                raise TooAbrupt
            middles = (starts + ends)[wide] / 2
            starts, ends = np.append(starts[wide], middles), np.append(middles, ends[wide])
            seen = self.looks(starts, ends)
        return [np.concatenate(part) for part in zip(*done, strict=True)]

    def cut(self, edges: Array) -> list[Array]:
        seen = self.looks(edges[:-1], edges[1:])
        size, lost = np.abs(seen).mean(axis=(0, 1)), np.empty(0, int)
        if (exact := self.by_day(edges[-1], size)) is None:
            return self.halved(edges[:-1], edges[1:], seen, size)
        size = np.maximum(size, np.abs(exact).mean(axis=0))
        for parts in _SEARCHES:
            if len(lost) * parts > _MOST_CELLS:
                break
            finer = (lost[:, None] + np.arange(parts) / parts).ravel()
            edges = np.union1d(edges, finer[finer < edges[-1]])
            found = self.halved(edges[:-1], edges[1:], self.looks(edges[:-1], edges[1:]), size)
            summed = np.zeros_like(exact)
            np.add.at(summed, found[0].astype(int), found[2] * (found[1] - found[0])[:, None])
            missed = np.abs(summed - exact) > 2 * _SLACK * size + 1e-3 * np.abs(exact)
            if not len(lost := np.flatnonzero(missed.any(axis=1))):
                return found
        raise TooAbrupt


def _dates(pulse: Pulse, values: Values, days: float) -> Array:
    first, *every = evaluate([x for x in (pulse.first, pulse.every) if x is not None], values)
    dates = np.array([first], float)
    if every:
        if not (days - first) / every[0] < _MOST_CELLS:
            raise TooAbrupt
        dates = first + every[0] * np.arange((days - first) // every[0] + 2)
    dates = np.where(np.abs(dates - dates.round()) < 1e-10, dates.round(), dates)
    return dates[(dates >= 0) & (dates <= days)]


def cells(
    timed: tuple[Expr, ...],
    pulses: Sequence[Pulse],
    values: Values,
    forcing: Forcing | None,
    days: float,
) -> Cells:
    """Of one point."""
    clock, dates = _Clock(timed, values, forcing), [_dates(x, values, days) for x in pulses]
    moments = np.concatenate([[0.0], *dates])
    edges = np.unique(np.concatenate([np.arange(math.ceil(days)), [days], moments]))
    starts, ends, means = (
        clock.cut(edges) if timed else [edges[:-1], edges[1:], np.empty((len(edges) - 1, 0))]
    )
    pulse = np.repeat([-1, -1, *range(len(dates))], [len(starts), 1, *map(len, dates)])
    starts, ends = np.append(starts, moments), np.append(ends, moments)
    order = np.lexsort((pulse, starts, ends))
    return Cells(
        starts[order], ends[order], pulse[order], np.vstack([means, clock.at(moments)])[order]
    )
