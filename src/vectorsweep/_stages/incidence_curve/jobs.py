"""Checking the table of cases, and fitting it."""

import numpy as np

from vectorsweep._contract.job import Job
from vectorsweep._contract.planning import Planning
from vectorsweep._contract.records import Facts
from vectorsweep._errors import InputError
from vectorsweep._inputs.cases.reading import cases_checksum, file_names, read_cases
from vectorsweep._inputs.cases.reports import Reports
from vectorsweep._inputs.tables.reading import Reading
from vectorsweep._stages.incidence_curve import Keys, Rank, Ranked, Settings
from vectorsweep._stages.incidence_curve.least_squares import FEWEST_WEEKS, fit_all
from vectorsweep._study.sources import CasesSource, placed

_SECTION = "incidence_curve.cases"


def _reports(source: CasesSource, readings: list[Reading]) -> Reports | None:
    table = read_cases(source, _SECTION, readings)
    reports = Reports.of(table, table["start"].iloc[0])
    weekly = (reports.stop - reports.first == 7).all() and not (reports.first % 7).any()
    return reports if weekly and len(reports.cases) >= FEWEST_WEEKS else None


_NEEDS = f"needs weekly counts, for {FEWEST_WEEKS} weeks or more."


def survey(planning: Planning[Keys]) -> Facts:
    assert planning.study.incidence_curve
    readings: list[Reading] = []
    if not _reports(planning.study.placed(planning.study.incidence_curve.cases), readings):
        raise planning.document.error(("incidence_curve", "cases"), _NEEDS)
    return Facts(readings=readings)


def taken(job: Job[Settings]) -> str:
    return cases_checksum(placed(job.place, job.settings.section.cases), _SECTION)


def fit(job: Job[Settings]) -> Ranked:
    section = job.settings.section
    readings: list[Reading] = []
    if not (reports := _reports(placed(job.place, section.cases), readings)):
        raise InputError(f"{_SECTION} {_NEEDS}")
    tables = fit_all(reports.first / 7 + 1, reports.cases, section.seed)
    for name, table in tables.items():
        job.write(f"incidence_curve/{name}", table)
    held = np.unique(tables["estimates"]["importation"][tables["estimates"]["at_bound"]])
    warning = (
        f"In the incidence curve with importation {', '.join(map(str, held))}, a parameter sits "
        "on a bound, where standard errors and the selection score are only a rough guide."
    )
    return Ranked(
        warnings=[warning] if len(held) else [],
        ranking=Rank.rows(tables["ranking"]),
        file=file_names(section.cases, readings),
        readings=readings,
    )
