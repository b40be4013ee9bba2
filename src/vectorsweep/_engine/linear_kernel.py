"""Gauss–Jordan elimination on [row, column, block, lane], in place."""

import math

from llvmlite import ir

from vectorsweep._engine.lanes import INT, Value, kernel_function
from vectorsweep._engine.vectors import Variable, Vector


def build() -> ir.Module:
    b = kernel_function(module := ir.Module(), "solve")
    size, width, blocks = (b.given[name] for name in ("steps", "stride", "blocks"))
    with b.counting(blocks) as block:

        def get(row: Value, column: Value) -> Vector:
            return Vector(b, b.read("work", b.offset(b.offset(row, width, column), blocks, block)))

        def put(row: Value, column: Value, x: Vector) -> None:
            b.write("work", b.offset(b.offset(row, width, column), blocks, block), x.value)

        with b.counting(size) as pivot:
            after = b.add(pivot, INT(1))
            with b.if_then(b.icmp_signed("<", after, size)), b.counting(b.sub(size, after)) as n:
                row = b.add(after, n)
                larger = abs(get(row, pivot)) > abs(get(pivot, pivot))
                with larger.anywhere(), b.counting(b.sub(width, pivot)) as m:
                    upper, lower = (get(x, b.add(pivot, m)) for x in (pivot, row))
                    put(pivot, b.add(pivot, m), larger.choose(lower, upper))
                    put(row, b.add(pivot, m), larger.choose(upper, lower))
            lead = Variable(b, (abs(get(pivot, pivot)) > 0).choose(get(pivot, pivot), math.nan))
            with b.counting(b.sub(width, after)) as m:
                put(pivot, b.add(after, m), get(pivot, b.add(after, m)) / lead)
            with b.counting(size) as row, b.if_then(b.icmp_signed("!=", row, pivot)):
                factor = -get(row, pivot)
                with b.counting(b.sub(width, after)) as m:
                    column = b.add(after, m)
                    put(row, column, factor.muladd(get(pivot, column), get(row, column)))
    b.ret_void()
    return module
