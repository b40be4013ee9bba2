"""Thresholds and scenarios for each draw of the calibration."""

import numpy as np

from vectorsweep._analysis import thresholds
from vectorsweep._analysis.daily import Runs
from vectorsweep._analysis.experiment import Experiment, Table
from vectorsweep._analysis.outcomes import outcomes
from vectorsweep._contract.job import Job
from vectorsweep._contract.records import Facts, Interval
from vectorsweep._contract.runs import changes_of
from vectorsweep._models.calculus import count_rows
from vectorsweep._stages.uncertainty import Settings


def run(job: Job[Settings]) -> Facts:
    asked, search, along = job.settings, job.settings.search, None
    draws = {name: column.to_numpy() for name, column in job.read("calibration/draws").items()}
    if search:
        along = (
            search.parameter,
            thresholds.search_span(job.experiment, search.parameter, search.span),
        )
    table = propagate(
        job.experiment, draws, along, changes_of(job, asked.scenarios)[0], asked.baseline
    )
    job.write("uncertainty", table)
    return Facts(intervals=Interval.rows(table))


def propagate(
    experiment: Experiment,
    draws: Table,
    bifurcation: tuple[str, thresholds.Span] | None,
    scenarios: Runs,
    baseline: str | None,
) -> Table:
    """The median and 95% interval, over the draws, of the thresholds and each scenario's counts."""
    samples: dict[tuple[str, str], np.ndarray] = {}
    rows = count_rows(draws)
    if bifurcation:
        found = thresholds.thresholds(experiment, draws, *bifurcation)
        samples |= {("", name): values for name, values in found.items()}
        for kind in thresholds.kinds(experiment.model):
            samples["", f"r0_{kind}"] = thresholds.reproduction_number(experiment, draws, kind)
    for name, changes in scenarios.items():
        held = {key: np.full(rows, x) for key, x in changes.items() if key in experiment.parameters}
        found = outcomes(experiment.changed(changes), draws | held)
        samples |= {(name, count): found[count] for count in experiment.model.counts}
    for name in scenarios if baseline is not None else ():
        for count in experiment.model.counts:
            samples[name, f"{count}_averted"] = samples[str(baseline), count] - samples[name, count]
    known = [values[np.isfinite(values)] for values in samples.values()]
    quantiles = np.array(
        [np.quantile(x, [0.5, 0.025, 0.975]) if len(x) else [np.nan] * 3 for x in known]
    )
    return {
        "scenario": np.array([name for name, _ in samples], str),
        "quantity": np.array([quantity for _, quantity in samples], str),
        **dict(zip(("median", "lower", "upper"), quantiles.reshape(-1, 3).T, strict=True)),
        "draws": np.array([len(x) for x in known], int),
    }
