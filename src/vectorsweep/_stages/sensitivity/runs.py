"""What is cached of each sample."""

import numpy as np

from vectorsweep._analysis import attractor, thresholds
from vectorsweep._analysis.chance import branching
from vectorsweep._analysis.experiment import Experiment, Table
from vectorsweep._analysis.outcomes import outcomes
from vectorsweep._models.calculus import Values, count_rows, take
from vectorsweep._models.system import system

_MOST_RECORDED = 2**21


def on_day(name: str, day: int) -> str:
    return f"{name} on day {day}"


def _series(experiment: Experiment, names: list[str], days: list[int], points: Values) -> Table:
    states = {state.value: state for state in system(experiment.model).states}
    record, rows = tuple(states[name] for name in names), count_rows(points)
    found = np.empty((len(days), len(names), rows))
    at_once = max(8, _MOST_RECORDED // (experiment.days * len(names)))
    for first in range(0, rows, at_once):
        some = slice(first, first + at_once)
        found[:, :, some] = experiment.run(take(points, some), record).daily[days]
    return {on_day(x, day): found[i, j] for j, x in enumerate(names) for i, day in enumerate(days)}


def compute(
    experiment: Experiment, points: Table, extras: list[str], series: list[str], days: list[int]
) -> Table:
    table = outcomes(experiment, points)
    if set(extras) & set(attractor.names(experiment.model)):
        table = attractor.yearly(experiment, points) | table
    if set(extras) & set(branching.NAMES):
        table = branching.extinction(experiment, points) | table
    for outcome in extras:
        name, _, kind = outcome.rpartition("_")
        if outcome == "r0_seasonal":
            table[outcome] = thresholds.reproduction_number(experiment, points, kind)
        elif outcome not in table:
            span = thresholds.default_span(experiment, name)
            table[outcome] = thresholds.threshold(experiment, points, name, kind, span)
    return table | (_series(experiment, series, days, points) if series else {})
