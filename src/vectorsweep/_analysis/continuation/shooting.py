"""Periodic orbits, as a problem to follow: the states that come back after some periods."""

from dataclasses import replace
from functools import cache

import numpy as np

from vectorsweep._analysis.continuation.flow import Flow
from vectorsweep._analysis.continuation.follower import Local, Point
from vectorsweep._analysis.continuation.line import Coordinates
from vectorsweep._analysis.frozen import frozen
from vectorsweep._analysis.matrices import Matrix, jacobian
from vectorsweep._analysis.periodic import periodic
from vectorsweep._models.calculus import Array
from vectorsweep._models.expr import TIME, ZERO, Expr, rewrite_all, total
from vectorsweep._models.view import ModelView

_LONG, _LARGEST_MULTIPLIER, _LONGEST_CYCLE = 1500, 1e7, 200 * 365


@cache
def _conditions(model: ModelView, name: str) -> tuple[list[int], Matrix]:
    """The states whose return is implied by a conserved total; those totals above all rates."""
    parts, form = frozen(model), periodic(model)
    hosts = [host for host in parts.populations if parts.balance[host] is not parts.rates[host]]
    totals = [
        total(model.compartments[x.value].start - form.sizes[x] for x in parts.populations[host])
        for host in hosts
    ]
    rows = rewrite_all([*totals, *form.rates.values()], lambda node: ZERO if node is TIME else node)
    slopes = jacobian(rows[: len(hosts)], [*form.states, Expr("parameter", value=name)])
    return [form.states.index(x) for x in hosts], Matrix(
        (len(rows), slopes.shape[1]), slopes.entries
    ).beside(rows)


class Shooting:
    """Without seasons, the logarithm of the period is one more coordinate, and an orbit is
    corrected only across its own direction.
    """

    discrete, most_points, noise, longest = True, 300, 1e-4, 0.05

    def __init__(self, flow: Flow, x: Array, laps: int = 1) -> None:
        self.flow, self.line, self.laps = flow, flow.line, laps
        self.coordinates = frame = Coordinates(flow.sizes, flow.sick, flow.carrying, x)
        self.reach = self.line.reach(0.5 if laps == 1 and frame.logs.any() else 0)
        # Invasion of the seasons' disease-free orbit can overflow, and is judged by its threshold.
        self._traced = frame.free | bool(frame.logs.any() or not flow.period)
        ways = np.append(self._traced, [not flow.period, True])
        self._ways = np.eye(len(ways))[ways]
        clear = {
            state: ZERO
            for state, free in zip(flow.form.states, frame.free, strict=True)
            if not free
        }
        starts = [part.start for part in flow.experiment.model.compartments.values()]
        own = rewrite_all(
            [*(flow.form.rates[x] for x in flow.form.healthy), *starts], lambda x: clear.get(x, x)
        )
        self.unmoved = not self._traced[flow.sick].any() and all(
            self.line.name not in x.names("parameter") for x in own
        )
        """Whether it is a disease-free orbit that the parameter has no part in: one will do."""
        self._last: tuple[Array, Local | None] | None = None

    def place(self, x: Array, value: float, period: float = 1) -> Array:
        own = [] if self.flow.period else [np.log(period)]
        return np.concatenate([self.coordinates.of(x), own, [value / self.line.length]])

    def lap(self, u: Array) -> float:
        return self.flow.period or float(np.exp(min(u[-2], 50)))

    def tolerance(self, exact: bool) -> float:
        """Long periods, weather and delays cost too much for the tighter one."""
        costly = self.flow.days > _LONG or self.flow.weather or self.flow.experiment.model.delays
        return 1e-9 if exact and not costly else 1e-5

    def precision(self, exact: bool) -> float:
        return 1e-6 if self.tolerance(exact) < 1e-5 else 3e-4

    def linearise(self, u: Array, exact: bool) -> Local | None:
        if not self.unmoved:
            return self._linearise(u, exact)
        if (
            self._last is None
            or np.abs(self._last[0] - u[:-1]).max(initial=0) > 1e-7
            or not self._last[1]
        ):
            self._last = u[:-1], self._linearise(u, True)
        if (
            not (local := self._last[1])
            or not self.flow.experiment.sensible({self.line.name: u[-1] * self.line.length}).all()
        ):
            return None
        return replace(
            local, residual=local.residual + local.jacobian[:, :-1] @ (u[:-1] - self._last[0])
        )

    def _linearise(self, u: Array, exact: bool) -> Local | None:
        frame, flow, traced = self.coordinates, self.flow, self._traced
        value, visits, count = u[-1] * self.line.length, [frame.state(u)], int(traced.sum())
        hosts, conditions = _conditions(flow.experiment.model, self.line.name)
        here = flow.values(value) | {
            s.value: x for s, x in zip(flow.form.states, visits[0], strict=True)
        }
        if (
            self.lap(u) > _LONGEST_CYCLE
            or not flow.experiment.sensible({self.line.name: value}).all()
        ):
            return None
        changes, first = np.eye(count, len(self._ways)), frame.units(visits[0])
        for _ in range(self.laps):
            units = frame.units(visits[-1])
            found = flow.linearised(
                visits[-1], units, value, self.lap(u), self._ways, self.tolerance(exact)
            )
            if found is None or not (found[0][frame.logarithmic] > 0).all():
                return None
            visits.append(found[0])
            lap = (found[1] * (units / frame.units(found[0]))[:, None])[traced]
            changes = lap[:, :count] @ changes + np.pad(lap[:, count:], ((0, 0), (count, 0)))
        monodromy = changes[:, :count] * (frame.units(visits[-1]) / first)[traced, None]
        if (
            not np.isfinite(changes).all()
            or not np.isfinite(monodromy).all()
            or np.abs(np.linalg.eigvals(monodromy)).max(initial=0) > _LARGEST_MULTIPLIER
        ):
            return None

        free, size = frame.free[traced], len(frame.logs)
        opening, closing = frame.slopes(visits[0]), np.linalg.inv(frame.slopes(visits[-1]))
        slopes = closing @ np.hstack(
            [changes[free, :count][:, free] @ opening, changes[free, count:]]
        )
        slopes[:, :size] -= np.eye(size) * (1 if frame.logs.any() else 1 + 1e-9)
        residual = frame.of(visits[-1]) - u[:size]
        known = conditions.at(here, flow.experiment.forcing, 1)[0]
        for row, host in zip(known, hosts, strict=False):
            n, row = int(frame.free[:host].sum()), row / flow.sizes[host]
            residual[n], slopes[n] = row[-1], 0
            slopes[n, :size], slopes[n, -1] = (
                (row[:-2] * first)[frame.free] @ opening,
                row[-2] * self.line.length,
            )
        halfway = visits[self.laps // 2 if self.laps % 2 == 0 else 1]
        gap = frame.of(halfway) - u[:size] if self.laps > 1 else np.ones(1)
        if not flow.period:
            way = np.linalg.solve(
                opening, (known[len(hosts) :, -1] / first)[frame.free]
            ) * self.lap(u)
            # A cycle's own direction has the multiplier 1, which says nothing and is taken out.
            flowing = (known[len(hosts) :, -1] / first)[traced]
            aside = np.eye(count) - np.outer(flowing, flowing) / (flowing @ flowing + 1e-300)
            monodromy = aside @ monodromy @ aside
            across = np.append(way * frame.weights(u) ** 2, [0, 0])
            residual, slopes = (
                np.append(residual, 0),
                np.vstack([slopes, across / (np.abs(across).max() or 1)]),
            )
            gap = gap if self.laps > 1 else way * frame.weights(u)
        return Local(residual, slopes, monodromy, gap)

    def spectrum(self, point: Point) -> np.ndarray:
        assert point.local.linear is not None
        return np.linalg.eigvals(point.local.linear).astype(complex)

    def mode(self, point: Point, multiplier: float) -> Array:
        """The direction, in coordinates, whose multiplier is nearest to this."""
        assert point.local.linear is not None
        values, vectors = np.linalg.eig(point.local.linear)
        frame, way = self.coordinates, vectors[:, np.abs(values - multiplier).argmin()].real
        way = np.linalg.solve(frame.slopes(frame.state(point.u)), way[frame.free[self._traced]])
        return np.pad(way, (0, len(point.u) - len(way)))
