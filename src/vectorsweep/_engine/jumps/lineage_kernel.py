"""The two compiled passes of a lineage through its cells: `forward`, and then `backward`."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import reduce

from llvmlite import ir

from vectorsweep._engine.formulas import plainly
from vectorsweep._engine.jumps.lineage import Lineage
from vectorsweep._engine.lanes import INT, Lanes, Value, kernel_function
from vectorsweep._engine.vectors import Variable, Vector
from vectorsweep._models.expr import Expr

_REACH, _MOST_STEPS = 0.7, 2000
"""The most that a step times the fastest rate may be, and the most steps in a cell."""


class _Pass:
    def __init__(self, b: Lanes, lineage: Lineage, states: list[Expr]) -> None:
        self.b, self.slots, slots = b, lineage.slots, lineage.slots
        self.y = {x: Variable(b, b.read("results", INT(n))) for n, x in enumerate(states)}
        self.known = {
            x: Vector(b, b.read("fixed", INT(n))) for n, x in enumerate(slots.named(slots.constant))
        }

    @contextmanager
    def cells(self, *, backward: bool) -> Iterator[Value]:
        b, timed = self.b, self.slots.named(self.slots.timed)
        with b.counting(b.given["steps"]) as n:
            cell = b.sub(b.sub(b.given["steps"], INT(1)), n) if backward else n
            self.length, self.pulse, *values = (
                Vector(b, b.read("table", b.offset(cell, 2 + len(timed), column)))
                for column in range(2 + len(timed))
            )
            self.known |= zip(timed, values, strict=True)
            yield cell
        for row, state in enumerate(self.y.values()):
            b.write("results", INT(row), state.value)
        b.ret_void()

    def values(self, formulas: list[Expr]) -> list[Vector]:
        return plainly(self.b, {**self.known, **self.y}, formulas)

    def due(self, number: int) -> Vector:
        return abs(self.pulse - number) < 0.5

    def advance(self, rates: list[Expr], paces: list[Expr]) -> None:
        """Through the cell by the classical Runge–Kutta method; NaN if that is too stiff."""
        b, pace = self.b, reduce(Vector.at_least, self.values(paces), Vector(self.b, 0))
        steps = (self.length * pace * (1 / _REACH)).ceil().at_least(1)
        h = (steps <= _MOST_STEPS).choose(self.length / steps, math.nan)
        left = Variable(b, (self.length > 0).choose((steps <= _MOST_STEPS).choose(steps, 1), 0))
        with b.while_any(lambda: (left > 0).value) as lanes:
            stages = [self.values(rates)]
            for share in (0.5, 0.5, 1):
                pairs = zip(self.y.items(), stages[-1], strict=True)
                ahead = {x: k.muladd(h * share, y) for (x, y), k in pairs}
                stages.append(plainly(b, self.known | ahead, rates))
            for y, k1, k2, k3, k4 in zip(self.y.values(), *stages, strict=True):
                y.set((k2 + k3).muladd(2, k1 + k4).muladd(h * (1 / 6), y), Vector(b, lanes))
            left.set(left - 1)


def build(lineage: Lineage) -> ir.Module:
    module, healthy, pulses = ir.Module(), lineage.healthy, lineage.model.pulses
    run = _Pass(b := kernel_function(module, "forward"), lineage, healthy)
    with run.cells(backward=False) as cell:
        before = [Vector(b, y) for y in run.y.values()]
        run.advance(lineage.drift, lineage.decay)
        for n, (earlier, y) in enumerate(zip(before, run.y.values(), strict=True)):
            b.write("work", b.offset(cell, len(healthy), n), ((earlier + y) * 0.5).value)
        for n, pulse in enumerate(pulses):
            (amount,) = run.values([lineage.amounts[n]])
            for end, sign in ((pulse.source, -1), (pulse.target, 1)):
                if end is not None and end in run.y and pulse.target not in set(lineage.infected):
                    run.y[end].set(amount.muladd(sign, run.y[end]), run.due(n))

    run = _Pass(b := kernel_function(module, "backward"), lineage, lineage.infected)
    with run.cells(backward=True) as cell:
        for n, state in enumerate(healthy):
            run.known[state] = Vector(b, b.read("work", b.offset(cell, len(healthy), n)))
        with b.if_then(b.icmp_signed(">=", b.given["recorded"], INT(0))):
            for n, u in enumerate(run.y.values()):
                with b.if_then(b.icmp_signed("==", b.given["recorded"], INT(n))):
                    b.write("daily", cell, u.value)
        lowest = reduce(Vector.at_most, run.values(lineage.rates), Vector(b, 0))
        for u in run.y.values():  # a negative rate has no meaning for one individual
            u.set(math.nan, (lowest < -1e-9) & (run.length > 0))
        run.advance(lineage.survival, lineage.paces)
        for n, pulse in enumerate(pulses):
            if pulse.source is not None and pulse.source in run.y:
                u, (share,) = run.y[pulse.source], run.values([lineage.shares[n]])
                moved = (
                    run.y[pulse.target]
                    if pulse.target is not None and pulse.target in run.y
                    else Vector(b, 0)
                )
                u.set((moved - u).muladd(share.at_most(1), u), run.due(n))
    return module
