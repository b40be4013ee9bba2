"""What is run: the named cases, each with its own drivers, and then the points of the sweep."""

import numpy as np

from vectorsweep._analysis.chance.runs import RUN
from vectorsweep._analysis.points import Grid, Repeated
from vectorsweep._contract.job import Job
from vectorsweep._contract.records import Work
from vectorsweep._contract.runs import changes_of
from vectorsweep._stages.stochastic.records import Cases, Settings

_DAYS = 121


def names(cases: Cases) -> list[str]:
    return list(cases.scenarios) or [""]


def watched_days(last: int) -> list[int]:
    return np.unique(np.linspace(0, last, _DAYS).round().astype(int)).tolist()


def points(job: Job[Cases]) -> list[Work]:
    changes, swept = changes_of(job, job.settings.scenarios or {"": {}})[0], job.settings.swept
    named = [Work(job.experiment.changed(own), Grid({})) for own in changes.values()]
    return named + ([Work(job.experiment, swept.opened(job.path))] if swept else [])


def runs(job: Job[Settings]) -> list[Work]:
    """Only the named cases are kept through time."""
    section, named = job.settings.section, len(names(job.settings))
    return [
        Work(
            work.experiment,
            Repeated(work.points, section.runs, RUN),
            (section.seed, section.leap, watched_days(work.experiment.days) * (n < named)),
        )
        for n, work in enumerate(points(job))
    ]
