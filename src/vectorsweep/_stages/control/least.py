"""The least control that brings a reproduction number down to 1 (Kawahama et al. 2023).

Each control is measured as a share of its allowed range, so the choices fill a unit box. Every
question is then a root on a line through that box, which assumes that more control never hurts.
"""

from collections.abc import Callable
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np
from scipy.optimize import differential_evolution

from vectorsweep._analysis import floquet, roots, thresholds
from vectorsweep._analysis.experiment import Experiment, Table, concatenate
from vectorsweep._models.calculus import Array
from vectorsweep._stages.control.section import Control

FOUND, NOT_NEEDED = "ok", "none needed"
NOT_ENOUGH, UNDEFINED = "no allowed amount is enough", "the model is not defined over the range"
_FRONTIER_POINTS = 41


class Box:
    def __init__(self, experiment: Experiment, section: Control) -> None:
        self.experiment = experiment
        self.names = [name for name in experiment.base if name in section.controls]
        self.base = np.array([experiment.base[name] for name in self.names])
        self.reach = np.array([section.controls[name].to for name in self.names]) - self.base
        self.prices = np.array([section.controls[name].cost for name in self.names], float)
        self.criterion = section.criterion or f"r0_{thresholds.truest(experiment.model)}"
        self.seasonal = self.criterion == "r0_seasonal" and floquet.is_seasonal(experiment.model)

    def points(self, shares: Array) -> Table:
        return dict(zip(self.names, (self.base + shares * self.reach).T, strict=True))

    def cost(self, shares: Array) -> Array:
        return shares @ (self.prices * np.abs(self.reach))

    def _excess(self, near: Array) -> Callable[[Table, roots.Rows], Array]:
        """A measure that is above zero wherever the infection persists."""
        if self.seasonal:
            return floquet.Growth(self.experiment, self.points(near))
        kind = self.criterion.removeprefix("r0_")
        number = partial(thresholds.reproduction_number, self.experiment, kind=kind)
        return lambda points, _: np.minimum(number(points), 1e6) - 1

    def least(self, start: Array, end: Array) -> tuple[Array, Any]:
        """On each line from `start` to `end`, the first shares that are enough, and a status."""
        excess, rows = self._excess(start), np.arange(len(start))

        def along(way: Array, at: roots.Rows) -> Array:
            return excess(self.points(start[at] + way[:, None] * (end[at] - start[at])), at)

        first, last = (along(np.full(len(rows), way), rows) for way in (0.0, 1.0))
        way, crossing = np.where(first <= 0, 0, np.nan), np.flatnonzero((first > 0) & (last <= 0))
        ends = np.zeros(len(crossing)), np.ones(len(crossing))
        way[crossing] = roots.between(along, *ends, crossing, 1e-6 if self.seasonal else 1e-13)
        cases = [first <= 0, np.isfinite(way), last > 0]
        status = np.select(cases, [NOT_NEEDED, FOUND, NOT_ENOUGH], UNDEFINED)
        return start + way[:, None] * (end - start), status

    def rows(self, strategy: str, shares: Array, status: Any) -> Table:
        return {
            "strategy": np.full(len(self.names), strategy),
            "control": np.array(self.names),
            "value": self.base + shares * self.reach,
            "amount": shares * np.abs(self.reach),
            "cost": shares * np.abs(self.reach) * self.prices,
            "status": np.broadcast_to(status, len(self.names)),
        }


def least_control(box: Box) -> Table:
    """Each control alone and, given costs and two controls or more, the cheapest mix."""
    each = np.eye(len(box.names))
    shares, status = box.least(0 * each, each)
    tables = [box.rows("alone", shares.diagonal(), status)]
    if len(box.names) > 1 and np.isfinite(box.prices).all():
        tables.append(box.rows("cheapest mix", *_cheapest(box)))
    return concatenate(tables)


def _cheapest(box: Box) -> tuple[Array, str]:
    """A seeded global search over directions, since the cheapest mix is often a corner."""
    count = len(box.names)
    everything = np.ones((1, count))
    shares, status = box.least(0 * everything, everything)
    if status[0] != FOUND:
        return shares[0], status[0]

    def on_rays(weights: Array) -> tuple[Array, Array]:
        ends = np.clip(weights, 0, 1) + 1e-300
        ends /= ends.max(axis=1, keepdims=True)
        return box.least(0 * ends, np.where(ends < 1e-200, 0, ends))[0], ends

    def price(weights: Array) -> Array:
        found, ends = on_rays(weights.T)
        # A ray that is never enough costs more than any that is, and less the wider it is.
        hopeless = box.cost(everything) * (2 + count - ends.sum(axis=1))
        return np.where(np.isnan(found[:, 0]), hopeless, box.cost(found))

    rng = np.random.default_rng(0)
    population = np.vstack([everything, np.eye(count), rng.uniform(-0.2, 1.2, (10 * count, count))])
    best = differential_evolution(
        price,
        [(-0.2, 1.2)] * count,  # the margins make "none" and "all" of a control easy to reach
        init=population,
        rng=rng,
        tol=1e-4 if box.seasonal else 1e-10,
        maxiter=200,
        polish=False,
        vectorized=True,
        updating="deferred",
    )
    return on_rays(best.x[None])[0][0], FOUND


def frontiers(box: Box) -> Table:
    """For each pair, the least of the second control that is enough with some of the first."""
    tables, each = [], np.eye(len(box.names))
    for i, j in combinations(range(len(box.names)), 2):
        # The frontier runs from where all of the second is just enough to where none is needed.
        edges = box.least(np.array([each[j], 0 * each[j]]), np.array([each[j] + each[i], each[i]]))
        low, high = np.nan_to_num(edges[0][:, i], nan=1.0)
        used = np.linspace(low, high, _FRONTIER_POINTS) if low < high else np.linspace(0, 1, 2)
        start = used[:, None] * each[i]
        shares, status = box.least(start, start + each[j])
        if edges[1][0] == FOUND:
            shares[0], status[0] = edges[0][0], FOUND
        if edges[1][1] == FOUND:
            shares[-1], status[-1] = edges[0][1], FOUND
        tables.append(
            {
                "control_1": np.full(len(used), box.names[i]),
                "value_1": box.base[i] + used * box.reach[i],
                "control_2": np.full(len(used), box.names[j]),
                "value_2": box.base[j] + shares[:, j] * box.reach[j],
                "status": status,
            }
        )
    names = ("control_1", "value_1", "control_2", "value_2", "status")
    return concatenate(tables) if tables else {name: np.empty(0) for name in names}
