"""The tables of a fit by year."""

import datetime as dt

import numpy as np

from vectorsweep._analysis.experiment import Experiment, Table
from vectorsweep._inputs.cases.reports import Reports
from vectorsweep._stages.calibration import by_year, prediction
from vectorsweep._stages.calibration.by_year import YearlyFit, Years
from vectorsweep._stages.calibration.section import Calibration

_Z, _NEAR_BOUND, _UNINFORMED = 1.96, 0.01, 0.6


def _estimates(years: Years, found: YearlyFit, labels: np.ndarray) -> Table:
    ends = np.clip(found.best + np.array([[0], [-_Z], [_Z]]) * found.spread, 0, 1)
    values = np.array(list(years.space.values(ends).values()))
    spin_up = [np.nan] * (len(years.firsts) - len(labels))
    names = np.array([*years.constants, *np.repeat(list(years.yearly), len(years.firsts))])
    year = np.array([np.nan] * len(years.constants) + [*spin_up, *labels] * len(years.yearly))
    loose, edge = ends[2] - ends[1] > _UNINFORMED, np.minimum(ends[0], 1 - ends[0]) < _NEAR_BOUND
    notes = [
        "; ".join(
            ["the data barely narrow its bounds"] * int(loose[n])
            + [f"on its {'lower' if ends[0, n] < 0.5 else 'upper'} bound"] * int(edge[n])
        )
        for n in range(len(names))
    ]
    table = {"parameter": names, "year": year, "estimate": values[:, 0], "median": values[:, 0]}
    table |= {"lower": values[:, 1], "upper": values[:, 2], "identified": ~loose}
    table |= {"at_bound": edge, "note": np.array(notes)}
    shown = np.isfinite(year) | (np.arange(len(names)) < len(years.constants))
    return {name: column[shown] for name, column in table.items()}


def fit_by_year(
    experiment: Experiment,
    section: Calibration,
    count: str,
    reports: Reports,
    fitted: np.ndarray,
    start: dt.date,
    dispersion: float | None,
) -> tuple[dict[str, Table], list[str]]:
    bounds = experiment.model.in_order(section.bounds)
    yearly = {name: ends for name, ends in bounds.items() if name in section.yearly}
    constants = {name: ends for name, ends in bounds.items() if name not in yearly}
    labels = np.unique(by_year.years_of(reports, start))
    years = Years(experiment, count, constants, yearly, by_year.part_days(labels, reports, start))
    found = by_year.fit(years, reports, fitted, dispersion, section.seed)
    best, predicting = years.expected(
        np.array([found.best, found.predicting]), reports, experiment.tolerance
    )
    means = years.expected(found.draws, reports)
    sizes = np.full((len(means), 1), found.size)
    table = prediction.predict(reports, predicting, means, sizes, fitted, start, section.seed)
    table["yearly_fit"] = best
    tables = {"estimates": _estimates(years, found, labels), "fit": table}
    tables |= {"scores": prediction.scores(table), "draws": {name: np.empty(0) for name in bounds}}
    unsettled = "The fit by year was still improving at its last step, so its values are rough."
    return tables, [unsettled] * (not found.settled)
