"""Exact derivatives of formulas, and their values over NumPy arrays."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import cache, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vectorsweep._inputs.drivers.series import series_in
from vectorsweep._inputs.forcing import Forcing
from vectorsweep._models.expr import ONE, ZERO, Expr, cos, log, sin, walk, where

Array = NDArray[np.float64]
Values = Mapping[str, Any]
"""Numbers or arrays of one length, by the name of a parameter, a compartment or `t`."""


def derivative(root: Expr, symbol: Expr) -> Expr:
    slopes: dict[Expr, Expr] = {symbol: ONE}
    for node in walk([root]):
        if node is not symbol:
            depends = symbol in node.symbols
            slopes[node] = _chain(node, *(slopes[arg] for arg in node.args)) if depends else ZERO
    return slopes[root]


@cache
def sparse_jacobian(
    formulas: tuple[Expr, ...], states: tuple[Expr, ...]
) -> dict[tuple[int, int], Expr]:
    """The derivatives that are not zero, by (formula, state), row after row. Do not change it.

    One forward sweep finds them all, and each is the very formula that `derivative` gives.
    """
    columns = {state: column for column, state in enumerate(states)}
    nodes = list(walk(formulas))
    uses = Counter([*formulas, *(arg for node in nodes for arg in node.args)])
    slopes: dict[Expr, dict[int, Expr]] = {}
    for node in nodes:
        given = [slopes[arg] for arg in node.args]
        if node in columns:
            slopes[node] = {columns[node]: ONE}
        elif node.op == "add":  # a long sum must not cost a rule for each term at each link
            left, right = given
            slopes[node] = left | right | {n: left[n] + right[n] for n in right if n in left}
        else:
            slopes[node] = {
                n: _chain(node, *(d.get(n, ZERO) for d in given)) for n in set[int]().union(*given)
            }
        for arg in node.args:
            uses[arg] -= 1
            if not uses[arg]:
                del slopes[arg]
    return {
        (row, column): slope
        for row, formula in enumerate(formulas)
        for column, slope in sorted(slopes[formula].items())
        if slope is not ZERO
    }


@cache
def _chain(node: Expr, *d: Expr) -> Expr:
    x, y = node.args[0], node.args[-1]
    rules: dict[str, Callable[[], Expr]] = {
        "add": lambda: d[0] + d[1],
        "neg": lambda: -d[0],
        "mul": lambda: d[0] * y + x * d[1],
        "div": lambda: (d[0] - node * d[1]) / y,
        "pow": lambda: y * x ** (y - 1) * d[0] + node * log(x) * d[1],
        "exp": lambda: node * d[0],
        "log": lambda: d[0] / x,
        "sqrt": lambda: d[0] / (2 * node),
        "sin": lambda: cos(x) * d[0],
        "cos": lambda: -sin(x) * d[0],
        "max": lambda: where(x > y, d[0], d[1]),
        "where": lambda: where(x, d[1], d[2]),
        "gt": lambda: ZERO,
        "ge": lambda: ZERO,
        "floor": lambda: ZERO,
        "table": lambda: Expr("table_slope", x, value=node.value) * d[0],
        "driver": lambda: Expr("driver_slope", x, value=node.value) * d[0],
        "past": lambda: Expr("past_slope", x, value=node.value) * d[0],
    }
    return rules[node.op]()


_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "add": np.add,
    "neg": np.negative,
    "mul": np.multiply,
    "div": np.divide,
    "pow": np.power,
    "exp": np.exp,
    "log": np.log,
    "sqrt": np.sqrt,
    "sin": np.sin,
    "cos": np.cos,
    "floor": np.floor,
    "max": np.maximum,
    "where": np.where,
    "gt": np.greater,
    "ge": np.greater_equal,
}


@lru_cache(maxsize=128)
def _steps(roots: tuple[Expr, ...]) -> list[tuple[Expr, tuple[Expr, ...]]]:
    """Each node in order, with the arguments that nothing after it needs."""
    needed, steps = set(roots), []
    for node in reversed(list(walk(roots))):
        steps.append((node, tuple(set(node.args) - needed)))
        needed.update(node.args)
    return steps[::-1]


def evaluate(roots: Sequence[Expr], values: Values, forcing: Forcing | None = None) -> list[Any]:
    """The value of each formula. Without `forcing`, the climate is the seasonal curves."""
    known: dict[Expr, Any] = {}
    with np.errstate(all="ignore"):
        for node, spent in _steps(tuple(roots)):
            args = tuple(map(known.__getitem__, node.args))
            if function := _FUNCTIONS.get(node.op):
                known[node] = function(*args)
            elif node.op == "climate":
                known[node] = (
                    _weather(getattr(forcing, node.value), args[0]) if forcing else args[1]
                )
            elif node.op == "driver":
                known[node] = series_in(values, node.value).at(args[0])
            else:
                known[node] = node.value if node.op == "number" else values[node.value]
            for arg in spent:
                del known[arg]
    return [known[root] for root in roots]


def _weather(table: Array, t: Any) -> Any:
    day = np.clip(np.asarray(t).astype(int), 0, len(table) - 1)
    return np.polynomial.polynomial.polyval(t - day, np.moveaxis(table[day], -1, 0), tensor=False)


def stack(columns: Sequence[Any], rows: int) -> Array:
    """Numbers and arrays side by side, as the columns of a matrix."""
    matrix = np.empty((rows, len(columns)))
    for index, column in enumerate(columns):
        matrix[:, index] = column
    return matrix


def _varies(value: Any) -> bool:
    return not isinstance(value, float) and np.ndim(value) > 0


def count_rows(values: Values) -> int:
    return next((len(value) for value in values.values() if _varies(value)), 1)


def take(values: Values, rows: Any) -> dict[str, Any]:
    return {name: value[rows] if _varies(value) else value for name, value in values.items()}
