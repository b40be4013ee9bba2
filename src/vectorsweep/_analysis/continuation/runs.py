"""Many runs at once: each must end on a branch that is drawn, or else it seeds a new one."""

import numpy as np

from vectorsweep._analysis.continuation.flow import SAMPLES
from vectorsweep._analysis.continuation.growing import Branches, distance
from vectorsweep._analysis.continuation.shooting import Shooting
from vectorsweep._analysis.continuation.steady import Steady
from vectorsweep._analysis.periodic import FREEZE, periodic
from vectorsweep._analysis.several import outbreak, populations
from vectorsweep._models.calculus import Array, evaluate, stack

_SHARES, _YEARS = (1e-4, 0.05, 0.9), (20, 60, 240, 640)
_NEAR, _RETURNS, _MOST_LAPS, _MOST_WEATHER_PERIODS = 0.02, 0.05, 4, 24
_MORE_LEGS = 6
"""On weather each leg is cut short, so runs that are still closing in get more of them."""


class Runs:
    def __init__(self, branches: Branches) -> None:
        self.branches, self.flow, line = branches, branches.flow, branches.line
        experiment, rows = line.experiment, len(line.marks)
        opening = {**line.clear, "t": 0.0, FREEZE.value: experiment.freeze_day}
        own = stack(evaluate(periodic(experiment.model).starts, opening, experiment.forcing), rows)
        sizes = populations(experiment, line.clear, rows)
        x = np.vstack([own, *(outbreak(experiment, line.clear, sizes, share) for share in _SHARES)])
        value, count = np.tile(line.marks, 1 + len(_SHARES)), 1 + len(_SHARES)
        keep = np.tile(experiment.sensible({line.name: line.marks}), count) & np.isfinite(x).all(
            axis=1
        )
        # At a special point itself, a run never settles.
        special = [x.u[-1] for branch in branches.found for x in branch.points if x.special]
        keep &= np.abs(value[:, None] / line.length - special).min(axis=1, initial=1) > 1e-4
        self.x, self.value, self.count = self.flow.padded(x[keep]), value[keep], int(keep.sum())

    def _seen(self, x: Array) -> Array:
        """Near means within 2% of each population, and for the infected of their own number."""
        size = len(self.branches.line.sizes)
        share = x[..., :size] / self.flow.sizes[:size]
        return np.where(self.flow.sick[:size], np.log(np.abs(share) + 1e-4) / 3, np.arcsinh(share))

    def _away(self, x: Array, value: float) -> float:
        """From the nearest solution that can attract."""
        joined, seen = not self.flow.period, self._seen(x)
        return min(
            (
                distance(self._seen(branch.visits[n]), seen, joined)
                for branch in self.branches.found
                if joined or branch.kind == "orbit"
                for n in np.flatnonzero(branch.values == value)
                if branch.stable[n] or branch.points[n].special
            ),
            default=np.inf,
        )

    def _drawn(self, x: Array, value: float, near: float = _NEAR) -> bool:
        return self._away(x, value) < near

    def _burnt_out(self, x: Array, later: Array) -> bool:
        """An epidemic that ends for want of susceptibles can leave any of a line of states."""
        gone = np.abs(x / self.flow.sizes)[self.flow.sick].max() < 1e-9
        return bool(
            self.branches.neutral
            and gone
            and (later <= x + 1e-90 * self.flow.sizes)[self.flow.sick].all()
        )

    def _cycle(self, x: Array, value: float) -> float | None:
        """The time in which a run without seasons comes back to where it is."""
        flow = self.flow
        for days in SAMPLES * 4.0 ** np.arange(-2, 5):
            found = flow.sampled(
                x[None], flow.sizes[None], np.array([value]), np.array([days]), 1e-4
            )
            away = np.abs(self._seen(found.daily[:, :, 0] * flow.sizes) - self._seen(x)).max(axis=1)
            farthest = np.maximum.accumulate(away)
            back = (
                (away[1:-1] <= away[2:])
                & (away[1:-1] < away[:-2])
                & (away[1:-1] < 0.1 * farthest[1:-1])
            )
            if back.any() and farthest[-1] > _NEAR / 10:
                return days * (1 + int(back.argmax())) / SAMPLES
        return None

    def _seed(self, x: Array, value: float, following: Array) -> bool:
        """Whether Newton's method finds a solution from here. `following` is after each period."""
        flow, line, branches = self.flow, self.branches.line, self.branches
        share = np.abs(np.vstack([x, following]) / flow.sizes).max(axis=0)
        x = np.where((flow.sick | flow.carrying) & (share < 1e-60), 0, x)
        if flow.period:
            for laps, after in enumerate(following, 1):
                if np.abs(self._seen(after) - self._seen(x)).max() < _RETURNS:
                    problem = Shooting(flow, x, laps)
                    if branches.seed(problem, problem.place(x, value)) and self._drawn(
                        x, value, 5 * _NEAR
                    ):
                        return True
            return False
        steady = Steady(line, x[: len(line.sizes)])
        if branches.seed(steady, steady.place(x[: len(line.sizes)], value)) and self._drawn(
            x, value, 5 * _NEAR
        ):
            return True
        if period := self._cycle(x, value):
            problem = Shooting(flow, x)
            branches.seed(problem, problem.place(x, value, period))
        return self._drawn(x, value, 5 * _NEAR)

    def stray(self) -> Array:
        """The parameter's value in each run that ends on no stable branch."""
        flow, x, value, lost = self.flow, self.x, self.value, []
        period = flow.period or 365
        longest = _MOST_WEATHER_PERIODS * period if flow.weather else np.inf
        shrinking = True
        legs = [*_YEARS, *[_YEARS[-1]] * _MORE_LEGS * (longest < np.inf)]
        for leg, years in enumerate(legs):
            last = leg == len(legs) - 1
            if not len(x) or (leg >= len(_YEARS) and not shrinking):
                break
            before, x = x, flow.later(x, value, min(365 * years, longest))
            finite = np.isfinite(x).all(axis=1)
            lost += list(value[~finite])
            left, waiting, shrinking = list[int](), list[int](), False
            for n in np.flatnonzero(finite).tolist():
                away, was = (self._away(state[n], value[n]) for state in (x, before))
                # Near a special point, a run closes in on its end too slowly to be waited for.
                closing = years > _YEARS[1] and away < min(0.9 * was, 15 * _NEAR)
                if away >= _NEAR and not closing:
                    share = 0.6 if last or longest == np.inf else 0.9
                    (waiting if away < share * was else left).append(n)
                    shrinking |= away < 0.9 * was
            if left:
                found = self._unexplained(x[left], value[left], seeding=years > _YEARS[0])
                left = [left[n] for n in found]
            left += [] if last else waiting
            x, value = x[left], value[left]
        return np.array([*lost, *value])

    def _unexplained(self, x: Array, value: Array, *, seeding: bool) -> list[int]:
        flow, following, left, tried = self.flow, [x], [], set()
        for _ in range(_MOST_LAPS if flow.period and seeding else 1):
            following.append(flow.later(following[-1], value, flow.period or 365))
        for n, after in enumerate(np.array(following[1:]).transpose(1, 0, 2)):
            if self._drawn(x[n], value[n]) or self._burnt_out(x[n], after[-1]):
                continue
            alike = (value[n], *np.round(self._seen(x[n]), 1))
            if not seeding or alike in tried or not self._seed(x[n], value[n], after):
                left.append(n)
                tried.add(alike)
        return left
