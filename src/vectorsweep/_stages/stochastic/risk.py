"""The chance that one case starts a lasting chain, by its date and along the parameter."""

import datetime as dt
import math

import numpy as np

from vectorsweep._analysis import thresholds
from vectorsweep._analysis.chance import branching
from vectorsweep._analysis.experiment import Experiment, Table
from vectorsweep._contract.job import Job
from vectorsweep._stages.stochastic.records import Dated, Question, Risk

_VALUES, _YEAR, _EVERY, _NOTICED = 40, 365, 5, 0.005


def _along(experiment: Experiment, asked: Question) -> tuple[Table, float]:
    """Values of the parameter, and its threshold."""
    if not asked.search:
        return {}, math.nan
    name, kind = asked.search.parameter, thresholds.truest(experiment.model)
    search = thresholds.search_span(experiment, name, asked.search.span)
    (threshold,) = thresholds.threshold(experiment, {}, name, kind, search)
    span = asked.span or asked.search.span or thresholds.span_around(experiment, name, [threshold])
    beside = np.nan_to_num(threshold) * np.array([0.999, 1.001, 1.02])  # the chance can be steep
    values = np.append(np.linspace(*span, _VALUES - len(beside)), np.clip(beside, *span))
    return {
        name: np.unique(values.round() if experiment.model.parameters[name].whole else values)
    }, threshold


def run(job: Job[Question]) -> Risk:
    asked, own = job.settings, job.experiment
    held, days = own.changed(asked.held), np.arange(0, min(own.days, 2 * _YEAR) + 1, _EVERY)
    points, threshold = _along(held, asked)
    name, lasting = next(iter(points), None), np.full((1, len(days)), np.nan)
    table: Table = {
        "day": days[:0],
        "date": np.datetime64(job.start) + days[:0],
        "lasting": np.empty(0),
    }
    if not branching.obstacle(job.model):
        found, lasting = (
            branching.chances(held, points, days),
            branching.chances(own, {}, days).lasting,
        )
        each = np.tile(days, len(found.lasting))
        table = {
            "day": each,
            "date": np.datetime64(job.start) + each,
            "lasting": found.lasting.ravel(),
        }
        table = {k: np.repeat(x, len(days)) for k, x in points.items() if k not in table} | table
        if name:
            job.write("curves/chance", {"value": points[name]} | found.extinct)
    job.write("introduction", table)
    year = lasting[0, days < _YEAR]
    ends = (year.argmin(), year.argmax()) if np.ptp(year) > _NOTICED else ()
    return Risk(
        parameter=name,
        own=own.base[name] if name else math.nan,
        threshold=threshold,
        held=asked.held,
        moved=any(not math.isclose(own.base[k], x) for k, x in asked.held.items()),
        mean=year.mean(),
        extremes=[Dated(date=job.start + dt.timedelta(int(days[n])), chance=year[n]) for n in ends],
    )
