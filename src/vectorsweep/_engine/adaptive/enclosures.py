"""Bounds on a formula over a stretch of time, by interval arithmetic (Moore 1966).

They are formulas themselves, in the two ends of the stretch. What lies within them is certain,
however briefly it lasts, so no window can slip between two looks at a rate.
"""

import math
from collections.abc import Iterable, Sequence
from functools import reduce

from vectorsweep._models.expr import (
    ONE,
    TIME,
    ZERO,
    Expr,
    Term,
    floor,
    log,
    maximum,
    minimum,
    total,
    walk,
    where,
    wrap,
)

UNTIL = Expr("time", value="until")
"""The stretch runs from TIME to this."""
Bounds = tuple[Expr, Expr]
_HUGE, _BRIEF = 1e100, 2.0**-20
_WIDEST_ANGLE, _WIDEST_EXPONENT, _SATURATED, _WIDEST_RATIO = 1, 4, 30, 8


def _hull(values: Iterable[Term]) -> Bounds:
    distinct = list(dict.fromkeys(map(wrap, values)))
    return reduce(minimum, distinct), reduce(maximum, distinct)


def _straddles(x: Bounds) -> Expr:
    return minimum(-x[0], x[1]) >= 0


def _wave(node: Expr, x: Bounds) -> Bounds:
    low, high = _hull(Expr(node.op, end) for end in x)

    def passes(turns: float) -> Expr:
        first, last = (floor(end * (0.5 / math.pi) - turns - (node.op == "sin") / 4) for end in x)
        return last > first

    return where(passes(0.5), -1, low), where(passes(0), 1, high)


def _weather(node: Expr, x: Bounds) -> Bounds:
    """Over two days at most, it is within its curvature of the line through the midnight."""
    midnight = maximum(x[0], floor(x[1]))
    low, high = _hull(Expr("table", time, value=node.value) for time in (*x, midnight))
    bend = maximum(*(Expr("table_bend", time, value=node.value) for time in x))
    room = where(floor(x[1]) - floor(x[0]) > 1, _HUGE, bend * (x[1] - x[0]) ** 2 / 8)
    return low - room, high + room


def _driver(node: Expr, x: Bounds) -> Bounds:
    """It is straight, unless it bends or jumps within the stretch."""
    low, high = _hull(Expr("driver", time, value=node.value) for time in x)
    first, last = (Expr("driver_piece", time, value=node.value) for time in x)
    room = where(last > first, _HUGE, 0) * where(x[1] - x[0] > _BRIEF, 1, 0)
    return low - room, high + room


def _enclose(node: Expr, *args: Bounds) -> Bounds:
    x, y = args[0], args[-1]
    match node.op:
        case "add":
            return x[0] + y[0], x[1] + y[1]
        case "neg":
            return -x[1], -x[0]
        case "mul" if node.args[0] is node.args[1]:
            low, high = _hull(end * end for end in x)
            return where(_straddles(x), 0, low), high
        case "mul":
            return _hull(a * b for a in x for b in y)
        case "div":
            low, high = _hull(a / b for a in x for b in y)
            return where(_straddles(y), -_HUGE, low), where(_straddles(y), _HUGE, high)
        case "pow":
            low, high = _hull(Expr("pow", a, b) for a in x for b in y)
            return where(_straddles(x), minimum(low, 0), low), high
        case "exp" | "floor" | "driver_piece":
            return Expr(node.op, x[0], value=node.value), Expr(node.op, x[1], value=node.value)
        case "driver":
            return _driver(node, x)
        case "log" | "sqrt":
            return Expr(node.op, maximum(x[0], 0)), Expr(node.op, maximum(x[1], 0))
        case "sin" | "cos":
            return _wave(node, x)
        case "max":
            return maximum(x[0], y[0]), maximum(x[1], y[1])
        case "gt" | "ge":  # whether it surely holds, and whether it may
            return Expr(node.op, x[0], y[1]), Expr(node.op, x[1], y[0])
        case "where":
            (surely, maybe), yes, no = args
            either = minimum(yes[0], no[0]), maximum(yes[1], no[1])
            low, high = (where(surely, yes[n], where(maybe, either[n], no[n])) for n in (0, 1))
            return low, high
    return _weather(node, x)


def _bounds(roots: Sequence[Expr]) -> dict[Expr, Bounds]:
    found = {TIME: (TIME, UNTIL)}
    for node in walk(roots, skip=[TIME]):
        moving = TIME in node.symbols
        found[node] = _enclose(node, *(found[arg] for arg in node.args)) if moving else (node, node)
    return found


def undecided(switches: Sequence[Expr]) -> Expr:
    """Above zero if any of them may change sides in the stretch."""
    found = _bounds(switches)

    def open_question(switch: Expr) -> Expr:
        x, y = found[switch.args[0]], found[switch.args[-1]]
        if switch.op == "max":
            return where(minimum(x[1] - y[0], y[1] - x[0]) > 0, 1, 0)
        low, high = found[switch]
        return wrap(high) - wrap(low)

    return total(where(open_question(switch) > 0, 1, 0) for switch in switches)


def unresolved(curves: Sequence[Expr]) -> Expr:
    """Above zero if any may rise and fall in the stretch by more than its ends and middle show."""
    found = _bounds([arg for curve in curves for arg in curve.args])

    def steep(low: Expr, high: Expr) -> Expr:
        return where(maximum(low, -high) > _SATURATED, ZERO, high - low > _WIDEST_EXPONENT)

    def crowded(curve: Expr) -> Expr:
        x, y = found[curve.args[0]], found[curve.args[-1]]
        least = [where(_straddles(z), 0, minimum(abs(z[0]), abs(z[1]))) for z in (x, y)]
        most = [maximum(abs(z[0]), abs(z[1])) for z in (x, y)]
        if curve.op == "exp":
            return steep(*x)
        if curve.op == "pow":
            return steep(*_hull(power * log(size) for power in y for size in (least[0], most[0])))
        if curve.op == "div":
            return where(least[1] > math.exp(_SATURATED), 0, most[1] > _WIDEST_RATIO * least[1])
        return wrap(x[1] - x[0] > _WIDEST_ANGLE) if curve.op in ("sin", "cos") else ZERO

    return total(ONE * crowded(curve) for curve in curves)
