"""Small, dense tables for the diagrams, each through the study's own parameter values."""

import math
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from vectorsweep._analysis import equilibria, floquet, thresholds
from vectorsweep._analysis.experiment import Experiment, Table, concatenate
from vectorsweep._analysis.frozen import frozen
from vectorsweep._analysis.points import product
from vectorsweep._analysis.several import all_endemic
from vectorsweep._analysis.size import LARGE, order
from vectorsweep._analysis.thresholds import Span
from vectorsweep._models.calculus import Array, Values, count_rows, take
from vectorsweep._stages.bifurcation.regimes import boundaries

_LINES, _MAP_SIDE, _MAPPED, _EXPLORED = 5, 13, 4, 400
_PAIR_SIDE, _EXPLORED_BISTABLE, YEAR = 21, 60, 365


def thinned(values: Array, most: int) -> Array:
    return values[np.unique(np.linspace(0, len(values) - 1, most).round().astype(int))]


@dataclass(frozen=True)
class Diagram:
    """Equilibria along one parameter. `others` has sorted values of each other swept one."""

    experiment: Experiment
    name: str
    span: Span
    search: Span
    others: dict[str, Array]
    bistable: bool

    def threshold(self, points: Values, kind: str) -> Array:
        return thresholds.threshold(self.experiment, points, self.name, kind, self.search)

    def _count(self, full: int, least: int) -> int:
        """Fewer points for a large model, since the cost of each grows as its size squared."""
        share = min(1, LARGE / order(self.experiment.model)) ** 2
        return max(least, round(full * share))

    def _seasonal_count(self, full: int, least: int) -> int:
        """Fewer still where delays are followed through seasons that take decades to repeat."""
        model = self.experiment.model
        slow = model.delays and floquet.periods(self.experiment, {})[0] > 10 * YEAR
        return least // 2 + 1 if slow else self._count(full, least)

    def _along(self, points: Values, count: int) -> Table:
        """Each point at `count` values, which crowd about its threshold and include it."""
        rows, (low, high) = count_rows(points), self.span
        crossing = np.nan_to_num(self.threshold(points, "frozen"), nan=low)[:, None]
        near = np.linspace(-1, 1, count // 4 * 2 + 1) ** 3 * (high - low) / 4
        even = np.tile(np.linspace(low, high, count - len(near)), (rows, 1))
        values = np.sort(np.hstack([even, np.clip(crossing + near, low, high)]), axis=1)
        if self.experiment.model.parameters[self.name].whole:
            values = values.round()
        return take(points, np.repeat(np.arange(rows), count)) | {self.name: values.ravel()}

    def _prevailing(self, points: Table) -> Table:
        """Where an established disease settles. A row after a jump is empty, to break a line."""
        table, parts = equilibria.prevailing(self.experiment, points), frozen(self.experiment.model)
        if not self.bistable:
            return table
        found = all_endemic(self.experiment, points)
        found = take(found, found["leading"] < 0)
        for name, sizes in equilibria.compartments(self.experiment, points, found).items():
            table[name][found["row"]] = sizes  # the largest comes last
        level = np.nan_to_num(sum(table[state.value] for state in parts.infected))
        steps = np.abs(np.diff(level, prepend=level[0]))
        jumps = steps > 5 * np.minimum(np.roll(steps, 1), np.roll(steps, -1)) + 0.1 * np.maximum(
            level, np.roll(level, 1)
        )
        jumps &= steps > 0.05 * level.max()
        return {name: np.where(jumps, np.nan, column) for name, column in table.items()}

    def two_parameters(self) -> Table:
        """Each `type` of `crossing` in the parameter, at each `value` of another `parameter`."""
        base, model = self.experiment.base, self.experiment.model
        sides = {
            name: self._side(name, self._seasonal_count(_PAIR_SIDE, 5))
            for name in list(self.others)[:6]
        }
        labels = {"parameter": np.repeat(list(sides), [len(side) for side in sides.values()])}
        labels["value"] = np.concatenate(list(sides.values()))
        points = {x: np.where(labels["parameter"] == x, labels["value"], base[x]) for x in sides}
        tables = [
            labels
            | {
                "type": np.full(len(labels["value"]), kind),
                "crossing": self.threshold(points, kind),
            }
            for kind in dict.fromkeys([thresholds.truest(model), "frozen"])
        ]
        probe = take(points, slice(None, None, 4))
        if order(model) <= LARGE and (
            self.bistable or len(boundaries(self.experiment, probe, self.name, self.span)["row"])
        ):
            found = boundaries(self.experiment, points, self.name, self.span)
            tables.append(
                take(labels, found["row"]) | {"type": found["type"], "crossing": found["value"]}
            )
        return concatenate(tables)

    def _side(self, name: str, count: int) -> Array:
        values = self.others[name]
        whole = self.experiment.model.parameters[name].whole
        return thinned(values, count) if whole else np.linspace(values[0], values[-1], count)

    def reproduction(self) -> Table:
        points = {self.name: np.linspace(*self.span, self._seasonal_count(101, 21))}
        return points | {
            f"r0_{kind}": thresholds.reproduction_number(self.experiment, points, kind)
            for kind in thresholds.kinds(self.experiment.model)
        }

    def shifts(self) -> Table:
        """The curve at a few values of each other parameter in turn."""
        tables = []
        for other, values in self.others.items():
            points = self._along({other: thinned(values, _LINES)}, self._count(121, 25))
            labels = {"parameter": np.full(count_rows(points), other), "value": points[other]}
            tables.append(labels | {self.name: points[self.name]} | self._prevailing(points))
        return concatenate(tables)

    def maps(self) -> Table:
        """The truest threshold over each pair of the first few other parameters."""
        kind, tables = thresholds.truest(self.experiment.model), []
        side = math.isqrt(self._seasonal_count(_MAP_SIDE**2, 25))
        sides = {name: self._side(name, side) for name in list(self.others)[:_MAPPED]}
        for x, y in combinations(sides, 2):
            pair = product(**{x: sides[x], y: sides[y]})
            rows = count_rows(pair)
            # With the same columns in every map, all of them share one compiled kernel.
            points = {name: np.full(rows, self.experiment.base[name]) for name in sides} | pair
            table = {"parameter_1": np.full(rows, x), "value_1": pair[x]}
            table |= {"parameter_2": np.full(rows, y), "value_2": pair[y]}
            tables.append(table | {f"{self.name}_{kind}": self.threshold(points, kind)})
        return concatenate(tables)

    def year(self) -> Table:
        """The equilibrium that each day's climate would lead to, were it to last."""
        low, high = self.span
        chosen = [self.experiment.base[self.name], low + (high - low) / 4, high]
        days = thinned(np.arange(min(YEAR, self.experiment.days) + 1.0), self._count(YEAR + 1, 37))
        points = product(**{self.name: np.unique(chosen), "t": days})
        return {self.name: points[self.name], "day": points["t"]} | self._prevailing(points)

    def explorer(self) -> Table:
        """The curve for combinations of the other parameters: few enough for a web page."""
        counts = {name: min(len(values), 11) for name, values in self.others.items()}
        while np.prod(list(counts.values()), dtype=float) > self._count(
            _EXPLORED_BISTABLE if self.bistable else _EXPLORED, 9
        ):
            counts[max(counts, key=counts.__getitem__)] -= 1
        axes = {name: thinned(self.others[name], n) for name, n in counts.items() if n > 1}
        length = self._count(41, 25)
        points = self._along(product(**axes), length)
        crossing = np.repeat(self.threshold(product(**axes), "frozen"), length)
        fold = np.full(len(crossing) // length, np.nan)
        if self.bistable:
            found = boundaries(self.experiment, product(**axes), self.name, self.span)
            found = take(found, found["type"] == "fold")
            farthest = np.argsort(
                np.abs(found["value"] - np.nan_to_num(crossing[::length])[found["row"]])
            )
            fold[found["row"][farthest]] = found["value"][farthest]
        marks = {f"{self.name}_frozen": crossing, "_fold": np.repeat(fold, length)}
        return points | marks | self._prevailing(points)
