"""Exact derivatives of formulas, and their values over NumPy arrays."""

import operator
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


_PLAIN: dict[Any, Any] = {np.add: operator.add, np.multiply: operator.mul}
"""For two single numbers these give the same, in a tenth of the time."""
_Step = tuple[Callable[..., Any] | None, Expr, list[int], list[int]]


@lru_cache(maxsize=128)
def _steps(roots: tuple[Expr, ...]) -> tuple[list[_Step], list[int]]:
    """Each node in order, with the places of its arguments and of those that nothing after it
    needs; and the places of the roots.
    """
    place = {node: n for n, node in enumerate(walk(roots))}
    needed, steps = set(roots), []
    for node in reversed(place):
        args, spent = ([place[x] for x in part] for part in (node.args, set(node.args) - needed))
        steps.append((_FUNCTIONS.get(node.op), node, args, spent))
        needed.update(node.args)
    return steps[::-1], [place[root] for root in roots]


def evaluate(roots: Sequence[Expr], values: Values, forcing: Forcing | None = None) -> list[Any]:
    """The value of each formula. Without `forcing`, the climate is the seasonal curves."""
    (steps, wanted), known = _steps(tuple(roots)), list[Any]()
    with np.errstate(all="ignore"):
        for function, node, args, spent in steps:
            if not args:
                known.append(node.value if node.op == "number" else values[node.value])
                continue
            x = known[args[0]]
            if function and len(args) == 2:
                y = known[args[1]]
                plain = isinstance(x, float) and isinstance(y, float) and _PLAIN.get(function)
                known.append(plain(x, y) if plain else function(x, y))
            elif function:
                known.append(function(*[known[n] for n in args]))
            elif node.op == "climate":
                known.append(
                    _weather(getattr(forcing, node.value), x) if forcing else known[args[1]]
                )
            else:
                known.append(series_in(values, node.value).at(x))
            for n in spent:
                known[n] = None
    return [known[n] for n in wanted]


def _weather(table: Array, t: Any) -> Any:
    day = np.minimum(np.maximum(np.asarray(t).astype(int), 0), len(table) - 1)
    terms, since = table[day], t - day
    value = terms[..., -1] + since * 0
    for power in range(table.shape[1] - 2, -1, -1):
        value = terms[..., power] + value * since
    return value


def stack(columns: Sequence[Any], rows: int) -> Array:
    """Numbers and arrays side by side, as the columns of a matrix."""
    matrix = np.empty((rows, len(columns)))
    for index, column in enumerate(columns):
        matrix[:, index] = column
    return matrix


def varies(value: Any) -> bool:
    return not isinstance(value, float) and np.ndim(value) > 0


def count_rows(values: Values) -> int:
    return next((len(value) for value in values.values() if varies(value)), 1)


def take(values: Values, rows: Any) -> dict[str, Any]:
    return {name: value[rows] if varies(value) else value for name, value in values.items()}
