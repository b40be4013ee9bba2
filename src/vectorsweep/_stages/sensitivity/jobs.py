"""The Sobol samples, and the indices from their runs."""

import numpy as np

from vectorsweep._analysis.experiment import Table, concatenate
from vectorsweep._contract.job import Job
from vectorsweep._contract.records import Facts
from vectorsweep._engine.verdicts import OK, statuses
from vectorsweep._models.system import system
from vectorsweep._stages.sensitivity import SAMPLES, Design, Index, Settings, Sobol, sobol


def design(job: Job[Design]) -> Facts:
    asked = job.settings
    runs = sobol.design(job.model.in_order(asked.bounds), asked.samples, asked.seed)
    with job.writing(SAMPLES) as scratch:
        scratch.write_bytes(runs.astype("<f8").tobytes())
    return Facts()


def _columns(rows: list[Table], *names: str) -> Table:
    return {name: np.array([row[name] for row in rows]) for name in names}


def indices(job: Job[Settings]) -> Sobol:
    asked, names = job.settings.design, ("status", *job.settings.outcomes)
    results = concatenate([{name: found[name] for name in names} for _, found in job.gather()])
    words = statuses(system(job.model))
    reasons = [words[int(code)] for code in np.unique(results.pop("status")) if code != OK]
    bounds = job.model.in_order(asked.bounds)
    runs = np.fromfile(job.path(SAMPLES), "<f8").reshape(-1, len(bounds))
    found = sobol.analyse(bounds, runs, results, reasons, asked.seed)
    single = ("outcome", "parameter", *sobol.INDICES)
    job.write("sobol", table := _columns(found.single, *single, "converged", "note"))
    pair = ("outcome", "parameter_1", "parameter_2", "S2", "S2_conf")
    job.write("sobol_pairs", _columns(found.pairs, *pair))
    job.write("sobol_convergence", _columns(found.convergence, *single, "samples"))
    return Sobol(warnings=found.warnings, design=asked, indices=Index.rows(table))
