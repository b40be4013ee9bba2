"""Equilibria of the frozen model, as a problem to follow."""

from functools import cache

import numpy as np

from vectorsweep._analysis import stability
from vectorsweep._analysis.continuation.follower import Local, Point
from vectorsweep._analysis.continuation.line import Coordinates, Line
from vectorsweep._analysis.frozen import frozen
from vectorsweep._analysis.matrices import Matrix, jacobian
from vectorsweep._analysis.reproduction import NEUTRAL
from vectorsweep._analysis.size import LARGE, order
from vectorsweep._models.calculus import Array, Values
from vectorsweep._models.expr import Expr, wrap
from vectorsweep._models.view import ModelView


@cache
def _system(model: ModelView, name: str) -> Matrix:
    """The slopes by state and parameter beside the balance, above the model's requirements."""
    parts, checks = frozen(model), [wrap(check.condition) for check in model.requirements]
    rows = [*parts.balance.values(), *checks]
    return jacobian(rows, [*parts.states, Expr("parameter", value=name)]).beside(rows)


class Steady:
    discrete, most_points, noise = False, 1500, stability.ROUNDING

    def __init__(self, line: Line, x: Array) -> None:
        self.line, self.experiment = line, line.experiment
        self.coordinates = Coordinates(line.sizes, line.sick, np.zeros(len(x), bool), x)
        large = order(line.experiment.model) > LARGE
        self.reach, self.longest = line.reach(0 if large else 4), 0.08 if large else 0.02
        self._names = [state.value for state in frozen(line.experiment.model).states]

    def place(self, x: Array, value: float) -> Array:
        return np.append(self.coordinates.of(x), value / self.line.length)

    def values(self, u: Array) -> Values:
        states = zip(self._names, self.coordinates.state(u), strict=True)
        return self.line.values(u[-1] * self.line.length) | dict(states)

    def precision(self, exact: bool) -> float:
        return 1e-9 if exact else 1e-6

    def linearise(self, u: Array, exact: bool) -> Local | None:
        frame, experiment, size = self.coordinates, self.experiment, len(self._names)
        both = _system(experiment.model, self.line.name).at(self.values(u), experiment.forcing, 1)[
            0
        ]
        if not both[size:, -1].all():
            return None
        units, rows = frame.units(frame.state(u))[frame.free], both[:size][frame.free]
        with np.errstate(all="ignore"):
            residual = rows[:, -1] / units
            slopes = rows[:, :size][:, frame.free] * units / units[:, None]
            by_parameter = rows[:, size] * self.line.length / units
        # Without infection there may be a line of equilibria, on which Newton's method stays put.
        slopes -= np.diag(np.where(frame.logs, residual, 0 if frame.logs.any() else NEUTRAL))
        return Local(residual, np.column_stack([slopes, by_parameter]))

    def spectrum(self, point: Point) -> np.ndarray:
        values, free = self.values(point.u), self.coordinates.logs.any()
        return (stability.spectrum if free else stability.without_infection)(
            self.experiment, values, 1
        )[0]
