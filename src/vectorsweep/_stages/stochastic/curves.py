"""The named cases' runs, as tables for the figures."""

import numpy as np

from vectorsweep._analysis.chance.runs import on_day
from vectorsweep._analysis.experiment import Experiment, Table, concatenate
from vectorsweep._stages.stochastic.summary import Summary
from vectorsweep._stages.stochastic.works import watched_days

_BANDS = {"q05": 0.05, "q25": 0.25, "q50": 0.5, "q75": 0.75, "q95": 0.95}


def fans(summaries: dict[str, Summary], experiments: dict[str, Experiment]) -> Table:
    """The watched compartment: its quantiles, and its value by the equations."""
    tables = []
    for name, summary in summaries.items():
        experiment = experiments[name]
        days = watched_days(experiment.days)
        bands = [summary.tallies[on_day(day)].quantiles(list(_BANDS.values())) for day in days]
        smooth = experiment.run({}, (experiment.model.watched,)).daily[days, 0, 0]
        table = {"scenario": np.full(len(days), name), "day": np.array(days), "equations": smooth}
        tables.append(table | dict(zip(_BANDS, np.transpose(bands), strict=True)))
    return concatenate(tables)


def tallied(summaries: dict[str, Summary], outcome: str) -> Table:
    """The share of the runs that had each value."""
    tallies = {name: summary.tallies[outcome] for name, summary in summaries.items()}
    return concatenate(
        [
            {
                "scenario": np.full(len(x.values), name),
                "value": x.values,
                "share": x.counts / x.counts.sum(),
            }
            for name, x in tallies.items()
        ]
    )
