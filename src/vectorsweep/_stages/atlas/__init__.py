"""A study of many places on one table, and on maps."""

from vectorsweep._contract.planning import Planning
from vectorsweep._contract.records import Facts, Real, Record
from vectorsweep._contract.stage import Lazy, Stage, Step
from vectorsweep._stages import bifurcation, calibration, overview
from vectorsweep._study.fields import File


class Question(Record):
    search: bifurcation.Search
    seasonal: bool
    warming: float | None = None


class Outlook(Facts):
    """One place against its threshold."""

    kind: str
    thresholds: dict[str, Real]
    """By kind."""
    warmer: Real
    own: float


class Settings(Record):
    outlines: File | None = None
    question: Question | None = None


class Atlas(Facts):
    parameter: str | None
    kind: str | None
    warming: float | None
    fitted: list[str]
    held_out: bool


def _question(planning: Planning[bifurcation.Keys]) -> Question | None:
    places, section = planning.study.places, planning.study.bifurcation
    if not places or not (search := bifurcation.search(planning)):
        return None
    warms = planning.model.climate and "delta_T" not in (search.parameter, *planning.model.drivers)
    return Question(
        search=search,
        seasonal=not section or section.seasonal,
        warming=places.warming if warms and places.warming else None,
    )


def _plan(planning: Planning[bifurcation.Keys]) -> Settings | None:
    places = planning.study.places
    return Settings(outlines=places.outlines, question=_question(planning)) if places else None


OUTLOOK = Step(
    "outlook",
    Lazy(__name__, "outlook.run"),
    Question,
    _question,
    Outlook,
    seconds=lambda planning, _: 20 * planning.seasonal_seconds(),
    spares=(calibration.STEP,),
)
STEP = Step(
    "atlas",
    Lazy(__name__, "jobs.run"),
    Settings,
    _plan,
    Atlas,
    tables=("atlas",),
    needs=(calibration.STEP, overview.STEP, OUTLOOK),
    experiment=False,
    across=True,
    surveys=True,
)
STAGE = Stage(
    (OUTLOOK, STEP),
    wording=Lazy(__name__, "wording.tell"),
    figures=Lazy(__name__, "figures.draw"),
    drawing_seconds=3,
    heading="Maps",
)
