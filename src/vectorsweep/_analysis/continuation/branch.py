"""A followed branch, with the range of every compartment at each of its points."""

from dataclasses import dataclass

import numpy as np

from vectorsweep._analysis.continuation.follower import End, Point
from vectorsweep._analysis.continuation.shooting import Shooting
from vectorsweep._analysis.continuation.steady import Steady
from vectorsweep._analysis.frozen import frozen
from vectorsweep._models.calculus import Array, evaluate, stack
from vectorsweep._models.expr import rewrite_all
from vectorsweep._models.system import entering, leaving, survival

YEAR = 365.25
_QUARTIC = np.linalg.inv(np.vander(np.arange(5.0)))


@dataclass(frozen=True)
class Branch:
    problem: Steady | Shooting
    points: list[Point]
    ends: tuple[End, End]
    period: Array
    ranges: Array
    """[point, lowest or mean or highest, compartment]"""
    per_year: Array
    """[point, count]"""
    visits: list[Array]
    """For each point, the states that a run on it shows when it is looked at."""

    @property
    def kind(self) -> str:
        return "orbit" if self.problem.discrete else "equilibrium"

    @property
    def endemic(self) -> bool:
        return bool(self.problem.coordinates.logs.any())

    @property
    def values(self) -> Array:
        """Of the parameter. Those at marks have the marks' very bits."""
        line = self.problem.line
        found = np.array([point.u[-1] for point in self.points]) * line.length
        nearest = line.marks[np.abs(found[:, None] - line.marks).argmin(axis=1)]
        return np.where(np.abs(found - nearest) < 1e-9 * line.length, nearest, found)

    @property
    def stable(self) -> np.ndarray:
        return np.array([point.stable for point in self.points])


def of_equilibria(problem: Steady, points: list[Point], ends: tuple[End, End]) -> Branch:
    experiment, line = problem.experiment, problem.line
    model, parts = experiment.model, frozen(experiment.model)
    x = np.array([problem.coordinates.state(point.u) for point in points])
    x = np.where(line.signed, x, np.maximum(x, 0))
    values = line.values(np.array([point.u[-1] for point in points]) * line.length)
    values |= {state.value: column for state, column in zip(parts.states, x.T, strict=True)}
    out = {
        leaving(delay): survival(delay) * entering(delay, parts.direct) for delay in model.delays
    }
    counts = rewrite_all(
        [c.formula for c in model.counts.values()], lambda node: out.get(node, node)
    )
    sizes = stack(evaluate(list(parts.occupancy.values()), values, experiment.forcing), len(x))
    values |= dict(zip(model.compartments, sizes.T, strict=True))
    rates = stack(evaluate(counts, values, experiment.forcing), len(x))
    ranges = np.repeat(sizes[:, None], 3, axis=1)
    return Branch(
        problem, points, ends, np.full(len(x), np.nan), ranges, YEAR * rates, list(x[:, None])
    )


def _highest(series: Array) -> Array:
    """Of [sample, ...], on the quartic through the five samples about the highest."""
    top = np.nan_to_num(series, nan=-np.inf).argmax(axis=0)
    first = np.clip(top - 2, 0, len(series) - 5)
    near = np.take_along_axis(series, first + np.arange(5).reshape(5, *[1] * top.ndim), axis=0)
    places = np.clip(top - first + np.linspace(-1, 1, 201).reshape(-1, *[1] * top.ndim), 0, 4)
    return np.polyval(np.tensordot(_QUARTIC, near, 1), places).max(axis=0)


def _one_lap(problem: Shooting, x: Array, value: Array, lap: Array) -> tuple[Array, Array, Array]:
    """The ranges and the counts of a period, and its states as [sample, point, state]."""
    flow = problem.flow
    units = np.array([problem.coordinates.units(row) for row in x])
    units = np.where(units > 0, units, flow.sizes)
    found = flow.sampled(x, units, value, lap, min(1e-5, 10 * problem.tolerance(True)))
    states = found.daily.transpose(0, 2, 1) * units
    days = np.minimum(np.arange(len(states)), flow.days)
    values = flow.values(value) | {"t": days[:, None] * (flow.period or 0) / flow.days}
    values |= {s.value: states[:, :, n] for n, s in enumerate(flow.form.states)}
    sizes = np.stack(
        evaluate(list(flow.form.sizes.values()), values, flow.experiment.forcing), axis=-1
    )
    even = sizes[: int(flow.days) + 1]
    lowest = np.where(even.min(axis=0) >= 0, np.maximum(-_highest(-even), 0), -_highest(-even))
    ranges = np.stack(
        [lowest, np.trapezoid(sizes, days, axis=0) / flow.days, _highest(even)], axis=1
    )
    return ranges, found.final[x.shape[1] :].T, states


def of_orbits(problem: Shooting, points: list[Point], ends: tuple[End, End]) -> Branch:
    if problem.unmoved and len(points) > 1:
        one, n = of_orbits(problem, points[-1:], ends), len(points)
        period, ranges, per_year = (
            np.repeat(x, n, axis=0) for x in (one.period, one.ranges, one.per_year)
        )
        return Branch(problem, points, ends, period, ranges, per_year, one.visits * n)
    value = np.array([point.u[-1] for point in points]) * problem.line.length
    lap, chunks = np.array([problem.lap(point.u) for point in points]), []
    starts = np.array([problem.coordinates.state(point.u) for point in points])
    at_once = max(8, int(2**21 // (problem.flow.days * starts.shape[1])) // 8 * 8)
    visits: list[Array] = []
    for some in (slice(n, n + at_once) for n in range(0, len(points), at_once)):
        x, laps, seen = starts[some], [], []
        for _ in range(problem.laps):
            ranges, counts, states = _one_lap(problem, x, value[some], lap[some])
            laps.append((ranges, counts))
            seen.append(states[:1].copy() if problem.flow.period else states)
            x = states[-1]
        each, counted = (np.array(part) for part in zip(*laps, strict=True))
        whole = [each[:, :, 0].min(axis=0), each[:, :, 1].mean(axis=0), each[:, :, 2].max(axis=0)]
        chunks.append((np.stack(whole, axis=1), counted.mean(axis=0) * YEAR / lap[some, None]))
        visits += list(np.concatenate(seen).transpose(1, 0, 2))
    ranges, per_year = (np.concatenate(part) for part in zip(*chunks, strict=True))
    return Branch(problem, points, ends, lap * problem.laps, ranges, per_year, visits)
