"""Whether the table of cases leaves anything to fit and to predict."""

from vectorsweep._contract.planning import Planning
from vectorsweep._contract.records import Facts
from vectorsweep._inputs.cases.reading import read_cases
from vectorsweep._inputs.cases.reports import Reports
from vectorsweep._inputs.tables.reading import Reading
from vectorsweep._stages.calibration.section import Keys


def survey(planning: Planning[Keys]) -> Facts:
    study, document = planning.study, planning.document
    assert study.calibration
    section, readings = study.calibration, list[Reading]()
    table = read_cases(study.placed(section.cases), "calibration.cases", readings)
    reports = Reports.of(table, study.start)
    usable = reports.usable(section.spin_up, study.days)
    covered = f"{table['start'].min():%Y-%m-%d} to {table['end'].max():%Y-%m-%d}"
    if not usable.any():
        raise document.error(
            ("calibration", "cases"),
            f"the cases cover {covered}, but the run is from {study.start} to {study.end} and its "
            f"first {section.spin_up} days are spin-up. Change `start`, `days` or `spin_up`.",
        )
    training = reports.in_training(section.holdout_after, study.start)[usable]
    if not training.any() or (section.holdout_after and training.all()):
        raise document.error(
            ("calibration", "holdout_after"),
            f"leaves nothing to {'predict' if training.any() else 'fit'}: the cases cover "
            f"{covered}, and the run ends on {study.end}. Choose a date within both.",
        )
    return Facts(readings=readings)
