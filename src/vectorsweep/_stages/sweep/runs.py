"""What is cached of each point."""

from vectorsweep._analysis.experiment import Experiment, Table
from vectorsweep._analysis.outcomes import outcomes


def compute(experiment: Experiment, points: Table) -> Table:
    return outcomes(experiment, points, branches=True)
