"""Checking the table of cases, and fitting it."""

import numpy as np

from vectorsweep._contract.job import Job
from vectorsweep._contract.planning import Planning
from vectorsweep._contract.records import Record
from vectorsweep._inputs.cases import read_cases
from vectorsweep._inputs.reports import Reports
from vectorsweep._stages.incidence_curve import IncidenceCurve, Keys, Rank, Ranked, Settings
from vectorsweep._stages.incidence_curve.least_squares import FEWEST_WEEKS, fit_all


def _reports(section: IncidenceCurve) -> Reports:
    table = read_cases(section.cases)
    return Reports.of(table, table["start"].iloc[0])


def survey(planning: Planning[Keys]) -> Record:
    assert planning.study.incidence_curve
    reports = _reports(planning.study.incidence_curve)
    weekly = (reports.stop - reports.first == 7).all() and not (reports.first % 7).any()
    if not weekly or len(reports.cases) < FEWEST_WEEKS:
        raise planning.document.error(
            ("incidence_curve", "cases"), f"needs weekly counts, for {FEWEST_WEEKS} weeks or more."
        )
    return Record()


def fit(job: Job[Settings]) -> Ranked:
    section = job.settings.section
    reports = _reports(section)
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
        file=section.cases.path.name,
    )
