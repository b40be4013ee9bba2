"""Whether a parameter fitted by year, and plain incidence, go with a driver such as clearing."""

from vectorsweep._contract.planning import Planning
from vectorsweep._contract.records import Facts, Real, Record
from vectorsweep._contract.stage import Lazy, Stage, Step
from vectorsweep._models.driving import effect_of
from vectorsweep._stages import calibration, inputs
from vectorsweep._stages.association.section import Keys, problems


class Settings(Record):
    of: str
    driver: str
    transform: str | None = None
    built_in: bool
    """Whether the model that was fitted already holds an effect of the driver."""


class Slope(Record):
    response: str
    effects: str
    estimate: Real
    lower: Real
    upper: Real
    places: int
    place_years: int


class Associated(Facts):
    of: str
    driver: str
    term: str
    """The driver under its transform, in words."""
    slopes: list[Slope]


def _plan(planning: Planning[Keys]) -> Settings | None:
    study = planning.study
    if not (study.association and study.drivers and study.calibration):
        return None
    name = study.association.driver
    acts = study.parameters.get(effect_of(name)) or effect_of(name) in study.calibration.fit
    return Settings(
        of=study.association.of,
        driver=name,
        transform=study.drivers[name].transform,
        built_in=bool(acts or name in planning.model.parameters),
    )


STEP = Step(
    "association",
    Lazy(__name__, "jobs.run"),
    Settings,
    _plan,
    Associated,
    tables=("association", "association_years"),
    needs=(inputs.STEP, calibration.STEP),
    experiment=False,
    across=True,
)
STAGE = Stage(
    (STEP,),
    Keys,
    problems=problems,
    drivers=lambda study: [study.association.driver] if study.association else [],
    wording=Lazy(__name__, "wording.tell"),
    figures=Lazy(__name__, "figures.draw"),
    heading="The association",
)
