"""One pass of many runs, each in steps of its own."""

import numpy as np

from vectorsweep._engine.adaptive.course import (
    HEAD,
    MOST_HISTORY,
    MOST_STOPS,
    TERMS,
    Settings,
    course,
)
from vectorsweep._engine.compiler import kernel
from vectorsweep._engine.equations import Equations
from vectorsweep._engine.interface import EXTRA_RESULTS, WIDTH
from vectorsweep._engine.passes import Pass, Task, by_run
from vectorsweep._models.expr import Expr

_FIRST, _TIGHTENING, _TIGHTEST = 1 / 30, 16, 1e-14
_LONGEST_STEP = 16


def local_tolerances(tolerance: float) -> list[float]:
    """For each pass in turn, down to what rounding allows."""
    first = min(tolerance, 1e-3) * _FIRST
    return [x for n in range(12) if (x := first / _TIGHTENING**n) >= _TIGHTEST]


def in_own_steps(
    equations: Equations,
    task: Task,
    record: tuple[Expr, ...],
    level: int,
    runs: np.ndarray,
    *,
    implicit: bool,
) -> Pass:
    ready, given = (
        course(equations, implicit),
        task.arguments(equations, equations.parameters, runs),
    )
    local, states = local_tolerances(task.tolerance)[level], len(equations.index)
    settings = Settings(
        days=task.days,
        tolerance=task.tolerance,
        local=local,
        smallest=1e-100 if level else 1e-3,
        longest=_LONGEST_STEP,
        instant=max(task.days, 1024) * 2.0**-45,
        # The implicit method is the last resort, and costs more the larger the model is.
        patience=max(1, (3e-7 / local) ** 0.2)
        * (100 if implicit else max(1, min(states / 4 - 1, 6), states / 20)),
    )
    results = np.empty((given["blocks"], states + EXTRA_RESULTS, WIDTH))
    daily = np.empty((given["blocks"] * WIDTH, task.daily_rows + 1, len(record)))
    remembered = len(ready.remembered)
    kernel(ready).call(
        "integrate",
        parts=2**level,
        settings=np.array(settings, float),
        recorded=len(record),
        columns=np.array([equations.index[state] for state in record], np.int64),
        work=np.zeros((ready.work_rows, WIDTH)),
        # Only the pages that are reached take up memory.
        stops=np.empty((WIDTH, MOST_STOPS)),
        history=np.empty((WIDTH, MOST_HISTORY if remembered else 0, HEAD + TERMS * remembered)),
        elimination=ready.elimination.table(),
        daily=daily,
        results=results,
        **given,
    )
    found, days = by_run(results, len(runs)), daily[: len(runs), :-1].reshape(len(runs), -1)
    return Pass(np.vstack([found[:-3], days.T]), *found[-3:])
