"""One pass of many runs: laying out the arrays, and calling the shared mesh's code."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from vectorsweep._engine.compiler import kernel
from vectorsweep._engine.equations import Equations
from vectorsweep._engine.interface import EXTRA_RESULTS, WIDTH
from vectorsweep._engine.mesh import Breaks, mesh
from vectorsweep._engine.program import Program
from vectorsweep._engine.verdicts import DIPS, OK
from vectorsweep._inputs.drivers.series import Daily, daily, series_in
from vectorsweep._inputs.forcing import Forcing
from vectorsweep._models.calculus import Array, Values, stack, take


class Pass(NamedTuple):
    """Each has a column for each run."""

    outcomes: Array
    """The final states, the peak, and then each recorded state on each day."""
    day: Array
    lead: Array
    verdict: Array

    def of(self, runs: np.ndarray) -> "Pass":
        return Pass(*(part[..., runs] for part in self))


@dataclass(frozen=True)
class Task:
    values: Values
    forcing: Forcing | None
    days: float
    tolerance: float

    @property
    def daily_rows(self) -> int:
        """Day 0, and a row for each day begun."""
        return math.ceil(self.days) + 1

    def drivers(self, equations: Equations) -> Daily:
        every = tuple(series_in(self.values, key) for key in equations.drivers)
        return daily(every, self.daily_rows)

    def breaks(self, equations: Equations) -> Breaks:
        if not equations.changing:
            return Breaks()
        found = self.drivers(equations)
        slots = {equations.drivers.index(node.value) for node in equations.changing}
        return Breaks(
            *(frozenset().union(*(days[n] for n in slots)) for days in (found.bends, found.jumps))
        )

    def arguments(self, equations: Equations, names: list[str], runs: np.ndarray) -> dict[str, Any]:
        """Those that every kernel takes. The last vector is filled up with its last run."""
        blocks = -(-len(runs) // WIDTH)
        padded = np.pad(runs, (0, blocks * WIDTH - len(runs)), mode="edge")
        columns = take({name: self.values[name] for name in names}, padded)
        varying = stack(list(columns.values()), len(padded)).reshape(blocks, WIDTH, len(names))
        found = {"blocks": blocks, "days": self.daily_rows}
        if self.forcing:
            if len(self.forcing.temperature) <= self.days:
                raise ValueError("the forcing is shorter than the run")
            found["last_day"] = len(self.forcing.temperature) - 1
        weather = ("temperature", "rainfall") if self.forcing else ()
        tables = {
            name: np.ascontiguousarray(getattr(self.forcing, name), float) for name in weather
        }
        if equations.drivers:
            tables["drivers"] = self.drivers(equations).table
            found["driver_days"] = tables["drivers"].shape[1]
        return {**found, **tables, "varying": np.ascontiguousarray(varying.transpose(0, 2, 1))}


def by_run(blocks: Array, runs: int) -> Array:
    """From [block, result, lane] to [result, run]."""
    return blocks.transpose(1, 0, 2).reshape(blocks.shape[1], len(blocks) * WIDTH)[:, :runs]


def on_mesh(program: Program, task: Task, level: int, runs: np.ndarray) -> Pass:
    grid = mesh(program, task.days, level, task.breaks(program.equations))
    given = task.arguments(program.equations, program.varying, runs)
    results = np.empty((given["blocks"], len(program.system.states) + EXTRA_RESULTS + 1, WIDTH))
    days = np.empty((given["blocks"], task.daily_rows * len(program.recorded), WIDTH))
    fixed = [0.0 if x in program.varying else task.values[x] for x in program.equations.parameters]
    given |= {"times": grid.times, "fixed": np.array(fixed, float)}
    given["table"] = np.empty((len(program.tabulated), len(grid.times)))
    kernel(program).call(
        "tabulate", vectors=given["blocks"], **given | {"blocks": len(grid.times) // WIDTH}
    )
    given |= {"steps": grid.steps, "parts": 2**level, "stride": len(grid.times)}
    kernel(program).call("integrate", daily=days, results=results, **given)
    found = by_run(results, len(runs))
    day, lead, verdict, lowest = found[-4:]
    # Which state it is, and whether it is true, is left to steps of the run's own.
    dips = (verdict == OK) & (lowest < -task.tolerance)
    outcomes = np.vstack([found[:-4], by_run(days, len(runs))])
    return Pass(outcomes, day, lead, np.where(dips, DIPS, verdict))
