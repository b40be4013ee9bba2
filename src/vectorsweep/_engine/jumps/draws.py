"""Random numbers on vector lanes. Each lane has a generator that only its own draws advance."""

import math

from vectorsweep._engine import elementary
from vectorsweep._engine.lanes import DOUBLE, INT, INTS, VECTOR, Lanes, Value, integers
from vectorsweep._engine.vectors import Variable, Vector

_EXPANDED = 20
"""From this mean on, a count comes from a normal number by Cornish and Fisher's expansion."""


def log(x: Vector) -> Vector:
    return Vector(x.b, elementary.log(x.b, x.value))


def root(x: Vector) -> Vector:
    return Vector(x.b, x.b.sqrt(x.value))


class Draws:
    """Doty-Humphrey's SFC64, as in NumPy. Each of its numbers gives two uniform ones."""

    def __init__(self, b: Lanes, words: list[Value]) -> None:
        self.b, self._words = b, [b.variable(b.bitcast(word, INTS)) for word in words]

    def uniforms(self, lanes: Vector) -> tuple[Vector, Vector]:
        b = self.b
        x, y, z, counter = old = [b.load(word) for word in self._words]
        bits = b.add(b.add(x, y), counter)
        turned = b.or_(b.shl(z, integers(24)), b.lshr(z, integers(40)))
        new = [b.xor(y, b.lshr(y, integers(11))), b.add(z, b.shl(z, integers(3)))]
        new += [b.add(turned, bits), b.add(counter, integers(1))]
        for word, before, after in zip(self._words, old, new, strict=True):
            b.store(b.select(lanes.value, after, before), word)
        first, second = (
            (Vector(b, b.bitcast(b.or_(half, integers(0x433 << 52)), VECTOR)) - (2**52 - 0.5))
            * 2.0**-32
            for half in (b.lshr(bits, integers(32)), b.and_(bits, integers(2**32 - 1)))
        )
        return first, second

    def poisson(self, mean: Vector, lanes: Vector) -> Vector:
        return self._count(mean, Vector(self.b, 0), -mean, lanes)

    def binomial(self, size: Vector, chance: Vector, lanes: Vector) -> Vector:
        rest = -chance + 1
        less = chance.at_most(rest).at_least(0)
        found = self._count(size * less, less, size * log(-less + 1), lanes).at_most(size)
        return (chance > rest).choose(size - found, found)

    def _count(self, mean: Vector, p: Vector, log_none: Vector, lanes: Vector) -> Vector:
        """Binomial with the chance p, which is Poisson where that is 0."""
        b, lanes, q = self.b, lanes & (mean > 0), -p + 1
        (u, v), found = self.uniforms(lanes), Variable(b, 0)
        small, large = lanes & (mean < _EXPANDED), lanes & (mean >= _EXPANDED)
        with small.anywhere():
            term = Variable(b, elementary.exp(b, log_none.value))
            left, ratio, step = Variable(b, small.choose(u - term, 0)), Variable(b, mean / q), p / q
            count = b.variable(INT(1))
            with b.while_any(lambda: ((left > 0) & (term > 1e-13)).value) as going:
                inverse = b.splat(b.fdiv(DOUBLE(1), b.sitofp(b.load(count), DOUBLE)))
                found.set(found + 1, Vector(b, going))
                term.set(term * (ratio * Vector(b, inverse)))
                left.set(left - term.at_least(0))
                ratio.set(ratio - step)
                b.store(b.add(b.load(count), INT(1)), count)
        with large.anywhere():
            w = root(log(u) * -2) * Vector(b, elementary.cos(b, (v * (2 * math.pi)).value))
            spread, skew, square = root(mean * q), q - p, w * w
            third = (square - 3) * (p * q * -6 + 1) - 1 - skew * skew * (square * 2 - 5) * (2 / 3)
            x = mean + spread * w + skew * (square - 1) * (1 / 6) + third * w / (spread * 24)
            found.set((x + 0.5).floor().at_least(0), large)
        return Vector(b, found)
