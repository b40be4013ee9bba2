"""A table for each plot."""

import numpy as np

from vectorsweep._analysis import equilibria, thresholds
from vectorsweep._analysis.chance import branching, crowding
from vectorsweep._analysis.experiment import Experiment, Table, concatenate
from vectorsweep._analysis.outcomes import outcomes
from vectorsweep._analysis.points import product
from vectorsweep._contract.job import Job
from vectorsweep._models.calculus import Array
from vectorsweep._stages.plots import Plot, Plots


def tabulate(job: Job[Plots]) -> Plots:
    for n, plot in enumerate(job.settings.plots, 1):
        job.write(f"curves/plot_{n}", plotted(job.experiment, plot))
    chance = any(plot.outcome in branching.NAMES for plot in job.settings.plots)
    said = branching.blind_spots(job.model) + crowding.doubts(job.experiment, {}) if chance else []
    return Plots(plots=job.settings.plots, warnings=said)


def plotted(experiment: Experiment, plot: Plot) -> Table:
    """One outcome over the plot's ranges, for each of its lines."""
    side, tables = 201 if len(plot.over) == 1 else 41, []
    names = [name for name in experiment.base if name in plot.over]
    points = product(
        **{name: np.linspace(plot.over[name][0], plot.over[name][1], side) for name in names}
    )
    for label, changes in (plot.lines or {"": {}}).items():
        y = outcome(experiment.changed(plot.parameters | changes), points, plot.outcome)
        tables.append({"line": np.full(len(y), label)} | points | {plot.outcome: y})
    return concatenate(tables)


def outcome(experiment: Experiment, points: Table, name: str) -> Array:
    if name.startswith("r0_"):
        return thresholds.reproduction_number(experiment, points, name.removeprefix("r0_"))
    if name in branching.names(experiment.model):
        return branching.extinction(experiment, points)[name]
    if name not in ("growth_rate", "doubling_time"):
        return outcomes(experiment, points)[name]
    growth = equilibria.analyse(experiment, points, branches=False)["growth_rate"]
    return growth if name == "growth_rate" else np.log(2) / np.where(growth > 0, growth, np.nan)
