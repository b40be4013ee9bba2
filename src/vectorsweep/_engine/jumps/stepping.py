"""One step of a vector of stochastic runs.

Flows that touch a small count fire one event at a time (Gillespie 1977). The others leap: their
rates are integrated along those events, and a Poisson number is then drawn for each. The step has
two halves, of which the second sees the first one's leap twice, which gives second order in mean
and variance (Hu, Li and Min 2011).
"""

import math
from functools import reduce
from itertools import accumulate

from vectorsweep._engine.formulas import plainly
from vectorsweep._engine.jumps.draws import Draws, log, root
from vectorsweep._engine.jumps.process import (
    ENDLESS,
    FINE,
    ROUGH,
    UNBOUNDED,
    UNDEFINED,
    Channel,
    Directed,
)
from vectorsweep._engine.lanes import INT, VECTOR, Lanes, Rows
from vectorsweep._engine.vectors import Variable, Vector, summed
from vectorsweep._models.calculus import derivative, sparse_jacobian
from vectorsweep._models.expr import ZERO, Expr, substitute, total

_TURNOVER = 10
"""A step may turn over this many times the share of a state that it may change."""
_RARE, _LARGEST = 1.0, 2.0**52
"""Events a day below which a leap saves nothing; and the count beyond which one is not felt."""
_BURST = 256
"""The single events after which a step is planned anew: a small count may have grown large."""


class Stepper:
    def __init__(self, b: Lanes, program: Directed, y: list[Variable], draws: Draws) -> None:
        self.b, self.process, self.channels = b, program.process, program.channels
        self.y, self.draws, self.slots = y, draws, dict[Expr, Vector]()
        self.leap, self.small, self.budget = (
            Vector(b, b.pick("settings", INT(n))) for n in range(3)
        )
        self.verdict, self.work = Variable(b, FINE), Variable(b, 0)
        self.backward, self.blocked = Variable(b, 0), Variable(b, 0)
        """The expected events that ran backwards, and those that found their source empty."""
        self._drawn = Rows(b, len(self.channels), 1, VECTOR)

    @property
    def sound(self) -> Vector:
        return (self.verdict <= FINE) | (self.verdict >= ROUGH)

    def fail(self, lanes: Vector, verdict: int) -> None:
        self.verdict.set(verdict, lanes & self.sound)

    def values(self, formulas: list[Expr], seen: list[Vector] | None = None) -> list[Vector]:
        states = dict(zip(self.process.states, seen or self.y, strict=True))
        return plainly(self.b, self.slots | states, formulas)

    def move(self, channel: Channel, amount: Vector) -> None:
        for n, sign in channel.ends:
            self.y[n].set(self.y[n] + amount if sign > 0 else self.y[n] - amount)
        weights = self.values([weight for _, weight in channel.tallies])
        for (n, _), weight in zip(channel.tallies, weights, strict=True):
            self.y[n].set((abs(amount) > 0).choose(weight.muladd(amount, self.y[n]), self.y[n]))

    def _plan(self) -> tuple[list[Vector], Vector]:
        """Which channels are exact, and the pace of the rest: 1 over the longest step."""
        b, process, y = self.b, self.process, self.y
        ends = [(x, n) for x in self.channels for n, _ in x.ends]
        found = self.values(
            [x.rate for x in self.channels]
            + [derivative(x.rate, process.states[n]) for x, n in ends]
        )
        slopes = iter(found[len(self.channels) :])
        exact, net, gross = [], [Vector(b, 0)] * len(y), [Vector(b, 0)] * len(y)
        for channel, rate in zip(self.channels, found, strict=False):
            own = {n: abs(next(slopes)) for n, _ in channel.ends}
            few = (rate < _RARE) if channel.events else Vector(b, False)
            for n in filter(process.whole.__getitem__, own):
                few |= (y[n] < self.small) | (rate < own[n] * self.small)
            exact.append(few)
            for n, sign in channel.ends:
                net[n] += few.choose(0, rate * sign)
                leaving = sign < 0 and process.whole[n]
                gross[n] += few.choose(0, own[n].at_least(rate / y[n]) if leaving else own[n])
        paces = [
            (abs(net[n]) / (abs(y[n]) + 1)).at_least(gross[n] * (1 / _TURNOVER))
            for n in range(len(process.compartments))
        ]
        single = summed(b, (few.choose(x, 0) for few, x in zip(exact, found, strict=False)))
        pace = reduce(Vector.at_least, [*paces, *self._swings()]) / self.leap
        return exact, pace.at_least(single * (1 / _BURST))

    def _swings(self) -> list[Vector]:
        """The frequency at which each pair of continuous states can chase each other."""
        process = self.process
        smooth = [n for n in range(len(process.compartments)) if not process.whole[n]]
        rates = [
            total(x.rate * sign for x in self.channels for end, sign in x.ends if end == n)
            for n in smooth
        ]
        slopes = sparse_jacobian(tuple(rates), tuple(process.states[n] for n in smooth))
        pairs = [x * slopes[j, i] for (i, j), x in slopes.items() if i < j and (j, i) in slopes]
        return [root(abs(x)) for x in self.values(pairs)]

    def _gated(self, channel: Channel, rate: Vector) -> Vector:
        source = channel.source
        if not channel.events or source is None or not self.process.unsigned[source]:
            return rate
        return (self.y[source] >= 1).choose(rate, 0)

    def _events(self, length: Vector, exact: list[Vector], ahead: list[Variable]) -> list[Variable]:
        """Fire the exact channels for so long. Returns the integral of every rate."""
        b, process, left = self.b, self.process, Variable(self.b, length)
        integrals = [Variable(b, 0) for _ in self.channels]
        with b.while_any(lambda: (left > 0).value) as mask:
            lanes = Vector(b, mask)
            seen = [
                (y + x).at_least(0) if unsigned else y + x
                for y, x, unsigned in zip(self.y, ahead, process.unsigned, strict=True)
            ]
            wanted = self.values([x.rate for x in self.channels], seen)
            rates = [self._gated(*pair) for pair in zip(self.channels, wanted, strict=True)]
            random = [n for n, channel in enumerate(self.channels) if channel.events]
            sums = list(accumulate(exact[n].choose(rates[n], 0) for n in random)) or [Vector(b, 0)]
            u, v = self.draws.uniforms(lanes)
            wait = -log(u) / abs(sums[-1])
            fires = lanes & (wait < left)
            spent = fires.choose(wait, left)
            self.work.set(self.work + 1, lanes)
            left.set((fires & (wait > 0) & (self.work < self.budget)).choose(left - wait, 0))
            self.fail(lanes & ~sums[-1].finite(), UNDEFINED)
            for integral, rate in zip(integrals, rates, strict=True):
                integral.set(rate.muladd(spent, integral), lanes)
            for channel, asked, rate in zip(self.channels, wanted, rates, strict=True):
                if self._may_block(channel):
                    self.blocked.set((asked - rate).muladd(spent, self.blocked), lanes)
            mark, passed = fires.choose(v * sums[-1], math.inf), Vector(b, 0)
            for n, reached in zip(random, sums, strict=False):
                beyond = (reached > mark).choose(1, 0)
                self.move(self.channels[n], beyond - passed)
                passed = beyond
        return integrals

    def _may_block(self, channel: Channel) -> bool:
        if not channel.events or channel.source is None or channel.backward:
            return False
        rate = (
            channel.rate.args[1]
            if channel.rate.op == "max" and channel.rate.args[0] is ZERO
            else channel.rate
        )
        return substitute(rate, {self.process.states[channel.source]: ZERO}) is not ZERO

    def _leap(self, integrals: list[Variable], exact: list[Vector]) -> None:
        b = self.b
        for n, channel in enumerate(self.channels):
            mean = exact[n].choose(0, integrals[n]) if channel.events else Vector(b, 0)
            self._drawn.store(INT(n), [mean.value])
        with b.counting(INT(len(self.channels))) as row:
            mean = Vector(b, self._drawn.load(row)[0])
            with (mean > 0).anywhere():
                self._drawn.store(row, [self.draws.poisson(mean, mean.finite()).value])
        for n, channel in enumerate(self.channels):
            amount = Vector(b, self._drawn.load(INT(n))[0] if channel.events else integrals[n])
            if (
                channel.events
                and channel.source is not None
                and self.process.unsigned[channel.source]
            ):
                held = self.y[channel.source].floor().at_least(0)
                self.fail(amount > held, ROUGH)
                amount = amount.at_most(held)
            self.move(channel, amount)

    def through(self, length: Vector) -> None:
        """A cell, in as many steps as each run needs."""
        b, left = self.b, Variable(self.b, length)
        with b.while_any(lambda: ((left > 0) & self.sound).value) as mask:
            lanes, (exact, pace) = Vector(b, mask), self._plan()
            leaping = lanes & ~reduce(Vector.__and__, exact)
            step = lanes.choose(left / (left * pace).ceil().at_least(1), 0)
            self.fail(lanes & ~(step > 0), UNDEFINED)
            half, ahead = (
                Variable(b, leaping.choose(step * 0.5, step)),
                [Variable(b, 0) for _ in self.y],
            )
            second = Variable(b, step - half)
            with b.while_any(lambda: (half > 0).value) as inner:
                integrals = self._events(Vector(b, inner).choose(half, 0), exact, ahead)
                self.fail(~summed(b, integrals).finite(), UNDEFINED)
                back = (x for x, way in zip(integrals, self.channels, strict=True) if way.backward)
                self.backward.set(self.backward + summed(b, back))
                half.set(second)
                second.set(0)
                with leaping.anywhere():
                    before = [Vector(b, y) for y in self.y]
                    self._leap(integrals, exact)
                    for n, earlier in enumerate(before):
                        ahead[n].set(self.y[n] - earlier)
                        if self.process.whole[n]:
                            self.fail(abs(ahead[n]) > (earlier + self.small) * 0.5, ROUGH)
            left.set(left - step)
            self.fail(~(reduce(Vector.at_least, map(abs, self.y)) < _LARGEST), UNBOUNDED)
            self.fail(self.work >= self.budget, ENDLESS)
