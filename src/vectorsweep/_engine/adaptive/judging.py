"""Whether an attempt at a step is good and, if none is, why."""

from collections.abc import Callable

from vectorsweep._engine import verdicts
from vectorsweep._engine.adaptive.course import Settings
from vectorsweep._engine.adaptive.stepper import FLOOR, LAYER, Stepper
from vectorsweep._engine.splitting import margin
from vectorsweep._engine.vectors import Variable, Vector, grazes

_BRIEF = 1e-4
"""In shorter steps a growing state has the usual floor, so that it can start from nothing."""
_ACROSS_JUMP, _ACROSS_KINK = 200, 20
"""How far the method's estimate can fall short of the error of a step across a threshold."""
_ROUNDING = 1e-13
_HALVE = 16
"""An error that about halves the step."""


class Judge:
    def __init__(self, stepper: Stepper, settings: Settings) -> None:
        self.b, self.stepper, self.settings = stepper.b, stepper, settings
        self.equations = equations = stepper.course.equations
        self._size = Variable(self.b, 1)
        with stepper.each() as n:
            stepper.floor[n] = FLOOR
            self._size.set(self._size.at_least(abs(stepper.y[n])))
        for state in equations.system.rough:
            stepper.floor[equations.index[state]] = 1
        for state in equations.system.growing:
            stepper.floor[equations.index[state]] = settings.smallest

    def error(self, clock: Callable[[Vector], Vector], h: Vector) -> Vector:
        """In units of what is allowed. It is infinite if anything is not a number."""
        b, stepper, local = self.b, self.stepper, self.settings.local
        worst, floor, half = Variable(b, 0), (h < _BRIEF).choose(FLOOR, 0), Vector(b, 0.5)
        with stepper.each() as n:
            before = stepper.y[n]
            after = before + stepper.terms[0][n]
            size = abs(after).at_least(abs(before)) + stepper.floor[n] + floor
            error = abs(stepper.error[n]) / size
            worst.set(worst.at_least((error + size).finite().choose(error, float("inf"))))
        worst.set(worst / local)

        thresholds, doubt = self.equations.thresholds, Variable(b, False)
        moments = [
            stepper.moment(clock(share), thresholds, lambda n, at=share: stepper.between(n, at))  # type: ignore[misc]
            for share in (Vector(b, 0), half, Vector(b, 1))
        ]
        penalty, noise = Vector(b, 1), local * (4 * LAYER) if stepper.course.implicit else _ROUNDING
        for threshold in thresholds:
            first, middle, last = (margin(moment, threshold) for moment in moments)
            crossed = ((first > 0) ^ (last > 0)) | ((first > 0) ^ (middle > 0))
            factor = _ACROSS_KINK if threshold.op == "max" else _ACROSS_JUMP
            penalty = crossed.choose(factor, 1).at_least(penalty)
            near, bend = grazes(first, middle, last)
            level = abs(Vector(b, moments[1](threshold.args[0])))
            doubt.set(True, near & (bend > (level + FLOOR) * noise))
        system = self.equations.system
        for state in (*system.nonnegative, *system.suspect):
            doubt.set(True, self._dips(self.equations.index[state]))
        return (worst * penalty).at_least(doubt.choose(_HALVE, 0))

    def _dips(self, n: int) -> Vector:
        """Whether the state may go below zero and come back within the step."""
        stepper = self.stepper
        first, rise = stepper.y[n] + self.settings.tolerance, stepper.terms[0][n]
        sag = -stepper.terms[2][n].muladd(0.5, stepper.terms[1][n])
        turns = (abs(rise) < sag) & (first > 0) & (first + rise > 0)
        return turns & ((sag - rise) * (sag - rise) > first * sag * 4)

    def cause(self) -> Vector:
        """Of a failure at the shortest step."""
        b, stepper = self.b, self.stepper
        largest, finite = Variable(b, 0), Variable(b, True)
        with stepper.each() as n:
            largest.set(largest.at_least(abs(stepper.y[n])))
            finite.set(finite & stepper.terms[0][n].finite())
        other = finite.choose(verdicts.STALLED, verdicts.UNDEFINED)
        huge = finite.choose(self._size * 1e6, 1e100)
        return (largest > huge).choose(verdicts.DIVERGED, other)
