"""One vector of runs: its variables, and the code that takes it through a leg of a few steps."""

from collections.abc import Iterable
from functools import reduce

from llvmlite import ir

from vectorsweep._engine.exponential import FASTEST
from vectorsweep._engine.formulas import Scope
from vectorsweep._engine.interface import EXTRA_RESULTS, WIDTH
from vectorsweep._engine.lanes import DOUBLE, INT, MASK, VECTOR, Lanes, Rows, Value
from vectorsweep._engine.peak import Peak
from vectorsweep._engine.program import Program
from vectorsweep._engine.pulses import Pulses
from vectorsweep._engine.splitting import Split, margin, side
from vectorsweep._engine.stepping import Row, runge_kutta
from vectorsweep._engine.vectors import Variable, Vector, grazes
from vectorsweep._engine.verdicts import INVALID, OK, UNSUITED
from vectorsweep._models.calculus import derivative
from vectorsweep._models.expr import TIME, Expr

_BITS = ir.IntType(WIDTH)
LEG = 16
"""Parts of steps in a leg: few enough for its tables to stay in the nearest cache."""


class Block:
    """A `step` is one of the coarsest mesh, and a `part` is one of this pass's.

    The `place` of either is its number within the leg.
    """

    def __init__(self, b: Lanes, program: Program, block: Value) -> None:
        self.b, self.program, self.block, equations = b, program, block, program.equations
        swept = {
            Expr("parameter", value=name): b.read(
                "varying", b.offset(block, len(program.varying), n)
            )
            for n, name in enumerate(program.varying)
        }
        self.run = Scope(b, equations, swept, {x: n for n, x in enumerate(program.tabulated)})
        self.run.hoist(
            program.derivatives + program.conditions + equations.starts + equations.amounts
        )

        self.ahead = Rows(b, 2 * LEG + 1, len(program.coefficients), VECTOR)
        """The coefficients at the start, middle and end of each part."""
        self.crossed = Rows(b, LEG, len(program.switches) + 1, _BITS)
        """The lanes that cross any switch in each step, and then those that cross each."""
        self.origin = Rows(b, 1, len(program.system.states), VECTOR)
        """The state at the start of a step that some lane splits."""
        self.traces = Rows(b, LEG, 4, VECTOR)
        """The watched state and its slope at both ends of each part."""
        self.between_days = program.system.watched is not None and program.longest_step > 1

        opening = self.run.given({TIME: Vector(b, 0).value}, node=INT(0))
        y = opening.each(equations.starts)
        self.ahead.store(INT(0), opening.each(program.coefficients))
        self.y = self._variables(y)
        self.sides = self._variables(side(opening, switch) for switch in program.switches)
        self.valid = self._variables(opening.each(program.conditions))
        self.lowest, self.unsuited = Variable(b, 0), Variable(b, False)
        first = opening.given(dict(zip(program.system.states, y, strict=True)), node=INT(0))
        for state, name in program.decays.items():
            decay = -Vector(
                b, first(derivative(equations.derivatives[equations.index[state]], state))
            )
            self.run.known[name] = (decay > 0).choose(decay, 0).at_most(FASTEST).value
        self.pulses = Pulses(self.run)
        self._pulse(Vector(b, 0))
        self.peak = Peak(b, self.y[equations.watched])
        self._record(INT(0))

    def _variables(self, values: Iterable[Value]) -> list[Variable]:
        return [Variable(self.b, value) for value in values]

    def _nodes(self, step: Value) -> Row:
        b = self.b
        return [b.mul(b.offset(step, 2, node), b.given["parts"]) for node in range(3)]

    def _time(self, node: Value) -> Vector:
        return Vector(self.b, self.b.pick("times", node))

    def _crossed(self, place: Value) -> list[Vector]:
        return [Vector(self.b, self.b.bitcast(lanes, MASK)) for lanes in self.crossed.load(place)]

    def look_ahead(self, part: Value, place: Value) -> None:
        """All of a part that does not depend on the state."""
        b, program = self.b, self.program
        middle, end = (self.run.given({}, node=b.offset(part, 2, n)) for n in (1, 2))
        self.ahead.store(b.offset(place, 2, 1), middle.each(program.coefficients))
        self.ahead.store(b.offset(place, 2, 2), end.each(program.coefficients))
        for slot, held in zip(self.valid, end.each(program.conditions), strict=True):
            slot.set(slot & Vector(b, held))

    def find_switches(self, step: Value, place: Value) -> None:
        b, program, nodes = self.b, self.program, self._nodes(step)
        end, crossed = self.run.given({}, node=nodes[2]), []
        for slot, switch in zip(self.sides, program.switches, strict=True):
            now = Vector(b, side(end, switch))
            crossed.append(slot ^ now)
            slot.set(now)
        crossed.insert(0, reduce(Vector.__or__, crossed, Vector(b, False)))
        self.crossed.store(place, [b.bitcast(lanes.value, _BITS) for lanes in crossed])
        with b.if_then(b.icmp_signed("==", b.given["parts"], INT(1))):  # every pass would agree
            moments = [self.run.given({}, node=node) for node in nodes]
            for switch in program.curved:
                self.unsuited.set(True, grazes(*(margin(x, switch) for x in moments))[0])

    def advance(self, step: Value, place: Value) -> None:
        b, program, parts = self.b, self.program, self.b.given["parts"]
        (split, *crossed), nodes = self._crossed(place), self._nodes(step)
        with split.anywhere():
            self.origin.store(INT(0), [slot.value for slot in self.y])
        h = b.fsub(*(b.scalar("times", node) for node in (b.add(nodes[0], INT(2)), nodes[0])))
        with (~split).anywhere(), b.counting(parts) as n:
            part, before = b.offset(place, parts, n), [slot.value for slot in self.y]
            rates = [self.ahead.load(b.offset(part, 2, node)) for node in range(3)]
            after, first, last = runge_kutta(self.run, program, before, b.splat(h), *rates)
            if self.between_days:
                watched = program.equations.watched
                self.traces.store(part, [row[watched] for row in (before, first, after, last)])
            for slot, value in zip(self.y, after, strict=True):
                slot.set(value)
        if crossed:
            with b.if_then(b.any(split.value), likely=False):
                pieces = Split(
                    self.run,
                    program,
                    nodes,
                    self.peak if self.between_days else None,
                    self.unsuited,
                )
                start = self.ahead.load(b.mul(b.offset(place, 2), parts))
                found = pieces.advance(split, crossed, self.origin.load(INT(0)), start)
                for slot, value in zip(self.y, found, strict=True):
                    slot.set(value, split)
        self._note_lowest()
        if program.longest_step == 1:
            self._midnight(b.scalar("times", nodes[2]))

    def _note_lowest(self) -> None:
        b, program = self.b, self.program
        unsigned = (*program.system.nonnegative, *program.system.suspect)
        if values := [Vector(b, self.y[program.equations.index[x]]) for x in unsigned]:
            self.lowest.set(self.lowest.at_most(reduce(Vector.at_most, values)))

    def _pulse(self, time: Vector) -> None:
        if self.program.system.pulses:
            self.pulses.apply(
                time, Vector(self.b, True), self.y.__getitem__, lambda n, x: self.y[n].set(x)
            )
            self._note_lowest()

    def _midnight(self, time: Value) -> None:
        """Each step writes the row of the next whole day; the one that ends on it writes last."""
        b = self.b
        day = b.intrinsic("llvm.ceil.f64", time, returns=DOUBLE)
        self._pulse(Vector(b, b.splat(time)))
        self._record(b.fptosi(day, INT))
        if self.program.system.watched is not None:
            with b.if_then(b.fcmp_ordered("==", day, time)):
                self.peak.rise(self.y[self.program.equations.watched], Vector(b, b.splat(day)))

    def look_back(self, step: Value, place: Value) -> None:
        """The peak, among the whole days in a step that was not split."""
        b, parts, whole = self.b, self.b.given["parts"], ~self._crossed(place)[0]
        with whole.anywhere(), b.counting(parts) as n:
            node = b.offset(b.offset(step, parts, n), 2)
            trace = [Vector(b, value) for value in self.traces.load(b.offset(place, parts, n))]
            turning, ends = (
                whole & (trace[1] > 0) & (trace[3] < 0),
                b.scalar("times", b.add(node, INT(2))),
            )
            with b.if_then(b.any(turning.value), likely=False):
                self.peak.within(self._time(node), Vector(b, b.splat(ends)), trace, turning)
            with b.if_then(
                b.fcmp_ordered("==", b.intrinsic("llvm.floor.f64", ends, returns=DOUBLE), ends)
            ):
                self.peak.rise(trace[2], Vector(b, b.splat(ends)), whole & ~turning)

    def end_leg(self) -> None:
        self.ahead.store(INT(0), self.ahead.load(INT(2 * LEG)))

    def _record(self, day: Value) -> None:
        b, recorded = self.b, self.program.recorded
        row = b.offset(self.block, b.given["days"], day)
        for n, state in enumerate(recorded):
            value = self.y[self.program.equations.index[state]].value
            b.write("daily", b.offset(row, len(recorded), n), value)

    def finish(self) -> None:
        """After the verdict comes the lowest value of any state that must not be negative."""
        b, verdict = self.b, self.unsuited.choose(UNSUITED, OK)
        for index, slot in reversed(list(enumerate(self.valid))):
            verdict = slot.choose(verdict, INVALID + index)
        for n, result in enumerate([*self.y, *self.peak.results(), verdict, self.lowest]):
            b.write(
                "results", b.offset(self.block, len(self.y) + EXTRA_RESULTS + 1, n), result.value
            )
