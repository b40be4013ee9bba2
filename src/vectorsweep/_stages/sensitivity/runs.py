"""What is cached of each sample."""

from vectorsweep._analysis.experiment import Experiment, Table
from vectorsweep._analysis.outcomes import outcomes
from vectorsweep._analysis.thresholds import reproduction_number


def compute(experiment: Experiment, points: Table, seasonal: bool) -> Table:
    table = outcomes(experiment, points)
    if seasonal:
        table["r0_seasonal"] = reproduction_number(experiment, points, "seasonal")
    return table
