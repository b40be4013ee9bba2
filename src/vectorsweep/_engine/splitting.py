"""A step of the coarsest mesh, for the lanes that cross a kink or a jump in it.

It is cut there into pieces, and each piece into as many parts as any other step. So every piece is
refined from pass to pass, however short, and no two passes share its error.
"""

import math
from dataclasses import dataclass
from functools import reduce

from vectorsweep._engine.formulas import Scope
from vectorsweep._engine.lanes import DOUBLE, INT, Value
from vectorsweep._engine.peak import Peak
from vectorsweep._engine.program import Program
from vectorsweep._engine.stepping import Row, runge_kutta
from vectorsweep._engine.vectors import Variable, Vector
from vectorsweep._models.expr import TIME, Expr

_LARGEST_CORRECTION = 1e-3
"""To the place of a crossing, as a share of the step. After a larger one it is not trusted."""


def margin(moment: Scope, switch: Expr) -> Vector:
    """Positive on one side of the switch, and negative on the other."""
    return Vector(moment.b, moment.b.fsub(*moment.each(switch.args)))


def side(moment: Scope, switch: Expr) -> Value:
    return moment.b.above(*moment.each(switch.args)) if switch.op == "max" else moment(switch)


@dataclass
class Split:
    run: Scope
    program: Program
    nodes: list[Value]
    """The step's start, middle and end, as places on the mesh."""
    peak: Peak | None
    unsuited: Variable

    def __post_init__(self) -> None:
        b = self.run.b
        begins, ends = (b.scalar("times", node) for node in self.nodes[::2])
        self.begins, self.ends = Vector(b, b.splat(begins)), Vector(b, b.splat(ends))
        self.day = b.fptosi(begins, INT) if self.program.midnights else None

    def _at(self, time: Vector, sides: dict[Expr, Value] | None = None) -> Scope:
        return self.run.given({**(sides or {}), TIME: time.value}, day=self.day)

    def advance(self, lanes: Vector, crossed: list[Vector], y: Row, start: Row) -> Row:
        """The state at the end of the step. `start` has the coefficients at its start."""
        b, program = self.run.b, self.program
        pending = [self._crossing(*pair) for pair in zip(program.switches, crossed, strict=True)]
        here, moving = Variable(b, self.begins), Variable(b, lanes)
        states, opening = ([Variable(b, value) for value in row] for row in (y, start))
        share = Vector(b, b.splat(b.fdiv(DOUBLE(1), b.sitofp(b.given["parts"], DOUBLE))))
        with b.while_any(lambda: moving.value):
            there = reduce(Vector.at_most, pending, self.ends)
            h, now = (there - here) * share, Variable(b, here)
            # Each jump stays on the side that it has in the middle of the piece.
            sides = {jump: self._at((here + there) * 0.5)(jump) for jump in program.jumps}
            if sides:
                for slot, x in zip(
                    opening, self._at(here, sides).each(program.coefficients), strict=True
                ):
                    slot.set(x)
            with b.counting(b.given["parts"]) as part:
                last = b.icmp_signed("==", b.add(part, INT(1)), b.given["parts"])
                then = Vector(b, b.select(last, there.value, (now + h).value))
                middle, end = (
                    self._at(t, sides).each(program.coefficients)
                    for t in (h.muladd(0.5, now), then)
                )
                before, first = ([slot.value for slot in row] for row in (states, opening))
                step = runge_kutta(self.run, program, before, h.value, first, middle, end)
                if self.peak:
                    n = program.equations.watched
                    trace = [Vector(b, row[n]) for row in (before, step[1], step[0], step[2])]
                    self.peak.within(Vector(b, now), then, trace, Vector(b, moving))
                for slot, value in zip(states, step[0], strict=True):
                    slot.set(value, moving)
                for slot, value in zip([*opening, now], [*end, then.value], strict=True):
                    slot.set(value)
            for time in pending:
                time.set(math.inf, time <= there)
            here.set(there)
            moving.set(moving & (there < self.ends))
        return [slot.value for slot in states]

    def _crossing(self, switch: Expr, lanes: Vector) -> Variable:
        """Its time: from the parabola through the step's nodes, corrected by the switch itself."""
        when = Variable(self.run.b, math.inf)
        with lanes.anywhere():
            first, middle, last = (margin(self.run.given({}, node), switch) for node in self.nodes)
            share, h = first / (first - last), self.ends - self.begins
            if switch in self.program.curved:
                bend = middle.muladd(-2, first + last) * 2
                slope = last - first - bend
                for exact in (False, False, True):
                    chord = bend.muladd(share, slope)
                    miss = (
                        margin(self._at(share.muladd(h, self.begins)), switch)
                        if exact
                        else chord.muladd(share, first)
                    )
                    correction = miss / bend.muladd(share, chord)
                    share = share - correction
                self.unsuited.set(True, lanes & ~(abs(correction) < _LARGEST_CORRECTION))
            when.set((share > 0).choose(share, 0).at_most(1).muladd(h, self.begins), lanes)
        return when
