"""exp, log, sin and cos as straight-line vector code, good to about 1e-13.

Calling the C library would cost a call for each lane, and its last bit differs between systems.
"""

import math
from collections.abc import Sequence

from vectorsweep._engine.lanes import INTS, VECTOR, Lanes, Value, constant, integers

_ROUNDER = 1.5 * 2**52
"""Adding this rounds to a whole number, which then stands in the low bits of the sum."""
_EXP2 = (  # (2^f − 1)/f on [−1/2, 1/2], by Chebyshev interpolation
    0.6931471805599453,
    0.2402265069581299,
    0.055504108664760424,
    0.009618129159402558,
    0.0013333558179043112,
    0.00015403455852453838,
    1.525268684626772e-05,
    1.3255224878668817e-06,
    1.0203121063391729e-07,
)
_PI_TAIL = 1.2246467991473532e-16


def _polynomial(b: Lanes, x: Value, coefficients: Sequence[float]) -> Value:
    return b.horner(x, [constant(coefficient) for coefficient in coefficients])


def _nearest(b: Lanes, x: Value, scale: float) -> tuple[Value, Value]:
    """The whole number nearest to x × scale: as a float, and in the low bits of an integer."""
    shifted = b.muladd(x, constant(scale), constant(_ROUNDER))
    return b.fsub(shifted, constant(_ROUNDER)), b.bitcast(shifted, INTS)


def exp(b: Lanes, x: Value) -> Value:
    # Stopping at e^−600 keeps products clear of subnormal numbers, which are slow.
    x = b.at_most(constant(710), b.at_least(constant(-600), x))
    whole, bits = _nearest(b, x, 1 / math.log(2))
    fraction = b.muladd(x, constant(1 / math.log(2)), b.fneg(whole))
    power = b.bitcast(b.shl(b.add(bits, integers(1023)), integers(52)), VECTOR)
    return b.fmul(_polynomial(b, fraction, (1, *_EXP2)), power)


def log(b: Lanes, x: Value) -> Value:
    bits = b.bitcast(x, INTS)
    exponent = b.ashr(b.sub(bits, b.bitcast(constant(math.sqrt(0.5)), INTS)), integers(52))
    mantissa = b.bitcast(b.sub(bits, b.shl(exponent, integers(52))), VECTOR)
    z = b.fdiv(b.fsub(mantissa, constant(1)), b.fadd(mantissa, constant(1)))
    series = _polynomial(b, b.fmul(z, z), [2 / (2 * n + 1) for n in range(10)])
    value = b.muladd(b.sitofp(exponent, VECTOR), constant(math.log(2)), b.fmul(z, series))
    value = b.select(b.above(constant(math.inf), x), value, x)
    edge = b.select(b.fcmp_ordered("==", x, constant(0)), constant(-math.inf), constant(math.nan))
    return b.select(b.above(x, constant(0)), value, edge)


def _wave(b: Lanes, x: Value, odd: int) -> Value:
    turns, bits = _nearest(b, x, 1 / math.pi)
    rest = b.muladd(turns, constant(-_PI_TAIL), b.muladd(turns, constant(-math.pi), x))
    terms = [(-1) ** n / math.factorial(2 * n + odd) for n in range(11)]
    value = _polynomial(b, b.fmul(rest, rest), terms)
    value = b.fmul(value, rest) if odd else value
    return b.bitcast(b.xor(b.bitcast(value, INTS), b.shl(bits, integers(63))), VECTOR)


def sin(b: Lanes, x: Value) -> Value:
    return _wave(b, x, odd=1)


def cos(b: Lanes, x: Value) -> Value:
    return _wave(b, x, odd=0)


def power(b: Lanes, x: Value, y: Value) -> Value:
    """As in NumPy, a negative number has whole powers only."""
    size = exp(b, b.fmul(y, log(b, b.absolute(x))))
    size = b.select(b.fcmp_ordered("==", y, constant(0)), constant(1), size)
    parity = b.muladd(b.floor(b.fmul(y, constant(0.5))), constant(-2), y)
    even, odd = (b.fcmp_ordered("==", parity, constant(n)) for n in (0, 1))
    negative = b.select(even, size, b.select(odd, b.fneg(size), constant(math.nan)))
    return b.select(b.above(constant(0), x), negative, size)
