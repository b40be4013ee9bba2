"""Error control: each run is repeated with shorter steps until two passes agree.

The difference between two whole passes measures the error of the outcomes themselves, with all
that the epidemic's growth has made of it, which a per-step estimate cannot do.

A run tries the shared mesh, if its equations suit that; then steps of its own; then the implicit
method. Which one serves depends on that run alone.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from vectorsweep._engine.adaptive.passes import in_own_steps, local_tolerances
from vectorsweep._engine.equations import Equations, Weather, equations
from vectorsweep._engine.passes import Pass, Task, on_mesh
from vectorsweep._engine.program import Program, frequencies, program
from vectorsweep._engine.verdicts import (
    DIPS,
    INVALID,
    OK,
    SENSITIVE,
    STIFF,
    UNSUITED,
    first_negative,
    first_suspect,
)
from vectorsweep._inputs.forcing import Forcing
from vectorsweep._models.calculus import Array, Values, count_rows, evaluate
from vectorsweep._models.expr import Expr
from vectorsweep._models.system import System

TOLERANCE = 1e-5
_MESH_GAP, _OWN_GAP = 5, 0.5
"""The gap allowed between two passes, in tolerances. On the mesh it is 15 times the finer error,
most of which Richardson extrapolation then removes."""
_INTERPOLATED = 1.5
"""A peak between steps is less sure: its gap, with that of the next highest day, counts more."""
_FASTEST_FALL = 32
"""Two passes can agree by chance. A gap that fell by more than this factor is not yet believed.

The first gap has none before it to be checked against, so it counts double.
"""
_EXACT_DECAY = 2 / 3
"""Or so much, where fast decay is integrated exactly and the order shows from the first pass.
The finer error is then at most half the tolerance before extrapolation."""
_SURELY_NEGATIVE = 1e-5
"""A dip below zero may be the error of a once large state, until steps are this much tighter."""
_TIE_BREAKS = 2
"""Further passes granted to a run whose passes agree, but leave the day of the peak in doubt."""
_FINEST_LEVEL, _WIDEST_ANGLE = 4, 1.0
"""Beyond this level, or these radians of a wave in a step, a run is quicker in steps of its own."""


@dataclass(frozen=True)
class Solution:
    """Outcomes by run; NaN wherever the status says that there are none."""

    status: NDArray[np.int16]
    final: Array
    """[state, run]"""
    peak: Array
    peak_day: Array
    daily: Array
    """[day, recorded state, run]"""


def _bound(system: System, forcing: Forcing | None) -> Equations:
    return equations(
        system, Weather(forcing.temperature.shape[1], forcing.smooth) if forcing else None
    )


def prepare(
    system: System, values: Values, forcing: Forcing | None, record: tuple[Expr, ...] = ()
) -> Program:
    varying = frozenset(
        name for name, value in values.items() if not isinstance(value, float) and np.ndim(value)
    )
    return program(_bound(system, forcing), varying, record)


class _Control:
    def __init__(self, system: System, task: Task, record: tuple[Expr, ...]) -> None:
        self.system, self.task, self.record, runs = system, task, record, count_rows(task.values)
        self.equations = _bound(system, task.forcing)
        self.status = np.full(runs, UNSUITED, np.int16)
        self.outcomes = np.full(
            (len(system.states) + 1 + task.daily_rows * len(record), runs), np.nan
        )
        self.peak_day = np.full(runs, np.nan)

    def _gap(self, fine: Pass, coarse: Pass) -> Array:
        with np.errstate(all="ignore"):
            gaps = np.abs(fine.outcomes - coarse.outcomes) / (np.abs(fine.outcomes) + 1)
        if self.system.watched is None:
            gaps[len(self.system.states)] = 0
        return gaps

    def suited(self) -> tuple[Program | None, np.ndarray]:
        """The runs for the shared mesh, in a good order."""
        if (speeds := frequencies(self.equations)) is None:
            return None, np.arange(0)
        ready = prepare(self.system, self.task.values, self.task.forcing, self.record)
        fit = np.ones(len(self.status), bool)
        for speed in evaluate(speeds, self.task.values):
            fit &= np.abs(speed) * ready.longest_step <= _WIDEST_ANGLE
        dates = [date for pair in self.equations.dates for date in pair]
        for date in evaluate(dates, self.task.values):  # pulses must fall on its midnights
            fit &= date % 1 == 0
        order = _alike_together(ready, self.task.values)
        return ready, order[fit[order]]

    def share_mesh(self) -> None:
        ready, todo = self.suited()
        if ready and len(grazing := self._refine(ready, todo)) and ready.longest_step > 1:
            self._refine(program(self.equations, frozenset(ready.varying), (), True), grazing)

    def _refine(self, ready: Program, todo: np.ndarray) -> np.ndarray:
        """Returns the runs whose kinks these steps are too long to place."""
        grazing = todo[:0]
        allowed, peak = self.task.tolerance * _MESH_GAP, len(self.system.states)
        first = _EXACT_DECAY if ready.decays else 2
        ties, coarse, coarse_gap = np.zeros(len(self.status), int), None, np.zeros(len(todo))
        for level in range(_FINEST_LEVEL + 1):
            if not len(todo):
                break
            fine, gap = on_mesh(ready, self.task, level, todo), coarse_gap
            finished = (fine.verdict == UNSUITED) | (fine.verdict >= INVALID)
            grazing = np.append(grazing, todo[fine.verdict == UNSUITED])
            if coarse:
                gaps = self._gap(fine, coarse)
                gap = gaps.max(axis=0)
                with np.errstate(all="ignore"):
                    if self.system.watched is not None and 2**level < ready.longest_step:
                        lead = np.abs(fine.lead - coarse.lead) / (np.abs(fine.outcomes[peak]) + 1)
                        gap = np.maximum(gap, _INTERPOLATED * (gaps[peak] + lead))
                    expected = first * gap if level == 1 else coarse_gap / _FASTEST_FALL
                    close = np.maximum(gap * (level > 1), expected) <= allowed
                    agree = close & (fine.verdict == OK)
                    clear = (fine.day == coarse.day) & (coarse.lead <= 2 * fine.lead)
                    best = _extrapolated(fine.outcomes, fine.outcomes - coarse.outcomes)
                self._accept(todo[agree], best[:, agree], fine.day[agree])
                ties[todo] += self.status[todo] == OK
                finished |= (agree & (clear | (self.system.watched is None))) | (
                    ties[todo] > _TIE_BREAKS
                )
                # Passes that are known to fail are not run.
                hopeless = gap > allowed * _FASTEST_FALL ** (_FINEST_LEVEL - level)
                finished |= hopeless | ~np.isfinite(fine.outcomes).all(axis=0)
                finished |= close & (fine.verdict == DIPS)
            self.status[todo[fine.verdict >= INVALID]] = fine.verdict[fine.verdict >= INVALID]
            todo, coarse, coarse_gap = todo[~finished], fine.of(~finished), gap[~finished]
        return grazing[self.status[grazing] == UNSUITED]

    def _accept(
        self, runs: np.ndarray, outcomes: Array, day: Array, status: Array | int = OK
    ) -> None:
        self.outcomes[:, runs], self.peak_day[runs], self.status[runs] = outcomes, day, status

    def take_own_steps(self, passes: int | None, *, implicit: bool) -> None:
        todo = np.flatnonzero(self.status == (STIFF if implicit else UNSUITED))
        allowed, coarse, coarse_gap = self.task.tolerance * _OWN_GAP, None, np.zeros(len(todo))
        steps = local_tolerances(self.task.tolerance)[:passes]
        for level, local in enumerate(steps):
            if not len(todo):
                return
            fine = in_own_steps(
                self.equations, self.task, self.record, level, todo, implicit=implicit
            )
            verdict, gap = fine.verdict.astype(np.int16), coarse_gap
            ran = (verdict == OK) | (verdict >= first_suspect(self.system))
            finished = (verdict == STIFF) | (
                (verdict >= INVALID) & (verdict < first_negative(self.system))
            )
            self.status[todo] = np.where(ran, SENSITIVE, verdict)
            if coarse:
                gap, same = self._gap(fine, coarse).max(axis=0), verdict == coarse.verdict
                if local > max(self.task.tolerance * _SURELY_NEGATIVE, steps[-1]):
                    same &= verdict < first_negative(self.system)
                agree = ran & same & (np.fmax(gap, coarse_gap / (4 * _FASTEST_FALL)) <= allowed)
                agree &= np.isfinite(gap)
                self._accept(todo[agree], fine.outcomes[:, agree], fine.day[agree], verdict[agree])
                finished |= agree | (same & ~ran)  # a failure too must be met twice
                gap = np.where(ran & same, gap, 0)
            todo, coarse, coarse_gap = todo[~finished], fine.of(~finished), gap[~finished]


def solve(
    system: System,
    values: Values,
    forcing: Forcing | None,
    days: float,
    *,
    tolerance: float = TOLERANCE,
    record: tuple[Expr, ...] = (),
    patient: bool = True,
) -> Solution:
    """Integrate one run for each row of `values`, to within tolerance × (|outcome| + 1).

    A caller that is not `patient` would rather have a status than wait for a sensitive run.
    """
    control = _Control(system, Task(values, forcing, days, tolerance), record)
    control.share_mesh()
    for implicit in (False, True):
        control.take_own_steps(None if patient else 3, implicit=implicit)
    status, outcomes, states = control.status, control.outcomes, len(system.states)
    failed = (status != OK) & (status < first_suspect(system))
    outcomes[:, failed] = control.peak_day[failed] = np.nan
    daily = outcomes[states + 1 :].reshape(control.task.daily_rows, len(record), len(status))
    return Solution(status, outcomes[:states], outcomes[states], control.peak_day, daily)


def estimate(
    system: System, values: Values, forcing: Forcing | None, days: float, level: int = 0
) -> Array:
    """The final states, [state, run], after one coarse pass alone: quick, and unchecked."""
    control = _Control(system, task := Task(values, forcing, days, 1e-4), ())
    ready, runs = control.suited()
    final, verdict = control.outcomes, control.status
    if ready and len(runs):
        found = on_mesh(ready, task, level, runs)
        usable = np.isfinite(found.outcomes).all(axis=0) | (found.verdict >= INVALID)
        final[:, runs] = found.outcomes
        verdict[runs] = np.where(usable, np.maximum(found.verdict, OK), UNSUITED)
    for waiting in (UNSUITED, STIFF):
        if len(runs := np.flatnonzero(verdict == waiting)):
            found = in_own_steps(
                control.equations, task, (), level, runs, implicit=waiting == STIFF
            )
            final[:, runs], verdict[runs] = found.outcomes, found.verdict
    return np.where(verdict == OK, final[: len(system.states)], np.nan)


def _extrapolated(fine: Array, change: Array) -> Array:
    """Richardson's improvement, except where it would take a vanishing value through zero."""
    return np.where(np.abs(change) < np.abs(fine), fine + change / 15, fine)


def _alike_together(ready: Program, values: Values) -> NDArray[np.intp]:
    """An order in which neighbours meet their kinks in the same steps, which saves splitting."""
    kinked = set().union(*(switch.names("parameter") for switch in ready.switches))
    keys, runs = [values[name] for name in ready.varying if name in kinked], count_rows(values)
    if not keys or not runs:
        return np.arange(runs)
    bins = np.linspace(0, 1, 2 + int((runs / 8) ** (1 / len(keys))))
    binned = [np.searchsorted(np.quantile(key, bins), key) for key in keys[:-1]]
    return np.lexsort([keys[-1], *binned])
