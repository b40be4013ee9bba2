"""Named runs day by day, a few at a time so that memory does not grow with their number."""

import datetime as dt
from collections.abc import Iterator, Mapping

import numpy as np

from vectorsweep._analysis.experiment import Experiment, Table
from vectorsweep._analysis.outcomes import trajectories
from vectorsweep._analysis.points import from_changes
from vectorsweep._inputs.drivers.series import driver_of, key_of
from vectorsweep._models.calculus import Array, evaluate, stack, take
from vectorsweep._models.system import system

Runs = Mapping[str, dict[str, float]]
_MOST_VALUES = 2**21


def as_points(experiment: Experiment, runs: Runs) -> Table:
    """A row for each run. A parameter that follows a table there has no value."""
    points = from_changes(experiment.parameters, list(runs.values()))
    for n, changes in enumerate(runs.values()):
        for name in experiment.model.parameters:
            if key_of(name) in changes or (
                name in experiment.model.drivers and name not in changes
            ):
                column = points.setdefault(name, np.full(len(runs), experiment.base[name]))
                column[n] = np.nan
    return points


def together(
    experiment: Experiment, runs: Runs, at_once: int
) -> Iterator[tuple[list[str], Experiment, Table]]:
    """The runs in their order, in groups that share their drivers."""
    names, drivers = list(runs), experiment.model.drivers
    if any(driver_of(key) or key in drivers for changes in runs.values() for key in changes):
        yield from (([name], experiment.changed(runs[name]), {}) for name in names)
        return
    points = from_changes(experiment.parameters, list(runs.values()))
    for first in range(0, len(names), at_once):
        some = slice(first, first + at_once)
        yield names[some], experiment, take(points, some)


def daily(experiment: Experiment, runs: Runs, start: dt.date) -> Iterator[Table]:
    """A table for each run."""
    rows = experiment.days + 1
    at_once = max(1, _MOST_VALUES // (rows * len(system(experiment.model).states)))
    for names, own_experiment, points in together(experiment, runs, at_once):
        table, _ = trajectories(own_experiment, points)
        del table["run"]
        for n, name in enumerate(names):
            own = take(table, slice(n * rows, (n + 1) * rows))
            days = own.pop("day")
            labels = {"scenario": np.full(rows, name), "day": days}
            yield labels | {"date": np.datetime64(start) + days} | own


def seen_climate(experiment: Experiment) -> Array:
    """Temperature and rain on each day, as [day, quantity]."""
    daily = experiment.values({"t": np.arange(experiment.days + 1.0)})
    return stack(evaluate(experiment.model.climate, daily, experiment.forcing), len(daily["t"]))
