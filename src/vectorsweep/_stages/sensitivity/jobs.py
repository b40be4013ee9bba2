"""The samples of each method, and its tables from their runs."""

from typing import Any

import numpy as np

from vectorsweep._analysis.chance import branching, crowding
from vectorsweep._analysis.experiment import Table
from vectorsweep._contract.job import Job
from vectorsweep._contract.records import Facts
from vectorsweep._models.calculus import Array
from vectorsweep._stages.sensitivity import PRCC, SCREENING, SOBOL, Summary, methods, summary
from vectorsweep._stages.sensitivity.planning import around, samples_file
from vectorsweep._stages.sensitivity.records import (
    Analysed,
    Design,
    Index,
    Ranges,
    Screening,
    Settings,
)


def ranges(job: Job[Screening]) -> Ranges:
    """About the values that the inputs and any calibration have left."""
    return Ranges(bounds=around(job.experiment, job.settings))


def _settled(job: Job[Any], asked: Design) -> Design:
    own = job.facts(SCREENING).bounds if job.ran(SCREENING) else {}
    return asked.settled(own, job.model)


def design(job: Job[Design]) -> Facts:
    runs = methods.samples(_settled(job, job.settings), job.model)
    with job.writing(samples_file(job.settings.method)) as scratch:
        runs.astype("<f8", copy=False).tofile(scratch)
    return Facts()


def analyse(job: Job[Settings]) -> Analysed:
    asked = job.settings.model_copy(update={"design": _settled(job, job.settings.design)})
    names = asked.points.columns

    def evaluate(runs: Array) -> tuple[Table, list[str]]:
        pieces = (found for _, found in job.gather(dict(zip(names, runs.T, strict=True))))
        return methods.kept(asked, job.model, len(runs), pieces)

    runs = np.fromfile(job.path(samples_file(asked.design.method)), "<f8").reshape(-1, len(names))
    found = methods.analyse(asked, job.model, runs, evaluate)
    for name, table in found.tables.items():
        job.write(name, table)
    indices = Index.rows(found.tables["sobol"]) if "sobol" in found.tables else []
    if set(asked.outcomes) & set(branching.NAMES):
        found.warnings.extend(crowding.doubts(job.experiment, {}))
    return Analysed(warnings=found.warnings, design=found.design, indices=indices)


def summarise(job: Job[Summary]) -> Facts:
    step = PRCC if job.ran(PRCC) else SOBOL
    samples = {k: np.array(x, float) for k, x in job.columns(f"{step.name}_samples").items()}
    found = summary.summarise(job.facts(step).design, samples, job.settings.outcomes)
    for name, table in found.tables.items():
        job.write(name, table)
    return Facts(warnings=found.warnings)
