"""Reading a study's own files once before any job starts, so that a fault in one shows at once."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from vectorsweep._analysis.calibration.reports import Reports
from vectorsweep._errors import InputError
from vectorsweep._inputs.cases import read_cases
from vectorsweep._inputs.points import read_points
from vectorsweep._inputs.prepare import check
from vectorsweep._models.model import Model
from vectorsweep._pipeline.checks import unusable
from vectorsweep._pipeline.setting import in_model_order
from vectorsweep._study.document import Document
from vectorsweep._study.study import Study


def checked_points(study: Study, model: Model) -> Iterator[pd.DataFrame]:
    assert study.points
    units = {name: declared.unit for name, declared in model._parameters.items()}
    for chunk in read_points(study.points, units, study.start):
        for name, column in chunk.items():
            if problem := unusable(study, model, name):
                raise InputError(f"{study.points.path}, column {name!r}: {problem}")
            declared = model._parameters[name]
            if len(bad := column[~declared.allows(column.to_numpy())]):
                raise InputError(
                    f"{study.points.path}, line {bad.index[0]}, column {name!r}: "
                    f"{bad.iloc[0]:g} is out of range. Allowed: {declared.allowed}."
                )
        yield chunk[list(in_model_order(model, dict.fromkeys(chunk)))]


def check_files(study: Study, model: Model, document: Document) -> dict[str, Any]:
    """The points table's `rows` and the `ranges` of its columns, and if the weather is `smooth`."""
    forcing = check(study).forcing
    if study.calibration:
        _check_cases(study, document)
    if study.incidence_curve:
        _check_weeks(study, document)
    rows = 0
    ranges: dict[str, list[float]] = {}
    for chunk in checked_points(study, model) if study.points else ():
        rows += len(chunk)
        for name, column in chunk.items():
            seen = [column.min(), column.max(), *ranges.get(name, ())]
            ranges[name] = [float(min(seen)), float(max(seen))]
    return {"rows": rows, "ranges": ranges, "smooth": bool(forcing and forcing.smooth)}


def _check_cases(study: Study, document: Document) -> None:
    assert study.calibration
    section, table = study.calibration, read_cases(study.calibration.cases)
    reports = Reports.of(table, study.start)
    usable = reports.usable(section, study.days)
    covered = f"{table['start'].min():%Y-%m-%d} to {table['end'].max():%Y-%m-%d}"
    if not usable.any():
        raise document.error(
            ("calibration", "cases"),
            f"the cases cover {covered}, but the run is from {study.start} to {study.end} and its "
            f"first {section.spin_up} days are spin-up. Change `start`, `days` or `spin_up`.",
        )
    training = reports.in_training(section, study.start)[usable]
    if not training.any() or (section.holdout_after and training.all()):
        raise document.error(
            ("calibration", "holdout_after"),
            f"leaves nothing to {'predict' if training.any() else 'fit'}: the cases cover "
            f"{covered}, and the run ends on {study.end}. Choose a date within both.",
        )


def _check_weeks(study: Study, document: Document) -> None:
    from vectorsweep._analysis.incidence_curve import FEWEST_WEEKS  # imports SciPy

    assert study.incidence_curve
    reports = Reports.of(read_cases(study.incidence_curve.cases), study.start)
    weekly = (reports.stop - reports.first == 7).all() and not (np.diff(reports.first) % 7).any()
    if not weekly or len(reports.cases) < FEWEST_WEEKS:
        raise document.error(
            ("incidence_curve", "cases"), f"needs weekly counts, for {FEWEST_WEEKS} weeks or more."
        )
