"""Small, dense tables for the diagrams, each through the study's own parameter values."""

import math
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from vectorsweep._analysis import equilibria, thresholds
from vectorsweep._analysis.experiment import Experiment, Table, concatenate
from vectorsweep._analysis.frozen import frozen
from vectorsweep._analysis.points import product
from vectorsweep._analysis.size import LARGE, order
from vectorsweep._analysis.thresholds import Span
from vectorsweep._models.calculus import Array, Values, count_rows, take
from vectorsweep._models.view import ModelView

_LINES, _MAP_SIDE, _MAPPED, _EXPLORED = 5, 13, 4, 400
YEAR = 365


def shown_compartments(model: ModelView) -> list[str]:
    """Those who catch the first infection that the model declares, and the watched compartment."""
    source = next((flow.source for flow in model.flows if flow.new), None)
    return [state.value for state in (source, model.watched) if state is not None]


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

    def threshold(self, points: Values, kind: str) -> Array:
        return thresholds.threshold(self.experiment, points, self.name, kind, self.search)

    def _count(self, full: int, least: int) -> int:
        """Fewer points for a large model, since the cost of each grows as its size squared."""
        share = min(1, LARGE / order(self.experiment.model)) ** 2
        return max(least, round(full * share))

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
        return equilibria.prevailing(self.experiment, points)

    def branches(self) -> Table:
        points = {self.name: np.unique(self._along({}, self._count(401, 49))[self.name])}
        found = equilibria.analyse(self.experiment, points)
        table = equilibria.by_branch(self.experiment.model, points, found)
        return table | {"branch": np.array(equilibria.BRANCHES)[table["branch"]]}

    def without_endemic(self, branches: Table) -> str | None:
        """Why the diagram has no endemic branch, if it has none."""
        if "endemic" in branches["branch"] or not len(branches["branch"]):
            return None
        if branches["stable"].all():
            return "r0_frozen stays below 1 throughout"
        if frozen(self.experiment.model).linear:
            return "the model is linear, so above the threshold it grows without limit"
        return "an epidemic burns out unless births or lost immunity renew the susceptible"

    def reproduction(self) -> Table:
        points = {self.name: np.linspace(*self.span, self._count(101, 21))}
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
        side = math.isqrt(self._count(_MAP_SIDE**2, 25))
        sides = {
            name: thinned(values, side)
            if self.experiment.model.parameters[name].whole
            else np.linspace(values[0], values[-1], side)
            for name, values in list(self.others.items())[:_MAPPED]
        }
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
        while np.prod(list(counts.values()), dtype=float) > self._count(_EXPLORED, 9):
            counts[max(counts, key=counts.__getitem__)] -= 1
        axes = {name: thinned(self.others[name], n) for name, n in counts.items() if n > 1}
        length = self._count(41, 25)
        points = self._along(product(**axes), length)
        crossing = np.repeat(self.threshold(product(**axes), "frozen"), length)
        return points | {f"{self.name}_frozen": crossing} | self._prevailing(points)
