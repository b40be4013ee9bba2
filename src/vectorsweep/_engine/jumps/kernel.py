"""The compiled function that takes vectors of stochastic runs of one point through its cells."""

import math

from llvmlite import ir

from vectorsweep._engine.jumps.draws import Draws
from vectorsweep._engine.jumps.process import EXTRAS, Channel, Directed
from vectorsweep._engine.jumps.stepping import Stepper
from vectorsweep._engine.lanes import INT, Value, kernel_function
from vectorsweep._engine.vectors import Variable, Vector, summed
from vectorsweep._models.expr import ZERO

_HEAD = 4
"""A cell's row has its length, its pulse, the day that it closes and that day's row; then slots."""


def _pulse(runs: Stepper, number: int) -> None:
    """A share is drawn individual by individual; a fraction of one is moved by chance."""
    process, every = runs.process, Vector(runs.b, True)
    pulse, (amount,) = process.model.pulses[number], runs.values([process.amounts[number]])
    source, target = (None if x is None else process.index[x] for x in (pulse.source, pulse.target))
    channel = Channel(source, target, ZERO, True)
    if process.sampled[number] and source is not None:
        size = runs.y[source]
        runs.blocked.set(runs.blocked + (amount - 1).at_least(0) * size)
        amount = runs.draws.binomial(size, amount, every)
    elif any(process.whole[n] for n, _ in channel.ends):
        amount = (amount + runs.draws.uniforms(every)[0]).floor()
    allowed = amount
    for n, sign in channel.ends:
        if process.unsigned[n]:
            held = (
                runs.y[n].floor() if any(process.whole[x] for x, _ in channel.ends) else runs.y[n]
            )
            allowed = allowed.at_most(held) if sign < 0 else allowed.at_least(-held)
    runs.blocked.set(runs.blocked + abs(amount - allowed))
    runs.move(channel, allowed)


def build(program: Directed) -> ir.Module:
    module, process = ir.Module(), program.process
    b, slots, model = kernel_function(module, "simulate"), process.slots, process.model
    with b.counting(b.given["blocks"]) as block:
        y = [Variable(b, b.pick("varying", INT(n))) for n in range(len(process.states))]
        draws = Draws(b, [b.read("work", b.offset(block, 4, n)) for n in range(4)])
        runs, watched = Stepper(b, program, y, draws), y[process.index[model.watched]]
        for n, slot in enumerate(slots.named(slots.constant)):
            runs.slots[slot] = Vector(b, b.pick("fixed", INT(n)))
        peak, peak_day, last_day = Variable(b, -math.inf), Variable(b, 0), Variable(b, -1)
        with b.counting(b.given["steps"]) as cell:

            def column(n: int) -> Value:
                return b.scalar("table", b.offset(cell, _HEAD + len(slots.timed), n))

            for n, slot in enumerate(slots.named(slots.timed)):
                runs.slots[slot] = Vector(b, b.splat(column(_HEAD + n)))
            runs.through(Vector(b, b.splat(column(0))))
            pulse, day, row = (b.fptosi(column(n), INT) for n in (1, 2, 3))
            for n in range(len(model.pulses)):
                with b.if_then(b.icmp_signed("==", pulse, INT(n))):
                    _pulse(runs, n)
            with b.if_then(b.icmp_signed(">=", day, INT(0))):
                today = Vector(b, b.splat(column(2)))
                peak_day.set(today, watched > peak)
                peak.set(peak.at_least(watched))
                last_day.set(today, summed(b, (y[process.index[x]] for x in model.infected)) > 0)
            with b.if_then(b.icmp_signed(">=", row, INT(0))):
                for n, state in enumerate(y):
                    place = b.offset(b.offset(block, b.given["days"], row), len(y), n)
                    b.write("daily", place, state.value)
        extras = [peak, peak_day, last_day, runs.backward, runs.blocked, runs.verdict]
        for n, result in enumerate([*y, *extras]):
            b.write("results", b.offset(block, len(y) + len(EXTRAS), n), result.value)
    b.ret_void()
    return module
