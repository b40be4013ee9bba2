"""Stochastic runs. Each one's random numbers depend only on the seed, the point and its number."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from vectorsweep._analysis.chance.starts import whole_starts
from vectorsweep._analysis.experiment import Experiment, Table, concatenate
from vectorsweep._analysis.keys import keys
from vectorsweep._analysis.outcomes import simulated_names
from vectorsweep._engine.compiler import kernel
from vectorsweep._engine.interface import WIDTH
from vectorsweep._engine.jumps import process as jumps
from vectorsweep._engine.jumps.cells import TooAbrupt, cells
from vectorsweep._engine.passes import by_run
from vectorsweep._models.calculus import Array, Values, count_rows, evaluate
from vectorsweep._models.view import ModelView

RUN, LAST_DAY = "_run", "_last_day"
LEAP, _SMALL = 0.05, 5
"""By default a leap changes a count by 5% at most, and counts below 5/0.05 do not leap."""
_BUDGET, _AT_ONCE = 2.0**29, 2**21
_ABRUPT, _FRACTION, _INVALID = range(jumps.ROUGH + 1, jumps.ROUGH + 4)


def statuses(model: ModelView) -> list[str]:
    return [
        "ok",
        "diverged: a rate is infinite or not a number",
        "diverged: a count grows without bound",
        "inaccurate: a run takes too many events or steps; raise `leap`, or try fewer days",
        "rough: a rate rose so fast within a leap that its error was not held; lower `leap`",
        "inaccurate: the rates swing or switch too often to follow for so long; try fewer days",
        "invalid: a compartment starts with less than half an individual; count individuals, "
        "not shares, or declare it continuous=True",
        *(f"invalid: {check.problem}" for check in model.requirements),
    ]


def has_numbers(status: np.ndarray) -> np.ndarray:
    return np.isin(status, (jumps.FINE, jumps.ROUGH))


def broken(experiment: Experiment, point: Values) -> int | None:
    """The first of the model's requirements that one point fails at some time."""
    times = experiment.values({**point, "t": np.arange(2 * experiment.days + 1) / 2})
    held = evaluate([x.condition for x in experiment.model.requirements], times, experiment.forcing)
    return next((n for n, x in enumerate(held) if not np.all(x)), None)


def generators(values: Values, seed: int, numbers: Array) -> np.ndarray:
    """The four words of each run's generator, as [word, run]."""
    named = {**values, "_seed": float(seed), RUN: np.asarray(numbers, float)}
    words = np.vstack([keys(named), keys(named | {"_word": 1.0})])
    words[3] = 1
    return words


@dataclass(frozen=True)
class Runs:
    status: np.ndarray
    results: Array
    """[state or extra, run]"""
    recorded: Array
    """[day, state, run]"""


class Point:
    """One set of parameter values, made ready for any number of runs."""

    def __init__(
        self, experiment: Experiment, point: Values, leap: float, days: np.ndarray
    ) -> None:
        self.process, self.rows = jumps.process(experiment.model), len(days)
        self.values, self.status, slots = (
            {**experiment.base, **point},
            jumps.FINE,
            self.process.slots,
        )
        starts, lost = whole_starts(experiment, point)
        if (failed := broken(experiment, point)) is not None or lost[0]:
            self.status = _FRACTION if failed is None else _INVALID + failed
            return
        pulses, forcing = experiment.model.pulses, experiment.forcing
        try:
            cut = cells(slots.timed, pulses, self.values, forcing, experiment.days)
        except TooAbrupt:
            self.status = _ABRUPT
            return
        table = np.column_stack(
            [cut.ends - cut.starts, cut.pulse, *[0 * cut.ends - 1] * 2, cut.values]
        )
        every = np.arange(experiment.days + 1)
        table[cut.closing(every), 2], table[cut.closing(days), 3] = every, np.arange(len(days))
        fixed = np.array(evaluate(slots.constant, self.values, forcing), float)
        lowest = zip(
            slots.named(slots.constant + slots.timed),
            [*fixed, *cut.values.min(axis=0)],
            strict=True,
        )
        self._program = jumps.directed(self.process, frozenset(x for x, low in lowest if low < 0))
        self._given = {
            "varying": np.append(starts[0], np.zeros(len(experiment.model.counts))),
            "settings": np.array([leap or LEAP / 5, _SMALL / leap if leap else math.inf, _BUDGET]),
            "fixed": fixed,
            "table": np.ascontiguousarray(table),
            "steps": len(table),
            "days": len(days),
        }

    def run(self, seed: int, numbers: Array) -> Iterator[Runs]:
        """A few at a time, one vector first: runs that never end are not tried by the thousand."""
        states = len(self.process.states)
        most = max(1, min(64, _AT_ONCE // (WIDTH * states * (self.rows + 1)))) * WIDTH
        for some in np.split(numbers, np.arange(WIDTH, len(numbers), most)):
            blocks = -(-len(some) // WIDTH)
            results = np.full((blocks, states + len(jumps.EXTRAS), WIDTH), float(self.status))
            daily = np.empty((blocks, self.rows * states, WIDTH))
            if not self.status:
                padded = np.pad(some, (0, blocks * WIDTH - len(some)), "edge")
                words = generators(self.values, seed, padded).reshape(4, blocks, WIDTH)
                work = np.ascontiguousarray(words.transpose(1, 0, 2))
                kernel(self._program).call(
                    "simulate",
                    blocks=blocks,
                    work=work,
                    results=results,
                    daily=daily,
                    **self._given,
                )
            found, recorded = by_run(results, len(some)), by_run(daily, len(some))
            status = found[-1].astype(np.int16)
            self.status = jumps.ENDLESS if (status == jumps.ENDLESS).all() else self.status
            found[:, ~has_numbers(status)] = recorded[:, ~has_numbers(status)] = np.nan
            yield Runs(status, found, recorded.reshape(self.rows, states, len(some)))


def on_day(day: int) -> str:
    return f"_day {day}"


def outcomes(experiment: Experiment, rows: Table, seed: int, leap: float, days: list[int]) -> Table:
    """A row for each run, whose number is under RUN; with the watched compartment on these days."""
    model, tables = experiment.model, []
    points = {name: column for name, column in rows.items() if name != RUN}
    changes = sum((np.diff(x) != 0 for x in points.values()), np.zeros(count_rows(rows) - 1))
    for own in np.split(np.arange(count_rows(rows)), 1 + np.flatnonzero(changes)):
        values = {name: float(column[own[0]]) for name, column in points.items()}
        point, size = Point(experiment, values, leap, np.array(days, int)), len(model.compartments)
        for runs in point.run(seed, rows[RUN][own]):
            *states, peak, peak_day, last_day, backward, blocked, _ = runs.results
            columns = [peak, peak_day, *states[size:], *states[:size]]
            table = {
                "status": runs.status,
                LAST_DAY: last_day,
                "_backward": backward,
                "_blocked": blocked,
            }
            table |= zip(simulated_names(model), columns, strict=True)
            watched = runs.recorded[:, point.process.index[model.watched]]
            tables.append(table | dict(zip(map(on_day, days), watched.copy(), strict=True)))
    return concatenate(tables)


def doubts(model: ModelView, backward: float, blocked: float) -> list[str]:
    """From the expected events of a run that went backwards, and that could not take place."""
    said = [
        f"{state} has no unit of individuals, so stochastic runs keep it continuous. Declare it "
        "with continuous=True or False."
        for state in jumps.continuous(model)
        if (part := model.compartments[state.value]).continuous is None and not part.signed
        if not any(x.continuous and state in {x.source, x.target} for x in model.flows)
    ]
    if backward > 0.5:
        said.append(
            "A flow's rate went below zero, and stochastic runs moved individuals backwards along "
            "it. If it is the net of two flows, declare both, or chance is understated; if it "
            "moves no individuals, declare it continuous=True."
        )
    if blocked > 0.05:
        said.append(
            "A flow or a pulse went on taking from an empty compartment. Stochastic runs take "
            "nobody then, so they differ from the equations."
        )
    return said
