"""One Runge–Kutta step."""

from vectorsweep._engine.exponential import Decaying
from vectorsweep._engine.formulas import Scope
from vectorsweep._engine.lanes import Value, constant
from vectorsweep._engine.program import Program
from vectorsweep._engine.vectors import Vector

Row = list[Value]


def slopes(run: Scope, program: Program, y: Row, coefficients: Row) -> Row:
    known = dict(zip(program.system.states, y, strict=True))
    known.update(zip(program.coefficients, coefficients, strict=True))
    return run.given(known).each(program.derivatives)


def runge_kutta(
    run: Scope, program: Program, y: Row, h: Value, start: Row, middle: Row, end: Row
) -> list[Row]:
    """The new state, and the slopes at the two ends of the step."""
    b, stages = run.b, [slopes(run, program, y, start)]

    def ahead(weights: tuple[float, ...]) -> Row:
        """With the first weight taken out as a factor, each other costs one instruction."""
        (lead, sums), *others = ((w, k) for w, k in zip(weights, stages, strict=True) if w)
        for weight, stage in others:
            factor = constant(weight / lead)
            sums = [b.muladd(factor, k, total) for k, total in zip(stage, sums, strict=True)]
        by = b.fmul(h, constant(lead))
        return [b.muladd(by, total, value) for total, value in zip(sums, y, strict=True)]

    index = program.equations.index
    decaying = {
        index[state]: Decaying(Vector(b, y[index[state]]), Vector(b, run.known[name]), Vector(b, h))
        for state, name in program.decays.items()
    }
    for row in program.method:
        after = ahead(row)
        for n, state in decaying.items():
            after[n] = state.next(Vector(b, stages[-1][n])).value
        stages.append(slopes(run, program, after, middle if sum(row) < 0.75 else end))
    return [after, stages[0], stages[-1]]
