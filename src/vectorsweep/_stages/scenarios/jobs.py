"""Each scenario's days and outcomes."""

import numpy as np

from vectorsweep._analysis.daily import Runs, as_points, daily, together
from vectorsweep._analysis.experiment import Experiment, Table, concatenate
from vectorsweep._analysis.outcomes import assumed_signed, outcomes, status_words
from vectorsweep._contract.job import Job
from vectorsweep._contract.planning import Planning
from vectorsweep._contract.prose import lacking
from vectorsweep._contract.records import Facts
from vectorsweep._contract.runs import changes_of
from vectorsweep._stages.scenarios import Keys, Settings, Summary
from vectorsweep._stages.scenarios import runs as asked


def survey(planning: Planning[Keys]) -> Facts:
    from vectorsweep._contract.drivers import read_runs

    study = planning.study
    experiment = Experiment.of(planning.model, {}, days=study.days)
    return Facts(readings=read_runs(asked(study), experiment, study.start, None)[1].readings)


def run(job: Job[Settings]) -> Summary:
    runs, read = changes_of(job, job.settings.scenarios)
    baseline = job.settings.baseline
    job.write("trajectories", daily(job.experiment, runs, job.start))
    job.write("scenarios", table := summary(job.experiment, runs, baseline))
    failed = [pair for pair in zip(runs, table["status"], strict=True) if pair[1] != "ok"]
    count = next(iter(job.model.counts), None)
    return Summary(
        warnings=[f"The scenario {name} has {lacking(job.model, why)}." for name, why in failed]
        + assumed_signed(job.experiment, table)
        + read.warnings,
        readings=read.readings,
        order=job.settings.order,
        baseline=baseline,
        totals=dict(zip(runs, table[count], strict=True)) if count else {},
    )


def summary(experiment: Experiment, scenarios: Runs, baseline: str | None) -> Table:
    found = [outcomes(own, at) for _, own, at in together(experiment, scenarios, len(scenarios))]
    table = {"scenario": np.array(list(scenarios))} | as_points(experiment, scenarios)
    table |= concatenate(found)
    table["status"] = status_words(experiment.model, table["status"])
    for count in experiment.model.counts if baseline is not None else ():
        table[f"{count}_averted"] = (
            table[count][list(scenarios).index(str(baseline))] - table[count]
        )
    return table
