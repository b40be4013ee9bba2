"""Fitting any model to reported cases, with intervals and an out-of-sample score."""

import math

from vectorsweep._contract.planning import Planning
from vectorsweep._contract.records import Facts, Real, Record
from vectorsweep._contract.stage import Lazy, Stage, Step
from vectorsweep._stages.calibration.section import Calibration, Keys, problems, values

__all__ = ["STAGE", "STEP", "Keys"]


class Settings(Record):
    section: Calibration


class Estimate(Record):
    parameter: str
    estimate: Real
    lower: Real
    upper: Real
    note: str
    year: Real = math.nan


class Score(Record):
    part: str
    method: str
    reports: int
    mean_absolute_error: Real
    coverage: Real


class Fitted(Facts):
    estimates: list[Estimate]
    scores: list[Score]
    file: str
    seed: int
    yearly: list[str]
    applied: bool
    held_out: bool
    season_score: Real
    """The correlation of the predicted profile by calendar month with the observed one."""
    earlier_score: Real
    """That of the profile of the training years."""


def _plan(planning: Planning[Keys]) -> Settings | None:
    if not planning.study.calibration:
        return None
    planning.survey(Lazy(__name__, "cases.survey"), Facts, "calibration")
    section = planning.study.calibration
    return Settings(
        section=section.model_copy(update={"cases": planning.study.placed(section.cases)})
    )


def _seconds(planning: Planning[Keys], settings: Settings) -> float:
    if settings.section.yearly:
        return 1200 * planning.run_seconds(daily=True)
    runs = settings.section.steps * 12 * (len(settings.section.fit) + 1)
    return runs * planning.run_seconds(daily=True) / 2


STEP = Step(
    "calibration",
    Lazy(__name__, "jobs.calibrate"),
    Settings,
    _plan,
    Fitted,
    tables=tuple(
        f"calibration/{name}" for name in ("estimates", "fit", "scores", "draws", "season")
    ),
    adjusts=lambda settings: settings.section.apply,
    seconds=_seconds,
    taken=Lazy(__name__, "jobs.taken"),
)
STAGE = Stage(
    (STEP,),
    Keys,
    values,
    problems,
    wording=Lazy(__name__, "wording.tell"),
    figures=Lazy(__name__, "figures.draw"),
    heading="The fit to reported cases",
)
