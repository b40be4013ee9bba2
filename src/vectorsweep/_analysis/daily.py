"""Named runs day by day, a few at a time so that memory does not grow with their number."""

import datetime as dt
from collections.abc import Iterator, Mapping

import numpy as np

from vectorsweep._analysis.experiment import Experiment, Table
from vectorsweep._analysis.outcomes import trajectories
from vectorsweep._analysis.points import from_changes
from vectorsweep._models.calculus import Array, evaluate, stack, take
from vectorsweep._models.system import system

Runs = Mapping[str, dict[str, float]]
_MOST_VALUES = 2**21


def daily(experiment: Experiment, runs: Runs, start: dt.date) -> Iterator[Table]:
    """A table for each run."""
    points, names = from_changes(experiment.base, list(runs.values())), list(runs)
    rows = experiment.days + 1
    at_once = max(1, _MOST_VALUES // (rows * len(system(experiment.model).states)))
    for first in range(0, len(names), at_once):
        table, _ = trajectories(experiment, take(points, slice(first, first + at_once)))
        del table["run"]
        for n, name in enumerate(names[first : first + at_once]):
            own = take(table, slice(n * rows, (n + 1) * rows))
            days = own.pop("day")
            labels = {"scenario": np.full(rows, name), "day": days}
            yield labels | {"date": np.datetime64(start) + days} | own


def seen_climate(experiment: Experiment) -> Array:
    """Temperature and rain on each day, as [day, quantity]."""
    daily = experiment.values({"t": np.arange(experiment.days + 1.0)})
    return stack(evaluate(experiment.model.climate, daily, experiment.forcing), len(daily["t"]))
