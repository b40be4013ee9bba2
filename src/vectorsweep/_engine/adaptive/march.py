"""The compiled function that takes a vector of runs to their end, each at its own pace.

A run goes piece by piece. A piece ends at each stop, pulse and bend in the weather, and within it
the rates are smooth in time. No step is longer than its piece divided by the pass's `parts`, so a
later pass cannot repeat the steps of an earlier one.
"""

import math
from collections.abc import Callable
from functools import reduce

from llvmlite import ir

from vectorsweep._engine import elementary, verdicts
from vectorsweep._engine.adaptive.course import MOST_HISTORY, Course, Settings
from vectorsweep._engine.adaptive.history import History
from vectorsweep._engine.adaptive.judging import Judge
from vectorsweep._engine.adaptive.stepper import Stepper
from vectorsweep._engine.adaptive.survey import Stops
from vectorsweep._engine.formulas import Scope
from vectorsweep._engine.interface import ARGUMENTS, EXTRA_RESULTS, WIDTH
from vectorsweep._engine.lanes import INT, LANE, POINTER, VECTOR, Lanes, Value
from vectorsweep._engine.peak import Peak
from vectorsweep._engine.pulses import Pulses
from vectorsweep._engine.vectors import Variable, Vector
from vectorsweep._models.expr import TIME, Expr

_NEAR = 1e-6
_USUAL_STEPS = (400, 2, 8)
"""Those that a run which is not stiff needs at most: in all, for each day, and for each piece."""


def build(course: Course) -> ir.Module:
    module = ir.Module()
    b = Lanes(module, "integrate", {name: POINTER if x else INT for name, x in ARGUMENTS.items()})
    with b.counting(b.given["blocks"]) as block:
        runs = _March(b, course, block)
        with b.while_any(runs.going):
            runs.step()
        runs.finish()
    b.ret_void()
    return module


class _March:
    def __init__(self, b: Lanes, course: Course, block: Value) -> None:
        self.b, self.course, self.block, self.equations = b, course, block, course.equations
        equations, names = course.equations, course.equations.parameters
        self.settings = Settings(
            *(Vector(b, b.pick("settings", INT(n))) for n in range(len(Settings._fields)))
        )
        values = (b.read("varying", b.offset(block, len(names), n)) for n in range(len(names)))
        self.run = Scope(
            b,
            equations,
            dict(zip((Expr("parameter", value=x) for x in names), values, strict=True)),
        )
        self.run.hoist(equations.roots)
        self.verdict, self.suspicion = Variable(b, verdicts.OK), Variable(b, verdicts.OK)
        self.stops = Stops(self.run, self.settings, self.verdict)
        self.t, self.begins, self.ends, self.cap, self.tries, self.pieces = (
            Variable(b, 0) for _ in range(6)
        )
        self.wish, self.taken = Variable(b, 1 / 16), Variable(b, 1 / 16)
        self.fresh, self.active = Variable(b, True), Variable(b, self.verdict <= verdicts.OK)
        self.peak = Peak(b, -math.inf)

        starts = [Vector(b, x) for x in self.run.given({TIME: self.t.value}).each(equations.starts)]
        self.history = None
        if course.remembered:
            self.history = History(
                b, course, [starts[equations.index[x]] for x in course.remembered]
            )
            self.run.recall = self.history.recall
        self.stepper = Stepper(self.run, course, self.settings)
        for n, start in enumerate(starts):
            self.stepper.y[n] = start
        self.judge = Judge(self.stepper, self.settings)
        self.pulses = Pulses(self.run)

    def _stop(self, lanes: Vector, verdict: Vector | int) -> None:
        lanes = lanes & self.active
        self.verdict.set(verdict, lanes)
        self.active.set(False, lanes)

    def going(self) -> Value:
        """Begin a new piece in the lanes that have reached the end of theirs."""
        b, settings, y = self.b, self.settings, self.stepper.y
        arrived = self.active & (self.t >= self.ends)
        with arrived.anywhere():
            ends = self.stops.after(settings.instant.muladd(2, self.t), arrived).at_most(
                settings.days
            )
            self.pulses.apply(self.t, arrived, y.__getitem__, y.__setitem__)
            ends = reduce(Vector.at_most, self.pulses.next, ends)
            if self.equations.system.pulses:
                self._check_signs(arrived)
            if self.equations.weather and not self.equations.weather.smooth:
                ends = self._before_past_midnight(ends.at_most(self.t.floor() + 1))
            parts = Vector(b, b.sitofp(b.splat(b.given["parts"]), VECTOR))
            self.cap.set((ends - self.t).at_most(settings.longest) / parts, arrived)
            self.begins.set(self.t, arrived)
            self.ends.set(ends, arrived)
            self.pieces.set(self.pieces + 1, arrived)
            self.fresh.set(True, arrived)
            self._stop(arrived & (self.t >= settings.days), verdicts.OK)
        return self.active.value

    def _before_past_midnight(self, ends: Vector) -> Vector:
        """End the piece sooner if a delay meets a bend in the weather of its own time."""
        recalled = [node.args[0] for node in self.equations.nodes if node.op == "past"]
        for then in dict.fromkeys(recalled):

            def at(time: Vector, formula: Expr = then) -> Vector:
                return Vector(self.b, self.run.given({TIME: time.value})(formula))

            first, last = at(self.t), at(ends)
            day = (last > first).choose((first + _NEAR).floor() + 1, (first - _NEAR).ceil() - 1)
            crosses = (first - day) * (last - day) < -_NEAR
            old, miss_old, new, miss = (
                Variable(self.b, x) for x in (self.t, first - day, ends, last - day)
            )
            with crosses.anywhere(), self.b.counting(INT(4)):  # the secant method
                better, going = new - miss * (new - old) / (miss - miss_old), abs(miss) > 1e-10
                for slot, value in ((old, new), (miss_old, miss), (new, better)):
                    slot.set(value, going)
                miss.set(at(new) - day)
            ends = (crosses & (new > self.t + _NEAR) & (new < ends)).choose(new, ends)
        return ends

    def _check_signs(self, lanes: Vector) -> None:
        system, b = self.equations.system, self.b
        for states, first in (
            (system.nonnegative, verdicts.first_negative(system)),
            (system.suspect, verdicts.first_suspect(system)),
        ):
            code = Vector(b, verdicts.OK)
            for n, state in reversed(list(enumerate(states))):
                below = self.stepper.y[self.equations.index[state]] < -self.settings.tolerance
                code = below.choose(first + n, code)
            if states is system.nonnegative:
                self._stop(lanes & (code > 0), code)
            else:
                self.suspicion.set(code, lanes & (self.suspicion <= 0))

    def step(self) -> None:
        b, settings, stepper, t = self.b, self.settings, self.stepper, Vector(self.b, self.t)
        shortest = (t + 1e-3) * 2.0**-44
        h = self.wish.at_most(self.cap).at_least(shortest)
        if self.history:  # what a delay recalls is known only up to now, and a little beyond
            h = h.at_most(stepper.reach.at_least(self.taken * 1.5))
        until = (h.muladd(1.01, t) >= self.ends).choose(self.ends, t + h)
        h, inside = until - t, settings.instant * 3

        def clock(share: Vector) -> Vector:
            """Just inside the piece, so that each jump stays on one side all through it."""
            return share.muladd(h, t).at_most(self.ends - inside).at_least(self.begins + inside)

        stepper.attempt(clock, h, self.fresh & self.active)
        error = self.judge.error(clock, h)
        tiny = h <= shortest * 1.5
        good = self.active & ((error <= 1) | (tiny & (error < 1e4)))
        with (self.active & tiny & ~good).anywhere():
            self._stop(tiny & ~good, self.judge.cause() if self.course.implicit else verdicts.STIFF)

        self._visit_days(good, t, until)
        if self.history:
            terms = [stepper.powers(self.equations.index[x]) for x in self.course.remembered]
            self.history.add(t, until, terms, good)
            self._stop(self.history.last > MOST_HISTORY - 4, verdicts.RESTLESS)
        stepper.accept(good)
        self.t.set(until, good)
        self.taken.set(h.at_least(self.taken * 0.5), good)
        self.fresh.set(False)
        self._check_signs(good)

        power = Vector(b, elementary.log(b, error.at_least(1e-10).value)) * (
            -1 / self.course.method.order
        )
        factor = (Vector(b, elementary.exp(b, power.value)) * 0.85).at_most(5)
        better = h * (factor > 0.2).choose(factor, 0.2)
        self.wish.set((good & (factor > 1)).choose(better.at_least(self.wish), better))
        self.tries.set(self.tries + 1)
        at_once, daily, each = _USUAL_STEPS
        parts = Vector(b, b.sitofp(b.splat(b.given["parts"]), VECTOR))
        forced = self.t.muladd(1 / 16, self.pieces) * parts
        usual = self.t.muladd(daily, self.pieces.muladd(each, at_once)).muladd(
            settings.patience, forced
        )
        self._stop(
            self.tries > usual, verdicts.RESTLESS if self.course.implicit else verdicts.STIFF
        )

    def _visit_days(self, lanes: Vector, begins: Vector, ends: Vector) -> None:
        """The whole days from the start of a step up to, but not at, its end."""
        b, stepper, watched = self.b, self.stepper, self.equations.watched
        day, speed = Variable(b, begins.ceil()), Vector(b, 1) / (ends - begins)
        with b.while_any(lambda: (lanes & (day < ends)).value) as mask:
            share, inside = (day - begins) * speed, Vector(b, mask)
            self.peak.rise(stepper.between(watched, share), day, inside)
            self._record(day, inside, lambda n: stepper.between(n, share))
            day.set(day + 1)

    def _record(self, day: Vector, lanes: Vector, value: Callable[[Value], Vector]) -> None:
        """Other lanes write to a spare row after the last."""
        b, count = self.b, self.b.given["recorded"]
        with b.if_then(b.icmp_signed(">", count, INT(0))):
            rows, run = b.splat(b.given["days"]), b.add(b.splat(b.offset(self.block, WIDTH)), LANE)
            row = b.offset(run, b.offset(rows, 1, 1), b.select(lanes.value, day.index, rows))
            with b.counting(count) as n:
                place = b.offset(row, b.splat(count), b.splat(n))
                b.scatter("daily", place, value(b.scalar("columns", n, INT)).value)

    def finish(self) -> None:
        b, y, days = self.b, self.stepper.y, self.settings.days
        self._record(days.ceil(), Vector(b, True), y.__getitem__)
        self.peak.rise(y[self.equations.watched], days, days <= days.floor())
        size = len(self.equations.index)
        first = b.offset(self.block, size + EXTRA_RESULTS)
        finite = Variable(b, True)
        with self.stepper.each() as n:
            finite.set(finite & y[n].finite())
            b.write("results", b.add(first, n), y[n].value)
        verdict = (abs(self.verdict) > 0).choose(
            self.verdict, finite.choose(self.suspicion, verdicts.UNDEFINED)
        )
        for n, result in enumerate([*self.peak.results(), verdict], size):
            b.write("results", b.add(first, INT(n)), result.value)
