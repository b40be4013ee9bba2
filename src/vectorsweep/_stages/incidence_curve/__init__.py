"""The least-squares fits of Gutierrez and Morales-Butler to one season's cases."""

from vectorsweep._contract.planning import Planning
from vectorsweep._contract.records import Facts, Real, Record
from vectorsweep._contract.stage import Lazy, Stage, Step
from vectorsweep._stages.incidence_curve.section import IncidenceCurve, Keys


class Settings(Record):
    section: IncidenceCurve


class Rank(Record):
    description: str
    selection_score: Real


class Ranked(Facts):
    ranking: list[Rank]
    file: str


def _plan(planning: Planning[Keys]) -> Settings | None:
    if not planning.study.incidence_curve:
        return None
    planning.survey(Lazy(__name__, "jobs.survey"), Facts, "incidence_curve")
    section = planning.study.incidence_curve
    return Settings(
        section=section.model_copy(update={"cases": planning.study.placed(section.cases)})
    )


STEP = Step(
    "incidence_curve",
    Lazy(__name__, "jobs.fit"),
    Settings,
    _plan,
    Ranked,
    tables=tuple(f"incidence_curve/{name}" for name in ("estimates", "fit", "ranking")),
    experiment=False,
    seconds=lambda *_: 1.0,
    taken=Lazy(__name__, "jobs.taken"),
)
STAGE = Stage(
    (STEP,),
    Keys,
    wording=Lazy(__name__, "wording.tell"),
    figures=Lazy(__name__, "figures.draw"),
    heading="Incidence curves",
)
