"""Formulas as data: the graph that a model's arithmetic builds.

SymPy is not used because it reorders floating-point arithmetic and adds half a second to the
start of every job; the dozen operations here are all that a compartment model needs.
"""

from __future__ import annotations

import hashlib
import math
from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from numbers import Real
from typing import Any, NoReturn

from vectorsweep._errors import InputError

_INTERNED: dict[str, Expr] = {}
_SYMBOLS = ("parameter", "state", "time")
COMPARISONS = ("gt", "ge")


class Expr:
    """A node of a formula. Equal formulas are the same object."""

    __slots__ = ("args", "digest", "op", "symbols", "value")
    __array_priority__ = 1000
    op: str
    args: tuple[Expr, ...]
    value: Any
    digest: str
    symbols: frozenset[Expr]

    def __new__(cls, op: str, *args: Expr, value: Any = None) -> Expr:
        text = f"{op} {value!r} {' '.join(arg.digest for arg in args)}"
        digest = hashlib.blake2b(text.encode(), digest_size=12).hexdigest()
        if digest not in _INTERNED:
            self = _INTERNED[digest] = super().__new__(cls)
            self.op, self.args, self.value, self.digest = op, args, value, digest
            own = frozenset([self] if op in _SYMBOLS else [])
            self.symbols = own.union(*(arg.symbols for arg in args))
        return _INTERNED[digest]

    def __repr__(self) -> str:
        return f"<formula {self.op} {self.digest}>" if self.args else str(self.value)

    def names(self, op: str) -> set[str]:
        """The names of the parameters, or of the states, that this depends on."""
        return {symbol.value for symbol in self.symbols if symbol.op == op}

    def __add__(self, other: Term) -> Expr:
        self, other = wrap(self), wrap(other)
        if self.op == other.op == "number":
            return wrap(self.value + other.value)
        return other if self is ZERO else self if other is ZERO else Expr("add", self, other)

    def __mul__(self, other: Term) -> Expr:
        self, other = wrap(self), wrap(other)
        if self.op == other.op == "number":
            return wrap(self.value * other.value)
        if self is ZERO or other is ZERO:
            return ZERO
        return other if self is ONE else self if other is ONE else Expr("mul", self, other)

    def __truediv__(self, other: Term) -> Expr:
        self, other = wrap(self), wrap(other)
        return self if self is ZERO or other is ONE else Expr("div", self, other)

    def __neg__(self) -> Expr:
        if self.op == "number":
            return wrap(-self.value)
        return self.args[0] if self.op == "neg" else Expr("neg", wrap(self))

    def __pow__(self, other: Term) -> Expr:
        power = wrap(other)
        if power.op == "number" and power.value.is_integer() and abs(power.value) <= 16:
            product = ONE
            for _ in range(abs(int(power.value))):
                product = product * self
            return product if power.value >= 0 else 1 / product
        return sqrt(self) if power is wrap(0.5) else Expr("pow", self, power)

    def __sub__(self, other: Term) -> Expr:
        return self + -wrap(other)

    def __radd__(self, other: Term) -> Expr:
        return wrap(other) + self

    def __rsub__(self, other: Term) -> Expr:
        return wrap(other) - self

    def __rmul__(self, other: Term) -> Expr:
        return wrap(other) * self

    def __rtruediv__(self, other: Term) -> Expr:
        return wrap(other) / self

    def __rpow__(self, other: Term) -> Expr:
        return wrap(other) ** self

    def __floor__(self) -> Expr:
        return floor(self)

    def __ceil__(self) -> Expr:
        return -floor(-self)

    def __floordiv__(self, other: Term) -> Expr:
        return floor(self / other)

    def __rfloordiv__(self, other: Term) -> Expr:
        return floor(other / self)

    def __mod__(self, other: Term) -> Expr:
        return self - self // other * other

    def __rmod__(self, other: Term) -> Expr:
        return wrap(other) % self

    def __pos__(self) -> Expr:
        return self

    def __abs__(self) -> Expr:
        return maximum(self, -self)

    def __gt__(self, other: Term) -> Expr:
        return Expr("gt", self, wrap(other))

    def __ge__(self, other: Term) -> Expr:
        return Expr("ge", self, wrap(other))

    def __lt__(self, other: Term) -> Expr:
        return wrap(other) > self

    def __le__(self, other: Term) -> Expr:
        return wrap(other) >= self

    def __bool__(self) -> NoReturn:
        raise InputError(
            "a formula has no value yet, so `if`, `max` and `min` cannot decide on it. "
            "Use where, maximum or minimum from vectorsweep."
        )

    def __float__(self) -> NoReturn:
        raise InputError(
            "a formula has no value yet, so `math` and `numpy` cannot work on it. "
            "Use exp, log, sqrt, sin or cos from vectorsweep."
        )


Term = Expr | float


def wrap(value: Term) -> Expr:
    """A formula for a quantity; a comparison counts as 1 where it holds and 0 elsewhere."""
    if isinstance(value, Expr):
        return Expr("where", value, ONE, ZERO) if value.op in COMPARISONS else value
    if isinstance(value, Real) and not isinstance(value, bool):
        return Expr("number", value=float(value) + 0.0)
    raise InputError(
        f"{value!r} is neither a number nor a formula. Build formulas from what "
        "model.parameter and model.compartment return, and choose between values with where."
    )


ZERO, ONE = wrap(0), wrap(1)
TIME = Expr("time", value="t")


def exp(x: Term) -> Expr:
    return Expr("exp", wrap(x))


def log(x: Term) -> Expr:
    return Expr("log", wrap(x))


def sqrt(x: Term) -> Expr:
    return Expr("sqrt", wrap(x))


def sin(x: Term) -> Expr:
    return Expr("sin", wrap(x))


def cos(x: Term) -> Expr:
    return Expr("cos", wrap(x))


def floor(x: Term) -> Any:
    """The whole part, of a formula in time and parameters or of a number."""
    if not isinstance(x, Expr):
        return math.floor(wrap(x).value)
    for name in sorted(x.names("state")):
        raise InputError(
            f"`floor`, `//` and `%` work on time and parameters, not on the compartment {name}. "
            "For a threshold on it, use where."
        )
    return Expr("floor", wrap(x))


def maximum(x: Term, y: Term) -> Expr:
    """The larger of two. The engine steps exactly to the moment they cross."""
    return Expr("max", wrap(x), wrap(y))


def minimum(x: Term, y: Term) -> Expr:
    return -maximum(-wrap(x), -wrap(y))


def comparison(condition: Expr) -> Expr:
    if not isinstance(condition, Expr) or condition.op not in COMPARISONS:
        raise InputError("a condition compares two formulas with <, <=, > or >=.")
    return condition


def where(condition: Expr, yes: Term, no: Term) -> Expr:
    """`yes` while the condition holds, and `no` otherwise."""
    comparison(condition)
    yes, no = wrap(yes), wrap(no)
    return yes if yes is no else Expr("where", condition, yes, no)


def total(terms: Iterable[Term]) -> Expr:
    return sum(map(wrap, terms), ZERO)


def walk(roots: Iterable[Expr], skip: Container[Expr] = ()) -> Iterator[Expr]:
    """Each node once, after its arguments, but for those in `skip`. Any depth will do."""
    seen: set[Expr] = set()
    stack = [(root, False) for root in reversed(list(roots))]
    while stack:
        node, opened = stack.pop()
        if opened:
            yield node
        elif node not in seen and node not in skip:
            seen.add(node)
            stack.append((node, True))
            stack += [(arg, False) for arg in reversed(node.args)]


_SIMPLIFYING: dict[str, Callable[..., Expr]] = {
    "add": Expr.__add__,
    "mul": Expr.__mul__,
    "div": Expr.__truediv__,
    "neg": Expr.__neg__,
    "where": where,
}


def rewrite_all(formulas: Iterable[Expr], change: Callable[[Expr], Expr]) -> tuple[Expr, ...]:
    """Rebuild formulas from the leaves up, passing each rebuilt node through `change`."""
    roots = tuple(formulas)
    new: dict[Expr, Expr] = {}
    for node in walk(roots):
        args = [new[arg] for arg in node.args]
        build = _SIMPLIFYING.get(node.op)
        new[node] = change(build(*args) if build else Expr(node.op, *args, value=node.value))
    return tuple(new[root] for root in roots)


def rewrite(root: Expr, change: Callable[[Expr], Expr]) -> Expr:
    return rewrite_all([root], change)[0]


def substitute(root: Expr, symbols: Mapping[Expr, Expr]) -> Expr:
    return rewrite(root, lambda node: symbols.get(node, node))
