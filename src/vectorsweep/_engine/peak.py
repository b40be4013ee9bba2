"""The highest value of the watched state on a whole day."""

import math
from collections.abc import Sequence

from vectorsweep._engine.lanes import Lanes
from vectorsweep._engine.vectors import Operand, Variable, Vector


class Peak:
    def __init__(self, b: Lanes, first: Operand) -> None:
        self.b = b
        self.value, self.day, self._second = (Variable(b, x) for x in (first, 0, -math.inf))

    def rise(self, value: Vector, day: Vector, where: Vector | None = None) -> None:
        value = value if where is None else where.choose(value, -math.inf)
        higher = value > self.value
        self._second.set(self._second.at_least(higher.choose(self.value, value)))
        self.day.set(day, higher)
        self.value.set(value, higher)

    def within(self, begins: Vector, ends: Vector, trace: Sequence[Vector], where: Vector) -> None:
        """The days after `begins` and up to `ends`, on the cubic through the state and its slope
        at each.
        """
        before, first, after, last = trace
        length, day = ends - begins, Variable(self.b, begins.floor() + 1)
        where = where & (
            length.muladd(abs(first) + abs(last), before.at_least(after)) > self._second
        )
        with self.b.while_any(lambda: (where & (day <= ends)).value) as lanes:
            leave, rise, share = length * first, after - before, (day - begins) / length
            third = rise.muladd(-2, length.muladd(last, leave))
            cubic = share.muladd(
                share.muladd(share.muladd(third, rise - leave - third), leave), before
            )
            self.rise((day < ends).choose(cubic, after), day, Vector(self.b, lanes))
            day.set(day + 1)

    def results(self) -> list[Vector]:
        return [self.value, self.day, self.value - self._second]
