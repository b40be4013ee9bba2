"""Sets of parameter values that are read a stretch at a time, and never held whole."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from vectorsweep._analysis.experiment import Table
from vectorsweep._study.axes import Axis

STRETCH = 2**16
"""Points held at once, which bounds a job's memory."""


@dataclass(frozen=True)
class Grid:
    """Every combination of the axes, the last one changing fastest."""

    axes: dict[str, Axis]

    @property
    def size(self) -> int:
        return math.prod(axis.size for axis in self.axes.values())

    def rows(self, start: int, stop: int) -> Table:
        shape = [axis.size for axis in self.axes.values()]
        places = np.unravel_index(np.arange(start, stop), shape) if shape else ()
        pairs = zip(self.axes.items(), places, strict=True)
        return {name: axis.at(place.astype(np.int64)) for (name, axis), place in pairs}


@dataclass(frozen=True)
class StoredPoints:
    """Rows of doubles in a file. With no columns, there is one point: the study's own."""

    path: Path
    names: list[str]

    @property
    def size(self) -> int:
        return self.path.stat().st_size // (8 * len(self.names)) if self.names else 1

    def rows(self, start: int, stop: int) -> Table:
        width = len(self.names)
        flat = np.fromfile(self.path, "<f8", count=(stop - start) * width, offset=8 * start * width)
        return {name: flat[n::width].copy() for n, name in enumerate(self.names)}


@dataclass(frozen=True)
class HeldPoints:
    table: Table

    @property
    def size(self) -> int:
        return len(next(iter(self.table.values())))

    def rows(self, start: int, stop: int) -> Table:
        return {name: column[start:stop].copy() for name, column in self.table.items()}


@dataclass(frozen=True)
class Repeated:
    """Each of the points so many times in a row, numbered from 0 in the column `name`."""

    points: "Points"
    times: int
    name: str

    @property
    def size(self) -> int:
        return self.points.size * self.times

    def rows(self, start: int, stop: int) -> Table:
        point, number = np.divmod(np.arange(start, stop), self.times)
        held = self.points.rows(int(point[0]), int(point[-1]) + 1)
        return {k: x[point - point[0]] for k, x in held.items()} | {self.name: number.astype(float)}


Points = Grid | StoredPoints | HeldPoints | Repeated


def product(**axes: np.ndarray) -> Table:
    """Every combination of a few short arrays."""
    grids = np.meshgrid(*axes.values(), indexing="ij")
    return {name: grid.ravel() for name, grid in zip(axes, grids, strict=True)}


def from_changes(base: dict[str, float], changes: list[dict[str, float]]) -> Table:
    """A row for each set of changes to the base."""
    names = [name for name in base if any(name in row for row in changes)] or list(base)[:1]
    return {name: np.array([row.get(name, base[name]) for row in changes], float) for name in names}
