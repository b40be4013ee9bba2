"""What is kept of each run."""

import numpy as np

from vectorsweep._analysis import equilibria
from vectorsweep._analysis.experiment import Experiment, Table
from vectorsweep._engine.verdicts import INVALID, first_negative, first_suspect, statuses
from vectorsweep._models.calculus import Values
from vectorsweep._models.signs import signs
from vectorsweep._models.system import system
from vectorsweep._models.view import ModelView


def simulated_names(model: ModelView) -> list[str]:
    finals = [f"final_{name}" for name in model.compartments]
    return [f"peak_{model.watched}", "peak_day", *model.counts, *finals]


def outcome_names(model: ModelView) -> list[str]:
    return equilibria.summary_names(model) + simulated_names(model)


def outcomes(experiment: Experiment, points: Values, *, branches: bool = False) -> Table:
    """A row a point: `status` as a code, every outcome and, if asked, both equilibria."""
    model, solution = experiment.model, experiment.run(points)
    table: Table = {"status": solution.status}
    if equilibria.summary_names(model):
        invalid = (solution.status >= INVALID) & (solution.status < first_negative(system(model)))
        found = equilibria.analyse(experiment, points, branches=branches)
        table |= {n: np.where(invalid, np.nan, x) for n, x in found.items()}
    final = dict(zip((state.value for state in system(model).states), solution.final, strict=True))
    columns = [solution.peak, solution.peak_day]
    columns += [final[name] for name in (*model.counts, *model.compartments)]
    return table | dict(zip(simulated_names(model), columns, strict=True))


def trajectories(experiment: Experiment, points: Values) -> tuple[Table, np.ndarray]:
    """Daily states and cumulative counts, run after run, and each run's status code."""
    states = system(experiment.model).states
    solution = experiment.run(points, record=states)
    days, _, runs = solution.daily.shape
    table = {"run": np.repeat(np.arange(runs), days), "day": np.tile(np.arange(days), runs)}
    daily = {state.value: solution.daily[:, n].T.ravel() for n, state in enumerate(states)}
    return table | daily, solution.status


def status_words(model: ModelView, codes: np.ndarray) -> np.ndarray:
    return np.array(statuses(system(model)))[codes]


def has_numbers(model: ModelView, status: str) -> bool:
    """Whether runs of this status keep their outcomes."""
    words = statuses(system(model))
    return status == "ok" or status in words[first_suspect(system(model)) :]


def assumed_signed(experiment: Experiment, outcomes: Table) -> list[str]:
    """A warning for each compartment that ends below zero, and is only taken to be meant to."""
    return [
        f"{state} ends below zero, which is taken to be meant. If it is, declare {state} with "
        "signed=True; if not, signed=False gives such runs a status."
        for state in signs(experiment.model).assumed
        if np.any(outcomes[f"final_{state}"] < -experiment.tolerance)
    ]
