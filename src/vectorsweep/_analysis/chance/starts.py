"""The start of a run in whole individuals."""

import numpy as np

from vectorsweep._analysis.experiment import Experiment
from vectorsweep._analysis.frozen import frozen
from vectorsweep._engine.jumps.process import continuous
from vectorsweep._models.calculus import Array, Values, count_rows, evaluate, stack

_NOTICED = 0.05


def _declared(experiment: Experiment, points: Values) -> Array:
    starts = [part.start for part in experiment.model.compartments.values()]
    values = experiment.values({**points, "t": 0.0})
    return stack(evaluate(starts, values, experiment.forcing), count_rows(points))


def whole_starts(experiment: Experiment, points: Values) -> tuple[Array, np.ndarray]:
    """[point, compartment], with each population's total kept; and where one rounds to nobody."""
    model, given = experiment.model, _declared(experiment, points)
    index = {part.symbol: n for n, part in enumerate(model.compartments.values())}
    counted = np.array([state not in continuous(model) for state in index])
    whole = np.where(counted, np.floor(given + 0.5), given)
    for host, group in frozen(model).populations.items():
        if counted[members := [index[state] for state in group]].all():
            short = np.floor(given[:, members].sum(axis=1) + 0.5) - whole[:, members].sum(axis=1)
            whole[:, index[host]] = np.maximum(whole[:, index[host]] + short, 0)
    return whole, ((whole == 0) & (given > 1e-9)).any(axis=1)


def rounded(experiment: Experiment, points: Values) -> list[str]:
    given, (whole, lost) = _declared(experiment, points), whole_starts(experiment, points)
    moved = (np.abs(whole - given) > _NOTICED * np.abs(given) + 1e-9)[~lost].any(axis=0)
    return [
        f"{name} starts from no whole number, so stochastic runs round it, by over 5%."
        for name, far in zip(experiment.model.compartments, moved, strict=True)
        if far
    ]
