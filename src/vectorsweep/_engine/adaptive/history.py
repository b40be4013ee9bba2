"""For delays: each step's polynomial of the states that are recalled later."""

from collections.abc import Sequence
from dataclasses import dataclass

from llvmlite import ir

from vectorsweep._engine.adaptive.course import HEAD, MOST_HISTORY, TERMS, Course
from vectorsweep._engine.interface import WIDTH
from vectorsweep._engine.lanes import BIT, DOUBLE, INT, LANE, VECTOR, Lanes, Value
from vectorsweep._engine.vectors import Variable, Vector
from vectorsweep._models.expr import Expr


@dataclass(frozen=True)
class _Window:
    """The row that one delay last looked at, copied lane by lane into vectors."""

    row: Variable
    fields: dict[int, Value]


class History:
    """A row has a step's start, end and inverse length, and its terms. Row 0 is the run's start."""

    def __init__(self, b: Lanes, course: Course, starts: Sequence[Vector]) -> None:
        self.b, self._names = b, [state.value for state in course.remembered]
        self._width = HEAD + TERMS * len(self._names)
        self.last, zero, everywhere = Variable(b, -1), Vector(b, 0), Vector(b, True)
        self.add(zero - 1, zero, [[y, *[zero] * (TERMS - 1)] for y in starts], everywhere)
        # A delay is known by the symbols in its time, which no regrouping changes.
        self._windows: dict[frozenset[Expr], _Window] = {}
        for node in (node for node in course.equations.nodes if node.op == "past"):
            window = self._windows.setdefault(node.symbols, _Window(Variable(b, 0), {}))
            window.fields.update({n: b.reserve(VECTOR) for n in (*range(HEAD), *self._terms(node))})
        for window in self._windows.values():
            self._copy(window, everywhere.value)

    def _terms(self, node: Expr) -> range:
        first = HEAD + TERMS * self._names.index(node.value)
        return range(first, first + TERMS)

    def add(self, begins: Vector, ends: Vector, terms: list[list[Vector]], where: Vector) -> None:
        b = self.b
        place = b.offset(b.offset(LANE, MOST_HISTORY, (self.last + 1).index), self._width)
        head = [begins, ends, Vector(b, 1) / (ends - begins)]
        for n, field in enumerate([*head, *(x for state in terms for x in state)]):
            b.scatter("history", b.offset(place, 1, n), field.value)
        self.last.set(self.last + 1, where)

    def _copy(self, window: _Window, lanes: Value) -> None:
        b = self.b
        left = b.variable(b.zext(b.bitcast(lanes, ir.IntType(WIDTH)), INT))
        with b.while_any(lambda: b.splat(b.icmp_unsigned("!=", b.load(left), INT(0)))):
            bits = b.load(left)
            lane = b.cttz(bits, BIT(1))
            row = b.fptosi(b.extract_element(window.row.value, lane), INT)
            place = b.offset(b.offset(lane, MOST_HISTORY, row), self._width)
            for n, slot in window.fields.items():
                cell = b.gep(b.bitcast(slot, DOUBLE.as_pointer()), [lane])
                b.store(b.scalar("history", b.add(place, INT(n))), cell)
            b.store(b.and_(bits, b.sub(bits, INT(1))), left)

    def recall(self, node: Expr, time: Value) -> Value:
        """A state at an earlier time, or its slope. Beyond the last step, that one is extended."""
        b, window, then = self.b, self._windows[node.symbols], Vector(self.b, time)

        def field(n: int) -> Vector:
            return Vector(b, b.load(window.fields[n]))

        def move() -> Vector:
            later, earlier = (then >= field(1)) & (window.row < self.last), then < field(0)
            return later.choose(1, (earlier & (window.row > 0)).choose(-1, 0))

        with b.while_any(lambda: (abs(move()) > 0).value) as lanes:
            window.row.set(window.row + move())
            self._copy(window, lanes)
        terms = [field(n) for n in self._terms(node)]
        if node.op == "past_slope":
            terms = [term * n * field(2) for n, term in enumerate(terms) if n]
        return b.horner(((then - field(0)) * field(2)).value, [term.value for term in terms])
