"""A thin layer over LLVM's IR builder in which every value is a vector, one lane to a run."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import reduce
from typing import Any

from llvmlite import ir

from vectorsweep._engine.compiler import fuses
from vectorsweep._engine.interface import ARGUMENTS, WIDTH

Value = Any

DOUBLE, INT, BIT = ir.DoubleType(), ir.IntType(64), ir.IntType(1)
VECTOR, INTS, MASK = (ir.VectorType(kind, WIDTH) for kind in (DOUBLE, INT, BIT))
POINTER = ir.PointerType()
LANE = ir.Constant(INTS, list(range(WIDTH)))
_INT32 = ir.IntType(32)


def constant(value: float) -> Value:
    return ir.Constant(VECTOR, [float(value)] * WIDTH)


def integers(value: int) -> Value:
    return ir.Constant(INTS, [value] * WIDTH)


class Lanes(ir.IRBuilder):
    """Builds one function. No fast-math flag is ever set, so rounding is as written."""

    def __init__(self, module: ir.Module, name: str, arguments: dict[str, ir.Type]) -> None:
        function = ir.Function(module, ir.FunctionType(ir.VoidType(), arguments.values()), name)
        function.attributes.add("nounwind")
        function.attributes.alignstack = 64  # or spilled vectors straddle cache lines
        super().__init__(function.append_basic_block())
        self.given = dict(zip(arguments, function.args, strict=True))
        for argument in function.args:
            if argument.type is POINTER:
                argument.add_attribute("noalias")

    def intrinsic(self, name: str, *args: Value, returns: ir.Type = VECTOR) -> Value:
        kind = ir.FunctionType(returns, [arg.type for arg in args])
        known = self.module.globals.get(name) or ir.Function(self.module, kind, name)
        return self.call(known, args)

    def muladd(self, x: Value, y: Value, z: Value) -> Value:
        if not fuses():
            return self.fadd(self.fmul(x, y), z)
        return self.intrinsic(f"llvm.fma.v{WIDTH}f64", x, y, z)

    def horner(self, x: Value, coefficients: Sequence[Value]) -> Value:
        """A polynomial in x; the coefficients come lowest power first."""
        return reduce(lambda value, term: self.muladd(value, x, term), reversed(coefficients))

    def absolute(self, x: Value) -> Value:
        return self.intrinsic(f"llvm.fabs.v{WIDTH}f64", x)

    def floor(self, x: Value) -> Value:
        return self.intrinsic(f"llvm.floor.v{WIDTH}f64", x)

    def sqrt(self, x: Value) -> Value:
        return self.intrinsic(f"llvm.sqrt.v{WIDTH}f64", x)

    def above(self, x: Value, y: Value) -> Value:
        return self.fcmp_ordered(">", x, y)

    def at_least(self, bound: Value, x: Value) -> Value:
        """The larger of the two; NaN in `x` stays NaN."""
        return self.select(self.above(bound, x), bound, x)

    def at_most(self, bound: Value, x: Value) -> Value:
        return self.select(self.above(x, bound), bound, x)

    def any(self, mask: Value) -> Value:
        bits = ir.IntType(WIDTH)
        return self.icmp_unsigned("!=", self.bitcast(mask, bits), bits(0))

    def splat(self, scalar: Value) -> Value:
        empty = ir.Constant(ir.VectorType(scalar.type, WIDTH), ir.Undefined)
        first = self.insert_element(empty, scalar, _INT32(0))
        return self.shuffle_vector(first, empty, ir.Constant(ir.VectorType(_INT32, WIDTH), None))

    def offset(self, index: Value, stride: Value | int, extra: Value | int = 0) -> Value:
        """`index × stride + extra`, of scalars or of vectors."""
        literal = integers if index.type == INTS else INT
        stride, extra = (literal(x) if isinstance(x, int) else x for x in (stride, extra))
        return self.add(self.mul(index, stride), extra)

    def _element(self, array: str, index: Value, kind: ir.Type) -> Value:
        return self.gep(self.given[array], [index], source_etype=kind)

    def scalar(self, array: str, index: Value, kind: ir.Type = DOUBLE) -> Value:
        return self.load(self._element(array, index, kind), typ=kind, align=8)

    def read(self, array: str, index: Value) -> Value:
        return self.load(self._element(array, index, VECTOR), typ=VECTOR, align=8)

    def write(self, array: str, index: Value, value: Value) -> None:
        self.store(value, self._element(array, index, VECTOR), align=8)

    def pick(self, array: str, index: Value) -> Value:
        """One element for all lanes or, if `index` is a vector, one for each."""
        if index.type != INTS:
            return self.splat(self.scalar(array, index))
        picked = constant(0)
        for lane in map(_INT32, range(WIDTH)):
            element = self.scalar(array, self.extract_element(index, lane))
            picked = self.insert_element(picked, element, lane)
        return picked

    def scatter(self, array: str, index: Value, value: Value) -> None:
        """An element for each lane, each to its own place."""
        for lane in map(_INT32, range(WIDTH)):
            place = self._element(array, self.extract_element(index, lane), DOUBLE)
            self.store(self.extract_element(value, lane), place, align=8)

    @contextmanager
    def while_any(self, mask: Callable[[], Value]) -> Iterator[Value]:
        """Repeat the block, which is given the mask, for as long as that holds in any lane."""
        test, body, done = (self.append_basic_block() for _ in range(3))
        self.branch(test)
        self.position_at_end(test)
        lanes = mask()
        self.cbranch(self.any(lanes), body, done)
        self.position_at_end(body)
        yield lanes
        self.branch(test)
        self.position_at_end(done)

    def variable(self, value: Value) -> Value:
        """A mutable slot, which the optimiser turns into a register."""
        slot = self.reserve(value.type)
        self.store(value, slot)
        return slot

    def reserve(self, kind: ir.Type, count: int | None = None) -> Value:
        here = self.block
        self.position_at_start(self.function.entry_basic_block)
        slot = self.alloca(kind, count)
        self.position_at_end(here)
        return slot

    @contextmanager
    def counting(self, stop: Value) -> Iterator[Value]:
        """Repeat the block for 0, 1, … up to `stop`, which is at least 1."""
        counter, top, done = (
            self.variable(INT(0)),
            self.append_basic_block(),
            self.append_basic_block(),
        )
        self.branch(top)
        self.position_at_end(top)
        index = self.load(counter)
        yield index
        self.store(self.add(index, INT(1)), counter)
        self.cbranch(self.icmp_signed("<", self.load(counter), stop), top, done)
        self.position_at_end(done)


def kernel_function(module: ir.Module, name: str) -> Lanes:
    return Lanes(module, name, {key: POINTER if array else INT for key, array in ARGUMENTS.items()})


class Rows:
    """A small table on the stack."""

    def __init__(self, b: Lanes, rows: int, columns: int, kind: ir.Type) -> None:
        self._b, self._columns, self._first = b, columns, b.reserve(kind, rows * columns)

    def _cells(self, row: Value) -> list[Value]:
        b, columns = self._b, self._columns
        return [b.gep(self._first, [b.offset(row, columns, n)]) for n in range(columns)]

    def load(self, row: Value) -> list[Value]:
        return [self._b.load(cell) for cell in self._cells(row)]

    def store(self, row: Value, values: Sequence[Value]) -> None:
        for value, cell in zip(values, self._cells(row), strict=True):
            self._b.store(value, cell)
