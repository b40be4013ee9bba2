"""Vectors with Python's operators, for code that is mostly decisions."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import reduce
from typing import TypeAlias

from llvmlite import ir

from vectorsweep._engine.interface import WIDTH
from vectorsweep._engine.lanes import INTS, MASK, Lanes, Value, constant

Operand: TypeAlias = "Vector | float"


class Vector:
    """Numbers or truths, one for each lane. Comparisons with NaN are false."""

    def __init__(self, b: Lanes, given: "Value | Operand") -> None:
        self.b = b
        if isinstance(given, bool):
            given = ir.Constant(MASK, [int(given)] * WIDTH)
        self._held = (
            given.value
            if isinstance(given, Vector)
            else constant(given)
            if isinstance(given, int | float)
            else given
        )

    @property
    def value(self) -> Value:
        return self._held

    def _with(self, operation: str, *others: Operand) -> "Vector":
        values = (Vector(self.b, other).value for other in others)
        return Vector(self.b, getattr(self.b, operation)(self.value, *values))

    def __add__(self, other: Operand) -> "Vector":
        return self._with("fadd", other)

    def __sub__(self, other: Operand) -> "Vector":
        return self._with("fsub", other)

    def __mul__(self, other: Operand) -> "Vector":
        return self._with("fmul", other)

    def __truediv__(self, other: Operand) -> "Vector":
        return self._with("fdiv", other)

    def __neg__(self) -> "Vector":
        return self._with("fneg")

    def __abs__(self) -> "Vector":
        return self._with("absolute")

    def __and__(self, other: Operand) -> "Vector":
        return self._with("and_", other)

    def __or__(self, other: Operand) -> "Vector":
        return self._with("or_", other)

    def __xor__(self, other: Operand) -> "Vector":
        return self._with("xor", other)

    def __invert__(self) -> "Vector":
        return self ^ True

    def __gt__(self, other: Operand) -> "Vector":
        return self._with("above", other)

    def __lt__(self, other: Operand) -> "Vector":
        return Vector(self.b, other).__gt__(self)

    def __ge__(self, other: Operand) -> "Vector":
        return Vector(self.b, self.b.fcmp_ordered(">=", self.value, Vector(self.b, other).value))

    def __le__(self, other: Operand) -> "Vector":
        return Vector(self.b, other).__ge__(self)

    def muladd(self, factor: Operand, term: Operand) -> "Vector":
        return self._with("muladd", factor, term)

    def at_least(self, bound: Operand) -> "Vector":
        """NaN stays NaN, here and in `at_most`."""
        return Vector(self.b, bound)._with("at_least", self)

    def at_most(self, bound: Operand) -> "Vector":
        return Vector(self.b, bound)._with("at_most", self)

    def floor(self) -> "Vector":
        return self._with("floor")

    def ceil(self) -> "Vector":
        return -(-self).floor()

    def finite(self) -> "Vector":
        return abs(self) < float("inf")

    def choose(self, yes: Operand, no: Operand) -> "Vector":
        return self._with("select", yes, no)

    @property
    def index(self) -> Value:
        return self.b.fptosi(self.value, INTS)

    @contextmanager
    def anywhere(self) -> Iterator[None]:
        """Run the block if this holds in any lane. It must leave the other lanes as they were."""
        with self.b.if_then(self.b.any(self.value)):
            yield


class Variable(Vector):
    """Each use reads its present value; `Vector(b, variable)` keeps that."""

    def __init__(self, b: Lanes, first: "Value | Operand") -> None:
        self.b, self._slot = b, b.variable(Vector(b, first).value)

    @property
    def value(self) -> Value:
        return self.b.load(self._slot)

    def set(self, new: "Value | Operand", where: Vector | None = None) -> None:
        vector = Vector(self.b, new)
        self.b.store((vector if where is None else where.choose(vector, self)).value, self._slot)


def grazes(first: Vector, middle: Vector, last: Vector) -> tuple[Vector, Vector]:
    """Whether the parabola through three values turns near zero, so that it may cross and cross
    back between them; and its second difference.
    """
    bend = abs(middle.muladd(-2, first + last))
    return (abs(last - first) < bend * 3) & (abs(middle) < bend * 2), bend


def summed(b: Lanes, terms: Iterable[Vector]) -> Vector:
    terms = list(terms)
    return reduce(Vector.__add__, terms) if terms else Vector(b, 0)
