"""Incidence at the study's own values and in each scenario."""

import datetime as dt

import numpy as np

from vectorsweep._analysis.catalogue import reported_count
from vectorsweep._analysis.daily import Runs, daily
from vectorsweep._analysis.experiment import Experiment, Table
from vectorsweep._analysis.people import population
from vectorsweep._contract.job import Job
from vectorsweep._contract.runs import changes_of
from vectorsweep._inputs.cases.incidence import incidence_from
from vectorsweep._stages import inputs
from vectorsweep._stages.incidence import Compared, Settings


def compare(job: Job[Settings]) -> Compared:
    reported = job.facts(inputs.STEP).reported
    assert reported
    runs: Runs = {"the study's parameters": {}, **changes_of(job, job.settings.scenarios)[0]}
    job.write("incidence", table := beside_reported(job.experiment, runs, job.start, reported))
    return Compared(
        first_date=table["first_date"][0].item(),
        last_date=table["last_date"][0].item(),
        incidences=table["incidence"].tolist(),
        reported=reported,
    )


def beside_reported(
    experiment: Experiment, scenarios: Runs, start: dt.date, reported: inputs.Reported
) -> Table:
    """Cases per 100,000 a year, in the part of the reported years that the run covers.

    If it covers none of them, the whole run is used; `first_date` and `last_date` tell which.
    """
    first = max(0, (dt.date(reported.first_year, 1, 1) - start).days)
    last = min(experiment.days, (dt.date(reported.last_year + 1, 1, 1) - start).days)
    first, last = (first, last) if first < last else (0, experiment.days)
    count = str(reported_count(experiment.model))
    cases = np.array(
        [run[count][last] - run[count][first] for run in daily(experiment, scenarios, start)]
    )
    middles = {"t": np.arange(first, last) + 0.5}
    people = np.array(
        [population(experiment.changed(x), middles).mean() for x in scenarios.values()]
    )
    years = (last - first) / 365.25
    shared = {
        "first_date": np.datetime64(start) + first,
        "last_date": np.datetime64(start) + last - 1,
        "reported_incidence": reported.incidence,
    }
    return {
        "scenario": np.array(list(scenarios)),
        "cases": cases,
        "incidence": incidence_from(cases, people, years),
    } | {name: np.full(len(scenarios), value) for name, value in shared.items()}
