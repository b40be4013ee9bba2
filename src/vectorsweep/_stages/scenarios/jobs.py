"""Each scenario's days and outcomes."""

import numpy as np

from vectorsweep._analysis.daily import Runs, daily
from vectorsweep._analysis.experiment import Experiment, Table
from vectorsweep._analysis.outcomes import assumed_signed, outcomes, status_words
from vectorsweep._analysis.points import from_changes
from vectorsweep._contract.job import Job
from vectorsweep._contract.prose import lacking
from vectorsweep._stages.scenarios import Settings, Summary


def run(job: Job[Settings]) -> Summary:
    runs, baseline = job.settings.scenarios, job.settings.baseline
    job.write("trajectories", daily(job.experiment, runs, job.start))
    job.write("scenarios", table := summary(job.experiment, runs, baseline))
    failed = [pair for pair in zip(runs, table["status"], strict=True) if pair[1] != "ok"]
    count = next(iter(job.model.counts), None)
    return Summary(
        warnings=[f"The scenario {name} has {lacking(job.model, why)}." for name, why in failed]
        + assumed_signed(job.experiment, table),
        order=job.settings.order,
        baseline=baseline,
        totals=dict(zip(runs, table[count], strict=True)) if count else {},
    )


def summary(experiment: Experiment, scenarios: Runs, baseline: str | None) -> Table:
    points = from_changes(experiment.base, list(scenarios.values()))
    table = {"scenario": np.array(list(scenarios))} | points | outcomes(experiment, points)
    table["status"] = status_words(experiment.model, table["status"])
    for count in experiment.model.counts if baseline is not None else ():
        table[f"{count}_averted"] = (
            table[count][list(scenarios).index(str(baseline))] - table[count]
        )
    return table
