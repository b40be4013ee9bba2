"""A driver's values on the model's clock."""

import hashlib
from collections.abc import Mapping
from functools import cached_property, lru_cache
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
_KEY, CYCLING = "_driver ", ", repeated"


class Rows(NamedTuple):
    """A series as plain numbers."""

    days: list[int]
    values: list[float]
    linear: bool = False
    cycle: int = 0


class Series(float):
    """Values from whole days on, the last of which holds for ever.

    It travels among the parameters. As a number it is a checksum of its contents, so a run's key
    in the cache covers its drivers.
    """

    days: NDArray[np.int64]
    values: Floats
    linear: bool
    cycle: int
    """The days, from day 0, that thresholds and attractors repeat."""
    wraps: bool

    def __new__(
        cls,
        days: ArrayLike,
        values: ArrayLike,
        linear: bool = False,
        cycle: int = 0,
        wraps: bool = False,
    ) -> Self:
        knots, levels = np.asarray(days, np.int64), np.asarray(values, float)
        content = knots.tobytes() + levels.tobytes() + repr((linear, cycle, wraps)).encode()
        self = super().__new__(cls, int.from_bytes(hashlib.sha256(content).digest()[:8]) >> 11)
        self.days, self.values, self.linear = knots, levels, linear
        self.cycle, self.wraps = cycle, wraps
        return self

    @classmethod
    def constant(cls, value: float, cycle: int = 0) -> Self:
        return cls([0], [value], cycle=cycle)

    @property
    def rows(self) -> Rows:
        return Rows(self.days.tolist(), self.values.tolist(), self.linear, self.cycle)

    @cached_property
    def repeated(self) -> "Series":
        return Series(self.days, self.values, self.linear, self.cycle, wraps=self.cycle > 0)

    @cached_property
    def _slopes(self) -> Floats:
        return np.append(np.diff(self.values) / np.diff(self.days), 0) * self.linear

    def _place(self, t: Any) -> tuple[Any, Any]:
        t = np.mod(t, self.cycle) if self.wraps else t
        return t, np.maximum(np.searchsorted(self.days, t, "right") - 1, 0)

    def at(self, t: Any) -> Any:
        t, row = self._place(t)
        return self.values[row] + self._slopes[row] * (t - self.days[row])

    def slope(self, t: Any) -> Any:
        return self._slopes[self._place(t)[1]]


class Daily(NamedTuple):
    table: Floats
    """[series, day, (value, slope, how many bends and jumps there have been)]"""
    bends: tuple[tuple[int, ...], ...]
    jumps: tuple[tuple[int, ...], ...]
    """The days of each series on which those fall."""


@lru_cache(16)
def daily(every: tuple[Series, ...], days: int) -> Daily:
    """As far as these days, and as far as any series changes."""
    t = np.arange(max([days, *(x.days[-1] for x in every)]) + 2.0)
    table, bends, jumps = np.empty((len(every), len(t), 3)), [], []
    for rows, series in zip(table, every, strict=True):
        value, slope = series.at(t), series.slope(t)
        jump = np.abs(value[1:] - (value + slope)[:-1]) > 1e-13 * np.abs(value).max()
        bend = jump | (slope[1:] != slope[:-1])
        rows[:] = np.column_stack([value, slope, np.append(0, np.cumsum(bend))])
        bends.append(tuple((1 + np.flatnonzero(bend)).tolist()))
        jumps.append(tuple((1 + np.flatnonzero(jump)).tolist()))
    return Daily(table, tuple(bends), tuple(jumps))


def key_of(driver: str) -> str:
    """Under which a driver's series stands among the parameters."""
    return _KEY + driver


def driver_of(key: str) -> str | None:
    return key.removeprefix(_KEY) if key.startswith(_KEY) else None


def series_in(values: Mapping[str, Any], key: str) -> Series:
    series = values[key.removesuffix(CYCLING)]
    return series.repeated if key.endswith(CYCLING) else series
