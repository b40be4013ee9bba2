"""The fit."""

import numpy as np

from vectorsweep._contract.job import Job
from vectorsweep._inputs.cases.reading import cases_checksum, file_names, read_cases
from vectorsweep._inputs.cases.reports import Reports
from vectorsweep._inputs.tables.reading import Reading, shared
from vectorsweep._stages.calibration import Estimate, Fitted, Score, Settings, procedure
from vectorsweep._stages.calibration.prediction import correlation
from vectorsweep._study.sources import placed

_SECTION = "calibration.cases"


def taken(job: Job[Settings]) -> str:
    return cases_checksum(placed(job.place, job.settings.section.cases), _SECTION)


def _typical(values: list[float]) -> float:
    """Of a parameter's years: the geometric mean, where there is one."""
    positive = len(values) > 1 and min(values) > 0
    return float(np.exp(np.mean(np.log(values))) if positive else np.mean(values))


def calibrate(job: Job[Settings]) -> Fitted:
    section = job.settings.section
    readings: list[Reading] = []
    cases = read_cases(placed(job.place, section.cases), _SECTION, readings)
    found = procedure.calibrate(job.experiment, section, Reports.of(cases, job.start), job.start)
    for name, table in found.tables.items():
        job.write(f"calibration/{name}", table)
    estimates, season = Estimate.rows(found.tables["estimates"]), found.tables["season"]
    file = file_names(section.cases, readings)
    return Fitted(
        warnings=found.warnings + shared(readings if job.place else []),
        parameters={
            name: _typical([row.estimate for row in estimates if row.parameter == name])
            for name in job.model.in_order(section.fit)
        },
        estimates=estimates,
        scores=Score.rows(found.tables["scores"]),
        file=file,
        readings=readings,
        seed=section.seed,
        yearly=section.yearly,
        applied=section.apply,
        held_out=bool(found.tables["fit"]["held_out"].any()),
        season_score=correlation(season["observed"], season["predicted"]),
        earlier_score=correlation(season["observed"], season["earlier"]),
    )
