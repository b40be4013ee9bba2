"""A whole calibration, from a table of cases to estimates, predictions and scores."""

import datetime as dt
from dataclasses import dataclass, replace

import numpy as np

from vectorsweep._analysis.catalogue import reported_count
from vectorsweep._analysis.experiment import Experiment, Table
from vectorsweep._errors import InputError
from vectorsweep._inputs.cases.reports import Reports
from vectorsweep._stages.calibration import prediction
from vectorsweep._stages.calibration.likelihood import DISPERSION, Likelihood, Space
from vectorsweep._stages.calibration.section import Calibration
from vectorsweep._stages.calibration.yearly_tables import fit_by_year

_DISPERSION_BOUNDS, _FEWEST_FOR_DISPERSION, _ASSUMED_DISPERSION = [0.1, 1e4], 8, 100.0


@dataclass(frozen=True)
class Calibrated:
    tables: dict[str, Table]
    warnings: list[str]


def calibrate(
    experiment: Experiment, section: Calibration, everything: Reports, start: dt.date
) -> Calibrated:
    reports, warnings = everything.where(everything.usable(section.spin_up, experiment.days)), []
    if left_out := len(everything.cases) - len(reports.cases):
        warnings.append(
            f"{left_out} of {len(everything.cases)} rows of cases lie in the spin-up or outside "
            "the run, and were not used. Change `start`, `days` or calibration.spin_up to use them."
        )
    fitted, dispersion = reports.in_training(section.holdout_after, start), section.dispersion
    if not fitted.any():
        raise InputError(
            "no report of cases lies between the spin-up and the hold-out or the run's end. Add "
            "some, or change `start`, `days` or calibration.spin_up."
        )
    if (cases := reports.cases[fitted].sum()) < max(section.least_cases, bool(section.yearly)):
        raise InputError(
            f"there are {cases:,.0f} cases to fit, which is too few. Lower "
            "calibration.least_cases, or fit a longer time."
        )
    if dispersion is None and fitted.sum() < _FEWEST_FOR_DISPERSION:
        dispersion = _ASSUMED_DISPERSION
        warnings.append(
            "There are too few reports to learn how noisy they are, so each is taken to be good "
            "to about 10%. Set calibration.dispersion to say otherwise."
        )
    count = section.count or str(reported_count(experiment.model))
    method = fit_by_year if section.yearly else _sampled
    tables, more = method(experiment, section, count, reports, fitted, start, dispersion)
    tables["season"], estimates = prediction.seasons(tables["fit"]), tables["estimates"]
    doubts = zip(estimates["parameter"], estimates["note"], strict=True)
    if flagged := [f"{name} ({note})" for name, note in doubts if note and name in section.fit]:
        warnings.append(f"Read these fitted values with care: {', '.join(dict.fromkeys(flagged))}.")
    return Calibrated(tables, warnings + more)


def _sampled(
    experiment: Experiment,
    section: Calibration,
    count: str,
    reports: Reports,
    fitted: np.ndarray,
    start: dt.date,
    dispersion: float | None,
) -> tuple[dict[str, Table], list[str]]:
    from vectorsweep._stages.calibration import posterior  # its libraries are slow to import

    bounds = experiment.model.in_order(section.bounds)
    space = Space(bounds if dispersion else bounds | {DISPERSION: _DISPERSION_BOUNDS})
    whole = Likelihood(experiment, count, reports, space, dispersion)
    found = posterior.fit(
        replace(whole, reports=reports.where(fitted)), section.seed, section.steps
    )
    best, (means, sizes) = whole.expected(found.best[None])[0][0], whole.expected(found.draws)
    predicted = prediction.predict(reports, best, means, sizes, fitted, start, section.seed)
    draws = {name: x for name, x in space.values(found.draws).items() if name in bounds}
    tables = {"estimates": posterior.estimates(whole, found), "fit": predicted}
    return tables | {"scores": prediction.scores(predicted), "draws": draws}, found.warnings
