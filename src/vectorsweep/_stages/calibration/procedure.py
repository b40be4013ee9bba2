"""A whole calibration, from a table of cases to estimates, predictions and scores."""

import datetime as dt
from dataclasses import dataclass, replace

from vectorsweep._analysis.catalogue import reported_count
from vectorsweep._analysis.experiment import Experiment, Table
from vectorsweep._inputs.cases.reports import Reports
from vectorsweep._stages.calibration import posterior, prediction
from vectorsweep._stages.calibration.likelihood import DISPERSION, Likelihood, Space
from vectorsweep._stages.calibration.section import Calibration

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
    if dispersion is None and fitted.sum() < _FEWEST_FOR_DISPERSION:
        dispersion = _ASSUMED_DISPERSION
        warnings.append(
            "There are too few reports to learn how noisy they are, so each is taken to be good "
            "to about 10%. Set calibration.dispersion to say otherwise."
        )
    bounds = {name: section.fit[name] for name in experiment.base if name in section.fit}
    space = Space(bounds if dispersion else bounds | {DISPERSION: _DISPERSION_BOUNDS})
    count = section.count or str(reported_count(experiment.model))
    whole = Likelihood(experiment, count, reports, space, dispersion)
    found = posterior.fit(
        replace(whole, reports=reports.where(fitted)), section.seed, section.steps
    )

    estimates = posterior.estimates(whole, found)
    doubts = zip(estimates["parameter"][: len(bounds)], estimates["note"], strict=False)
    if flagged := [f"{name} ({note})" for name, note in doubts if note]:
        warnings.append(f"Read these fitted values with care: {', '.join(flagged)}.")
    predicted = prediction.predict(whole, found.best, found.draws, fitted, start, section.seed)
    draws = {name: x for name, x in space.values(found.draws).items() if name in bounds}
    tables = {"estimates": estimates, "fit": predicted, "scores": prediction.scores(predicted)}
    return Calibrated(tables | {"draws": draws}, warnings + found.warnings)
