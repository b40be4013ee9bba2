"""The two compiled functions: one tabulates what all runs share, one takes runs along a mesh."""

from llvmlite import ir

from vectorsweep._engine.block import LEG, Block
from vectorsweep._engine.formulas import Scope
from vectorsweep._engine.lanes import INT, kernel_function
from vectorsweep._engine.program import Program
from vectorsweep._models.expr import TIME


def build(program: Program) -> ir.Module:
    module = ir.Module()

    b = kernel_function(module, "tabulate")
    with b.counting(b.given["blocks"]) as block:
        moment = Scope(b, program.equations, {TIME: b.read("times", block)})
        for column, formula in enumerate(program.tabulated):
            b.write("table", b.offset(INT(column), b.given["blocks"], block), moment(formula))
    b.ret_void()

    b = kernel_function(module, "integrate")
    with b.counting(b.given["blocks"]) as block:
        runs = Block(b, program, block)
        parts, longest = b.given["parts"], b.sdiv(INT(LEG), b.given["parts"])
        with b.counting(b.sdiv(b.add(b.given["steps"], b.sub(longest, INT(1))), longest)) as leg:
            first = b.mul(leg, longest)
            left = b.sub(b.given["steps"], first)
            steps = b.select(b.icmp_signed("<", left, longest), left, longest)
            # As a few short loops, the work fits the registers and the processor can overlap it.
            with b.counting(b.mul(steps, parts)) as place:
                runs.look_ahead(b.offset(first, parts, place), place)
            for work in (runs.find_switches, runs.advance, runs.look_back)[: 2 + runs.between_days]:
                with b.counting(steps) as place:
                    work(b.add(first, place), place)
            runs.end_leg()
        runs.finish()
    b.ret_void()
    return module
