"""Formulas as vector instructions."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import reduce
from math import perm

from vectorsweep._engine import elementary
from vectorsweep._engine.algebra import CONSTANT, pace
from vectorsweep._engine.equations import Equations
from vectorsweep._engine.lanes import INT, INTS, VECTOR, Lanes, Value, constant
from vectorsweep._engine.vectors import Vector
from vectorsweep._models.expr import TIME, Expr, walk

_OPERATIONS: dict[str, Callable[..., Value]] = {
    "add": Lanes.fadd,
    "neg": Lanes.fneg,
    "mul": Lanes.fmul,
    "div": Lanes.fdiv,
    "fma": Lanes.muladd,
    "max": Lanes.at_least,
    "where": Lanes.select,
    "gt": Lanes.above,
    "ge": lambda b, x, y: b.fcmp_ordered(">=", x, y),
    "sqrt": Lanes.sqrt,
    "pow": elementary.power,
    "floor": Lanes.floor,
    "exp": elementary.exp,
    "log": elementary.log,
    "sin": elementary.sin,
    "cos": elementary.cos,
}


def plainly(b: Lanes, known: Mapping[Expr, Vector], formulas: Iterable[Expr]) -> list[Vector]:
    """Formulas of nothing but numbers and what is known."""
    roots, values = list(formulas), {symbol: x.value for symbol, x in known.items()}
    for node in walk(roots, skip=known):
        args = (values[arg] for arg in node.args)
        values[node] = _OPERATIONS[node.op](b, *args) if node.args else constant(node.value)
    return [Vector(b, values[root]) for root in roots]


@dataclass
class Scope:
    """Emits formulas at one moment, each only once."""

    b: Lanes
    equations: Equations
    known: dict[Expr, Value]
    tabulated: Mapping[Expr, int] = field(default_factory=dict)
    """The column of each formula that all runs share."""
    recall: Callable[[Expr, Value], Value] | None = None
    """Emits a state at an earlier time."""
    node: Value = None
    """The moment's place on the mesh, if it is the same for all lanes."""
    day: Value = None
    """The day that the moment lies in, if it is the same for all lanes."""

    def __call__(self, formula: Expr) -> Value:
        b = self.b
        for part in walk([formula], skip=self):
            self.known[part] = self._emit(part)
        if formula not in self.known:
            column = INT(self.tabulated[formula])
            self.known[formula] = b.pick("table", b.offset(column, b.given["stride"], self.node))
        return self.known[formula]

    def __contains__(self, formula: object) -> bool:
        return formula in self.known or (self.node is not None and formula in self.tabulated)

    def each(self, formulas: Iterable[Expr]) -> list[Value]:
        return [self(formula) for formula in formulas]

    def given(self, values: Mapping[Expr, Value], node: Value = None, day: Value = None) -> "Scope":
        return replace(self, known={**self.known, **values}, node=node, day=day)

    def hoist(self, formulas: Iterable[Expr]) -> None:
        """Emit, here and now, every part that stays the same through a run."""
        self.each(node for node in walk(formulas) if pace(node) == CONSTANT)

    def _emit(self, formula: Expr) -> Value:
        if formula.op == "number":
            return constant(formula.value)
        if formula.op == "parameter":
            return self.b.pick("fixed", INT(self.equations.parameters.index(formula.value)))
        if formula.op.startswith("table"):
            return self._weather(formula)
        if formula.op.startswith("driver"):
            return self._driver(formula)
        if formula.op.startswith("past") and self.recall:
            return self.recall(formula, self(formula.args[0]))
        return _OPERATIONS[formula.op](self.b, *self.each(formula.args))

    def _driver(self, formula: Expr) -> Value:
        """Its value, its slope, or the number of the straight piece that the time is in."""
        b, time, rows = self.b, self(formula.args[0]), self.b.given["driver_days"]
        position = b.select(b.above(time, constant(0)), time, constant(0))
        day = b.fptosi(b.at_most(b.sitofp(b.splat(b.sub(rows, INT(1))), VECTOR), position), INTS)
        row = b.add(day, b.splat(b.offset(rows, self.equations.drivers.index(formula.value))))
        column = ("driver", "driver_slope", "driver_piece").index(formula.op)
        found = b.pick("drivers", b.offset(row, 3, column))
        if column:
            return found
        slope = b.pick("drivers", b.offset(row, 3, 1))
        return b.muladd(slope, b.fsub(time, b.sitofp(day, VECTOR)), found)

    def _weather(self, formula: Expr) -> Value:
        """The day's polynomial, its slope, or a bound on its second derivative."""
        b, weather, time = self.b, self.equations.weather, self(formula.args[0])
        assert weather
        if self.day is not None and formula.args[0] is TIME:
            row, begins = self.day, b.splat(self.day)
        else:  # kept within the table even if the time is NaN
            position = b.select(b.above(time, constant(0)), time, constant(0))
            last = b.sitofp(b.splat(b.given["last_day"]), VECTOR)
            row = begins = b.fptosi(b.at_most(last, position), INTS)
        order = ("table", "table_slope", "table_bend").index(formula.op)
        terms = [
            b.fmul(b.pick(formula.value, b.offset(row, weather.terms, n)), constant(perm(n, order)))
            for n in range(order, weather.terms)
        ]
        if order == 2:
            return reduce(b.fadd, map(b.absolute, terms), constant(0))
        return b.horner(b.fsub(time, b.sitofp(begins, VECTOR)), terms or [constant(0)])
