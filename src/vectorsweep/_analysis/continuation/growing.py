"""Growing a set of branches from seeds, and from the special points of those already found."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from vectorsweep._analysis import floquet, roots
from vectorsweep._analysis.continuation.branch import Branch, of_equilibria, of_orbits
from vectorsweep._analysis.continuation.events import completed
from vectorsweep._analysis.continuation.flow import Flow
from vectorsweep._analysis.continuation.follower import End, Point, along, correct, follow, weights
from vectorsweep._analysis.continuation.line import Line
from vectorsweep._analysis.continuation.shooting import Shooting
from vectorsweep._analysis.continuation.steady import Steady
from vectorsweep._analysis.matrices import jacobian
from vectorsweep._analysis.reproduction import NEUTRAL
from vectorsweep._models.calculus import Array

MOST_BRANCHES = 24
_SAME, _MEETING = 1e-3, 2e-3
"""In coordinates, between two solutions; in spans, between a branch and its origin."""


class Branches:
    def __init__(self, line: Line) -> None:
        self.line, self.found = line, list[Branch]()
        self.unstarted: list[tuple[str, float]] = []
        """The special points from which no branch could be started."""

    @cached_property
    def flow(self) -> Flow:
        return Flow(self.line)

    @cached_property
    def neutral(self) -> bool:
        """Whether the disease-free state is one of a line of them."""
        clear = [
            branch for branch in self.found if not branch.endemic and not branch.problem.discrete
        ]
        slopes = [branch.points[len(branch.points) // 2].local.jacobian[:, :-1] for branch in clear]
        return any(x.size and np.linalg.svd(x)[1].min() < 10 * NEUTRAL for x in slopes)

    def seed(self, problem: Steady | Shooting, u: Array) -> tuple[Point, bool] | None:
        """The solution near there at the same parameter, and whether its branch was new."""
        point = correct(problem, u, along(len(u)))
        if point is None or np.linalg.norm(point.local.gap) < _SAME:
            return None
        x = problem.coordinates.state(point.u)
        if (x / problem.coordinates.sizes)[: len(self.line.signed)][~self.line.signed].min(
            initial=0
        ) < -1e-7:
            return None
        if new := not self._has(problem, x, point.u[-1]) and len(self.found) < MOST_BRANCHES:
            ahead, last = follow(problem, point)
            back = replace(point, tangent=-point.tangent)
            behind, first = ([], last) if last is End.CLOSED else follow(problem, back)
            behind = [replace(x, tangent=-x.tangent) for x in behind[::-1]]
            exact = correct(problem, point.u, along(len(u)), point.tangent, exact=True) or point
            self._add(problem, [*behind, exact, *ahead], (first, last))
        return point, new

    def _has(self, problem: Steady | Shooting, x: Array, place: float) -> bool:
        frame = problem.coordinates
        for branch in self.found:
            theirs = branch.problem.coordinates
            if branch.problem.discrete == problem.discrete and (theirs.free == frame.free).all():
                for point, visits in zip(branch.points, branch.visits, strict=True):
                    if abs(point.u[-1] - place) < 1e-8 and distance(
                        np.array([frame.of(v) for v in visits]),
                        frame.of(x),
                        problem.discrete and not self.flow.period,
                    ) < _SAME * (10 if problem.discrete else 0.01):
                        return True
        return False

    def _add(self, problem: Steady | Shooting, points: list[Point], ends: tuple[End, End]) -> None:
        points = completed(problem, points)
        if isinstance(problem, Steady):
            self.found.append(of_equilibria(problem, points, ends))
            return
        if self.flow.period and not problem.coordinates.logs.any():
            points = self._with_invasion(points)
        self.found.append(of_orbits(problem, points, ends))

    def _with_invasion(self, points: list[Point]) -> list[Point]:
        """The seasons' disease-free orbit is stable only where a rare infection dies out."""
        line, rows = self.line, np.arange(len(points))
        values = np.array([point.u[-1] for point in points]) * line.length
        growth = floquet.Growth(line.experiment, {line.name: values})
        rates = growth({}, rows)
        at = np.flatnonzero(rates[:-1] * rates[1:] < 0)
        ends = np.sort([values[at], values[at + 1]], axis=0)
        found = roots.between(lambda x, n: growth({line.name: x}, n), ends[0], ends[1], at, 1e-8)
        points = [
            replace(x, stable=x.stable and bool(rate < 0))
            for x, rate in zip(points, rates, strict=True)
        ]
        for n, value in list(zip(at, found, strict=True))[::-1]:
            a, b = points[n : n + 2]
            if np.isfinite(value):
                u = a.u + (value - values[n]) / (values[n + 1] - values[n]) * (b.u - a.u)
                points.insert(n + 1, replace(a, u=u, special="transcritical", stable=False))
        return points

    def _reached(self, origin: Branch, point: Point, laps: int) -> bool:
        """Whether a branch of orbits already begins or ends at this point of another."""
        return any(
            isinstance(branch.problem, Shooting)
            and branch is not origin
            and branch.problem.laps == laps
            and (branch.endemic or point.special != "transcritical")
            and abs(end.u[-1] - point.u[-1]) < _MEETING
            and why in (End.MEETS, End.SIMPLIFIES)
            for branch in self.found
            for end, why in zip((branch.points[0], branch.points[-1]), branch.ends, strict=True)
        )

    def _leave(self, problem: Shooting, origin: Array, way: Array, point: Point) -> None:
        """Start a branch a little way from the point at which it is born."""
        way = way / np.linalg.norm(weights(problem, origin) * way)
        normal = weights(problem, origin) ** 2 * way
        for size in np.array([0.1, 0.03, 0.3]) / max(30, np.abs(way).max()):
            start = correct(problem, origin + size * way, normal, way, exact=True)
            if start and np.linalg.norm(start.local.gap) > 1e-5:
                points, end = follow(problem, start)
                born = replace(start, u=origin, special="origin")
                self._add(problem, [born, start, *points], (End.SIMPLIFIES, end))
                return
        self.unstarted.append((point.special, point.u[-1] * self.line.length))

    def from_hopf(self, branch: Branch, point: Point) -> None:
        flow, value = self.flow, point.u[-1] * self.line.length
        x, form = flow.padded(branch.problem.coordinates.state(point.u)), flow.form
        system = jacobian(form.rates.values(), form.states).beside(form.rates.values())
        for settle in (True, False):  # what is in the delays is linear in itself
            here = flow.values(value) | {s.value: v for s, v in zip(form.states, x, strict=True)}
            both, n = system.at(here, flow.experiment.forcing, 1)[0], len(self.line.sizes)
            x[n:] -= settle * np.linalg.solve(both[n:, n:-1], both[n:, -1])
        values, vectors = np.linalg.eig(both[:, :-1])
        chosen = np.where(values.imag > 1e-9, np.abs(values.real), np.inf).argmin()
        problem = Shooting(flow, x)
        frame = problem.coordinates
        mode = np.linalg.solve(frame.slopes(x), (vectors[:, chosen] / frame.units(x))[frame.free])
        mode *= np.exp(-0.5j * np.angle(np.sum((frame.weights(frame.of(x)) * mode) ** 2)))
        origin = problem.place(x, value, 2 * np.pi / values[chosen].imag)
        self._leave(problem, origin, np.append(mode.real, [0, 0]), point)

    def from_doubling(self, branch: Branch, point: Point) -> None:
        single = branch.problem
        assert isinstance(single, Shooting)
        problem = Shooting(self.flow, single.coordinates.state(point.u), 2 * single.laps)
        self._leave(problem, point.u, single.mode(point, -1), point)

    def from_threshold(self, branch: Branch, point: Point) -> None:
        """From a trace of infection, left to take the shape in which it just persists."""
        flow, value = self.flow, np.array([point.u[-1] * self.line.length])
        clear, held = branch.problem.coordinates.state(point.u), flow.sick | flow.carrying
        x = flow.later(np.where(flow.sick, 1e-30 * flow.sizes, clear)[None], value, 3650)[0]
        problem, lap = Shooting(flow, x), np.array([flow.period])
        units = problem.coordinates.units(x)
        seen = (
            flow.sampled(x[None], units[None], value, lap, 1e-4).daily[:, :, 0] * units / flow.sizes
        )
        x = np.where(held, x * 1e-6 / seen[:, flow.sick].max(), clear)
        way = np.append(problem.coordinates.logs, 0) * 0.5
        if start := correct(problem, problem.place(x, value[0]), way, way):
            points, end = follow(problem, start)
            born = replace(
                start, u=np.where(way > 0, -np.inf, problem.place(x, value[0])), special="origin"
            )
            self._add(problem, [born, start, *points], (End.MEETS, end))
        else:
            self.unstarted.append((point.special, value[0]))

    def branch_out(self) -> None:
        """Cycles from Hopf points, the attractor from its threshold, and orbits doubled once."""
        for branch in self.found:  # which grows meanwhile
            laps = getattr(branch.problem, "laps", 0)
            for point in branch.points if len(self.found) < MOST_BRANCHES else ():
                if point.special == "hopf" and not self.flow.period:
                    start, wanted = self.from_hopf, 1
                elif point.special == "period_doubling" and laps == 1:
                    start, wanted = self.from_doubling, 2
                elif (
                    point.special == "transcritical"
                    and laps
                    and self.flow.period
                    and not branch.endemic
                ):
                    start, wanted = self.from_threshold, 1
                else:
                    continue
                tried = (point.special, point.u[-1] * self.line.length) in self.unstarted
                low, high = self.line.reach(0.5 if point.special == "hopf" else 0)
                if (
                    low <= point.u[-1] * self.line.length <= high
                    and not tried
                    and not self._reached(branch, point, wanted)
                ):
                    start(branch, point)


def distance(visits: Array, x: Array, joined: bool) -> float:
    """From a state to the nearest of these or, if they are `joined`, to the path through them."""
    if not joined or len(visits) < 2:
        return float(np.abs(visits - x).max(axis=1, initial=0).min())
    ways, offsets = np.diff(visits, axis=0), x - visits[:-1]
    shares = np.clip((ways * offsets).sum(axis=1) / ((ways * ways).sum(axis=1) + 1e-300), 0, 1)
    return float(np.abs(offsets - shares[:, None] * ways).max(axis=1).min())
