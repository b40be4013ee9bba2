"""Before a run: the times at which its rates switch or move fast, where steps must end."""

import math

from vectorsweep._engine.adaptive import enclosures
from vectorsweep._engine.adaptive.course import MOST_STOPS, Settings
from vectorsweep._engine.formulas import Scope
from vectorsweep._engine.lanes import LANE, Value
from vectorsweep._engine.vectors import Variable, Vector
from vectorsweep._engine.verdicts import INVALID, OK, RESTLESS
from vectorsweep._models.expr import TIME, ZERO, Expr, walk

_LOOK_DAYS = 2
"""The longest time between two checks of the model's requirements."""
_KINK_DAYS = 2.0**-22
"""A kink needs placing less exactly than a jump: its error goes as the square."""


class Stops:
    """Each lane's sorted times, which end in infinity."""

    def __init__(self, run: Scope, settings: Settings, verdict: Variable) -> None:
        self.b = b = run.b
        self._count = Variable(b, 0)
        self._require(run.given({TIME: Vector(b, 0).value}), verdict)
        self._search(run, settings, verdict)
        b.scatter("stops", self._place(), Vector(b, math.inf).value)
        self._count.set(0)

    def _place(self) -> Value:
        return self.b.offset(LANE, MOST_STOPS, self._count.index)

    def _require(self, moment: Scope, verdict: Variable, where: Vector | None = None) -> None:
        where = Vector(self.b, True) if where is None else where
        for n, held in enumerate(moment.each(moment.equations.conditions)):
            verdict.set(INVALID + n, where & (verdict <= OK) & ~Vector(self.b, held))

    def _search(self, run: Scope, settings: Settings, verdict: Variable) -> None:
        """Pass over each stretch in which surely nothing happens, and halve any other."""
        b, equations = self.b, run.equations
        waves, bumps = equations.waves_and_bumps()
        pieces = [Expr("driver_piece", *x.args, value=x.value) for x in equations.changing]
        questions = [
            enclosures.undecided([*pieces, *(x for x in equations.switches if x.op != "max")]),
            enclosures.undecided([x for x in equations.switches if x.op == "max"]),
            enclosures.unresolved([*waves, *bumps]),
        ]
        if all(x is ZERO for x in questions) and not any(
            TIME in x.symbols for x in equations.conditions
        ):
            return
        widest = (
            1
            if any(node.op == "table" for node in walk([*questions, *equations.conditions]))
            else 16
        )
        here, width, last, tries = (Variable(b, x) for x in (0, widest, 0, 0))
        with b.while_any(lambda: ((here < settings.days) & (verdict <= OK)).value) as lanes:
            going, there = Vector(b, lanes), (here + width).at_most(settings.days)
            begins = Vector(b, here)
            stretch = run.given({TIME: here.value, enclosures.UNTIL: there.value})
            jump, kink, crowded = (Vector(b, x) > 0 for x in stretch.each(questions))
            crowded = crowded & (width > _KINK_DAYS)
            halve = crowded | (jump & (width > settings.instant)) | (kink & (width > _KINK_DAYS))
            passed = going & ~halve
            found, time = passed & (jump | kink), crowded.choose(here, there)
            b.scatter("stops", self._place(), time.value)
            new = (found | (going & crowded)) & (time > last)
            self._count.set(self._count + 1, new)
            last.set(time, new)
            here.set(there, passed)
            width.set(halve.choose(width * 0.5, found.choose(1, (width * 2).at_most(widest))))
            looked = Variable(b, begins)
            with b.while_any(lambda: (passed & (looked < there)).value) as lanes:
                looked.set((looked + _LOOK_DAYS).at_most(there))
                self._require(run.given({TIME: looked.value}), verdict, Vector(b, lanes))
            tries.set(tries + 1)
            verdict.set(
                RESTLESS, going & ((self._count > MOST_STOPS - 2) | (tries > 16 * MOST_STOPS))
            )

    def after(self, time: Vector, where: Vector) -> Vector:
        """The first stop later than this. Each lane's times must never go back."""
        b = self.b

        def stop() -> Vector:
            return Vector(b, b.pick("stops", self._place()))

        with b.while_any(lambda: (where & (stop() <= time)).value) as lanes:
            self._count.set(self._count + 1, Vector(b, lanes))
        return stop()
