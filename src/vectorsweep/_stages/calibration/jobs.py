"""The fit."""

from vectorsweep._contract.job import Job
from vectorsweep._inputs.cases.reading import file_names, read_cases
from vectorsweep._inputs.cases.reports import Reports
from vectorsweep._inputs.tables.reading import Reading
from vectorsweep._stages.calibration import Estimate, Fitted, Score, Settings, procedure


def calibrate(job: Job[Settings]) -> Fitted:
    section = job.settings.section
    readings: list[Reading] = []
    reports = Reports.of(read_cases(section.cases, "calibration.cases", readings), job.start)
    found = procedure.calibrate(job.experiment, section, reports, job.start)
    for name, table in found.tables.items():
        job.write(f"calibration/{name}", table)
    estimates = Estimate.rows(found.tables["estimates"])
    return Fitted(
        warnings=found.warnings,
        parameters={row.parameter: row.estimate for row in estimates[: len(section.fit)]},
        estimates=estimates,
        scores=Score.rows(found.tables["scores"]),
        file=file_names(section.cases, readings),
        readings=readings,
        seed=section.seed,
    )
