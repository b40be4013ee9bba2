"""One place's threshold, as it is and under warming."""

import numpy as np

from vectorsweep._analysis import thresholds
from vectorsweep._contract.job import Job
from vectorsweep._stages.atlas import Outlook, Question


def run(job: Job[Question]) -> Outlook:
    experiment, asked, name = job.experiment, job.settings, job.settings.search.parameter
    kind = thresholds.truest(job.model) if asked.seasonal else "frozen"
    span, points = thresholds.search_span(experiment, name, asked.search.span), {}
    if asked.warming:
        points["delta_T"] = experiment.base["delta_T"] + np.array([0, asked.warming])
    found = {
        each: thresholds.threshold(experiment, points, name, each, span)
        for each in dict.fromkeys((kind, "frozen"))
    }
    return Outlook(
        kind=kind,
        thresholds={each: values[0] for each, values in found.items()},
        warmer=found[kind][1] if asked.warming else np.nan,
        own=experiment.base[name],
    )
