"""Scenarios as changes to an experiment."""

from collections.abc import Mapping
from typing import Any

from vectorsweep._contract.job import Job
from vectorsweep._contract.records import Facts
from vectorsweep._inputs.tables.reading import shared
from vectorsweep._study.drivers import Driver
from vectorsweep._study.study import files_in


def changes_of(
    job: Job[Any], runs: Mapping[str, Mapping[str, float | Driver]]
) -> tuple[dict[str, dict[str, float]], Facts]:
    """With series for any tables; and what there is to say of reading those."""
    if not files_in(runs):
        return {
            name: {k: x for k, x in run.items() if isinstance(x, float)}
            for name, run in runs.items()
        }, Facts()
    from vectorsweep._contract.drivers import read_runs

    changes, read = read_runs(runs, job.experiment, job.start, job.place)
    warnings = read.warnings + shared(read.readings if job.place else [])
    return changes, Facts(readings=read.readings, warnings=warnings)
