"""Krogstad's (2005) exponential form of the classical method, for a state that decays fast.

The decay is integrated exactly. It then no longer sets the step on weather that bends each day.
"""

import math

from vectorsweep._engine.vectors import Vector

FASTEST = 3.0
"""Per day. Any decay beyond this is left to the stages, so that a short series will do."""


def _phis(z: Vector) -> list[Vector]:
    """exp(z), and its remainders φ1 to φ3."""
    value, found = Vector(z.b, 1 / math.factorial(11)), []
    for n in range(10, -1, -1):
        found.append(value := value.muladd(z, 1 / math.factorial(n)))
    return found[:-5:-1]


class Decaying:
    def __init__(self, y: Vector, rate: Vector, h: Vector) -> None:
        self._y, self._rate, self._h, self._now = y, rate, h, y
        self._whole, self._half = _phis(-rate * h), _phis(-rate * h * 0.5)
        self._rests: list[Vector] = []
        """Each stage's slope, without the decay."""

    def next(self, slope: Vector) -> Vector:
        """The state at the next stage or, after the fourth, at the end of the step."""
        self._rests.append(self._rate.muladd(self._now, slope))
        (e, p1, p2, p3), (half, q1, q2, _), h, n = self._whole, self._half, self._h, self._rests
        plain = (h * p1).muladd(n[0], e * self._y)
        if len(n) == 1:
            self._now = (h * 0.5 * q1).muladd(n[0], half * self._y)
        elif len(n) == 2:
            self._now = (h * q2).muladd(n[1] - n[0], self._now)
        elif len(n) == 3:
            self._now = (h * 2 * p2).muladd(n[2] - n[0], plain)
        else:
            bend = n[0] + n[3] - (n[1] + n[2])
            tilt = bend.muladd(-2, n[3] - n[0])
            self._now = (h * 4 * p3).muladd(bend, (h * p2).muladd(tilt, plain))
        return self._now
