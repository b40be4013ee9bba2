"""One attempt at a step, by either method.

The states are in memory and the rates are emitted once, inside a loop over the stages, so the code
grows only as fast as the model does.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial

from vectorsweep._engine.adaptive.course import Course, Settings
from vectorsweep._engine.adaptive.elimination import INVERT, SCALE, Operation
from vectorsweep._engine.algebra import STATEFUL, frontier, fuse, pace
from vectorsweep._engine.formulas import Scope
from vectorsweep._engine.lanes import INT, Lanes, Value
from vectorsweep._engine.vectors import Variable, Vector
from vectorsweep._models.calculus import derivative, sparse_jacobian
from vectorsweep._models.expr import COMPARISONS, TIME, ZERO, Expr, rewrite_all, where

LOCAL = Expr("parameter", value="_local tolerance")
FLOOR = 1e-2
"""Errors are relative down to this size, and for a growing state further."""
LAYER = 8
"""The width of the ramp at a threshold, in errors allowed in a step."""
_MOST_UNROLLED = 400


@dataclass(frozen=True)
class Array:
    """Rows of the work space."""

    b: Lanes
    first: int

    def _row(self, n: Value | int) -> Value:
        return INT(self.first + n) if isinstance(n, int) else self.b.add(n, INT(self.first))

    def __getitem__(self, n: Value | int) -> Vector:
        return Vector(self.b, self.b.read("work", self._row(n)))

    def __setitem__(self, n: Value | int, value: Vector | Value | float) -> None:
        self.b.write("work", self._row(n), Vector(self.b, value).value)


def _with_layer(growing: set[Expr], node: Expr) -> Expr:
    """A jump at a threshold on the states becomes a ramp, which narrows from pass to pass.

    A run that slides along the threshold (Filippov 1988) is then merely stiff.
    """
    if node.op != "where" or pace(test := node.args[0]) != STATEFUL:
        return node
    (x, y), (_, yes, no) = test.args, node.args
    width = LAYER * LOCAL * (abs(x) + abs(y) + (1e-6 if growing & test.symbols else FLOOR))
    depth = x - y + width if test.op == "ge" else x - y
    return where(depth > width, yes, where(depth > 0, no + (yes - no) * depth / width, no))


class Stepper:
    def __init__(self, run: Scope, course: Course, settings: Settings) -> None:
        self.b, self.run, self.course, self.method = run.b, run, course, course.method
        self.states = course.equations.system.states
        size, matrix = len(self.states), len(course.elimination.places)
        self._system = Array(run.b, 0)
        arrays = (Array(run.b, first) for first in range(size + matrix, course.work_rows, size))
        self.y, self.floor, self._trial, self._drift = (next(arrays) for _ in range(4))
        self._stages = [next(arrays) for _ in self.method.times]
        self.error, *self.terms = arrays
        rates = tuple(course.equations.derivatives)
        self._rates = (
            rewrite_all(rates, partial(_with_layer, set(course.equations.system.growing)))
            if course.implicit
            else rates
        )
        self._fused = fuse(self._rates)
        self._coefficients = frontier(
            self._fused, lambda x: pace(x) != STATEFUL and x.op not in COMPARISONS
        )
        run.known[LOCAL] = settings.local.value
        run.hoist(self._fused)
        self.reach = Variable(run.b, math.inf)
        """How far back the shortest delay looked."""

    @contextmanager
    def each(self) -> Iterator[Value]:
        with self.b.counting(INT(len(self.states))) as n:
            yield n

    def moment(
        self, time: Vector, formulas: Sequence[Expr], state: Callable[[int], Vector]
    ) -> Scope:
        used = set().union(*(formula.symbols for formula in formulas))
        known = {x: state(n).value for n, x in enumerate(self.states) if x in used}
        return self.run.given({**known, TIME: time.value})

    def between(self, n: Value | int, share: Vector) -> Vector:
        rest, (r1, r2, r3, r4) = -share + 1, (term[n] for term in self.terms)
        return share.muladd(rest.muladd(share.muladd(rest.muladd(r4, r3), r2), r1), self.y[n])

    def powers(self, n: int) -> list[Vector]:
        """The same polynomial, lowest power first."""
        r1, r2, r3, r4 = (term[n] for term in self.terms)
        return [self.y[n], r1 + r2, r3 + r4 - r2, r4.muladd(-2, -r3), r4]

    def _sum(self, weights: Sequence[float], n: Value) -> Vector:
        total = None
        for weight, stage in zip(weights, self._stages, strict=False):
            if weight:
                total = stage[n] * weight if total is None else stage[n].muladd(weight, total)
        return Vector(self.b, 0) if total is None else total

    def attempt(self, clock: Callable[[Vector], Vector], h: Vector, fresh: Vector) -> None:
        """Fill `error` and `terms`. `clock` gives the time at a share of the step.

        Lanes that are not `fresh` carry on from their last step, whose slope is known.
        """
        b, method, implicit = self.b, self.method, self.course.implicit
        scale, count = Vector(b, 1) if implicit else h, len(method.times)
        share, held = Variable(b, 0), [Variable(b, 0) for _ in self._coefficients]
        if implicit:
            self._factor(clock(Vector(b, 0)), h)
        with b.counting(INT(count)) as stage:

            def at(n: int) -> Value:
                return b.icmp_signed("==", stage, INT(n))

            for n, weights in enumerate(method.stages):
                with b.if_then(at(n)):
                    share.set(method.times[n])
                    with self.each() as i:
                        self._trial[i] = self._sum(weights, i).muladd(scale, self.y[i])
            with b.if_then(b.or_(b.not_(at(0)), b.any((fresh | implicit).value))):
                with b.if_then(b.not_(at(count - 1))):  # the last two stages are at one time
                    self._evaluate_coefficients(clock(share), held)
                moment = self.moment(share, self._fused, self._trial.__getitem__)
                moment.known.update(zip(self._coefficients, (x.value for x in held), strict=True))
                for n, rate in enumerate(self._fused):
                    self._system[n] = moment(rate)
                if implicit:
                    self._solve(at, h)
                target = b.offset(stage, len(self.states))
                keep = Vector(b, b.splat(at(0))) & ~(fresh | implicit)
                with self.each() as i:
                    row = b.add(target, i)
                    self._stages[0][row] = keep.choose(self._stages[0][row], self._system[i])
        with self.each() as i:
            for output, weights in zip((self.error, *self.terms), method.outputs, strict=True):
                output[i] = self._sum(weights, i) * scale

    def accept(self, lanes: Vector) -> None:
        with self.each() as i:
            self.y[i] = lanes.choose(self.y[i] + self.terms[0][i], self.y[i])
            self._stages[0][i] = lanes.choose(self._stages[-1][i], self._stages[0][i])

    def _evaluate_coefficients(self, time: Vector, held: list[Variable]) -> None:
        moment = self.run.given({TIME: time.value})
        for slot, value in zip(held, moment.each(self._coefficients), strict=True):
            slot.set(value)
        self.reach.set(math.inf)
        for then in [node.args[0] for node in moment.known if node.op == "past"]:
            self.reach.set(self.reach.at_most(time - Vector(self.b, moment(then))))

    def _factor(self, time: Vector, h: Vector) -> None:
        """The matrix 1/(γh) − J, and how the rates drift with time alone."""
        b, plan = self.b, self.course.elimination
        slopes = sparse_jacobian(self._rates, self.states)
        drifts = [derivative(rate, TIME) if TIME in rate.symbols else ZERO for rate in self._rates]
        moment, diagonal = (
            self.moment(time, self._rates, self.y.__getitem__),
            Vector(b, 1 / self.method.gamma) / h,
        )

        def usable(formula: Expr) -> Vector:
            value = Vector(b, moment(formula))
            return value if formula.op == "number" else value.finite().choose(value, 0)

        with b.counting(INT(len(plan.places))) as n:
            self._system[b.add(n, INT(len(self.states)))] = 0
        for n, drift in enumerate(drifts):
            self._drift[n] = usable(drift) * h
            self._system[plan.places[n, n]] = diagonal - usable(slopes.get((n, n), ZERO))
        for (i, j), slope in slopes.items():
            if i != j:
                self._system[plan.places[i, j]] = -usable(slope)
        self._eliminate(plan.factor, 0)

    def _solve(self, at: Callable[[int], Value], h: Vector) -> None:
        speed, plan = Vector(self.b, 1) / h, self.course.elimination
        for n, (weights, drift) in enumerate(
            zip(self.method.couplings, self.method.drifts, strict=True)
        ):
            with self.b.if_then(at(n)), self.each() as i:
                known = self._sum(weights, i).muladd(speed, self._system[i])
                self._system[i] = self._drift[i].muladd(drift, known)
        self._eliminate(plan.solve, len(plan.factor))

    def _eliminate(self, operations: list[Operation], first: int) -> None:
        """A long list is read from a table as the code runs, since it would compile slowly."""
        b, rows = self.b, self._system

        def perform(kind: int, x: Value | int, y: Value | int, z: Value | int) -> None:
            if kind == INVERT:
                rows[x] = Vector(b, 1) / rows[x]
            else:
                rows[x] = (
                    rows[x] * rows[y] if kind == SCALE else (-rows[y]).muladd(rows[z], rows[x])
                )

        if len(operations) <= _MOST_UNROLLED:
            for operation in operations:
                perform(*operation)
            return
        with b.counting(INT(len(operations))) as n:
            kind, *places = (
                b.scalar("elimination", b.offset(n, 4, 4 * first + k), INT) for k in range(4)
            )
            for case in range(3):
                with b.if_then(b.icmp_signed("==", kind, INT(case))):
                    perform(case, *places)
