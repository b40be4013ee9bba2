"""What is cached of each combination of the other parameters."""

from vectorsweep._analysis.experiment import Experiment, Table
from vectorsweep._analysis.thresholds import Span, search_span, thresholds


def compute(
    experiment: Experiment, points: Table, name: str, span: Span | None, seasonal: bool
) -> Table:
    searched = search_span(experiment, name, span)
    return thresholds(experiment, points, name, searched, seasonal=seasonal)
