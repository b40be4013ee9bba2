"""When each run's pulses are due, and what they move."""

import math
from collections.abc import Callable

from vectorsweep._engine.formulas import Scope
from vectorsweep._engine.vectors import Variable, Vector
from vectorsweep._models.expr import TIME

_ROUNDING = 1e-10
"""A date this near a whole day is that day, so that its row shows the pulse."""


class Pulses:
    def __init__(self, run: Scope) -> None:
        self.run, b = run, run.b
        self._dates = [[Vector(b, x) for x in run.each(pair)] for pair in run.equations.dates]
        self._past = [
            Variable(
                b, (-first / every[0]).ceil().at_least(0) if every else (first < 0).choose(1, 0)
            )
            for first, *every in self._dates
        ]
        self.next = [Variable(b, self._date(n)) for n in range(len(self._dates))]

    def _date(self, n: int) -> Vector:
        (first, *every), past = self._dates[n], self._past[n]
        date = past.muladd(every[0], first) if every else (past > 0).choose(math.inf, first)
        day = (date + 0.5).floor()
        return (abs(date - day) < _ROUNDING).choose(day, date)

    def apply(
        self,
        time: Vector,
        lanes: Vector,
        read: Callable[[int], Vector],
        write: Callable[[int, Vector], None],
    ) -> None:
        """In the order of the model, each to the state that the one before has left."""
        equations = self.run.equations
        for n, (pulse, amount) in enumerate(
            zip(equations.system.pulses, equations.amounts, strict=True)
        ):
            due = lanes & (self.next[n] <= time)
            with due.anywhere():
                known = {
                    x: read(i).value for x, i in equations.index.items() if x in amount.symbols
                }
                size = Vector(self.run.b, self.run.given({**known, TIME: time.value})(amount))
                for state, sign in ((pulse.source, -1), (pulse.target, 1)):
                    if state is not None:
                        before = read(equations.index[state])
                        write(equations.index[state], due.choose(size.muladd(sign, before), before))
                self._past[n].set(self._past[n] + 1, due)
                self.next[n].set(self._date(n))
