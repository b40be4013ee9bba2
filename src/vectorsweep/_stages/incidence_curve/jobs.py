"""Checking the table of cases, and fitting it."""

import numpy as np

from vectorsweep._contract.job import Job
from vectorsweep._contract.planning import Planning
from vectorsweep._contract.records import Facts
from vectorsweep._inputs.cases.reading import file_names, read_cases
from vectorsweep._inputs.cases.reports import Reports
from vectorsweep._inputs.tables.reading import Reading
from vectorsweep._stages.incidence_curve import Keys, Rank, Ranked, Settings
from vectorsweep._stages.incidence_curve.least_squares import FEWEST_WEEKS, fit_all
from vectorsweep._study.sources import CasesSource


def _reports(source: CasesSource, readings: list[Reading]) -> Reports:
    table = read_cases(source, "incidence_curve.cases", readings)
    return Reports.of(table, table["start"].iloc[0])


def survey(planning: Planning[Keys]) -> Facts:
    assert planning.study.incidence_curve
    readings: list[Reading] = []
    reports = _reports(planning.study.placed(planning.study.incidence_curve.cases), readings)
    weekly = (reports.stop - reports.first == 7).all() and not (reports.first % 7).any()
    if not weekly or len(reports.cases) < FEWEST_WEEKS:
        raise planning.document.error(
            ("incidence_curve", "cases"), f"needs weekly counts, for {FEWEST_WEEKS} weeks or more."
        )
    return Facts(readings=readings)


def fit(job: Job[Settings]) -> Ranked:
    section = job.settings.section
    readings: list[Reading] = []
    reports = _reports(section.cases, readings)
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
