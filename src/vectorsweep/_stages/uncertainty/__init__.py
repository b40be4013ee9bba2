"""The uncertainty of a calibration, carried into thresholds and scenarios."""

from vectorsweep._contract.planning import Planning
from vectorsweep._contract.records import Facts, Record
from vectorsweep._contract.stage import Lazy, Stage, Step
from vectorsweep._stages import bifurcation, calibration, scenarios
from vectorsweep._stages.scenarios import Scenarios


class Keys(calibration.Keys, bifurcation.Keys, scenarios.Keys):
    """It has none of its own."""


class Settings(Record):
    search: bifurcation.Search | None = None
    scenarios: Scenarios
    baseline: str | None = None


def _plan(planning: Planning[Keys]) -> Settings | None:
    study = planning.study
    if not (study.calibration and study.calibration.apply) or study.calibration.yearly:
        return None
    search = bifurcation.search(planning)
    return Settings(search=search, scenarios=scenarios.runs(study), baseline=study.baseline)


STEP = Step(
    "uncertainty",
    Lazy(__name__, "jobs.run"),
    Settings,
    _plan,
    Facts,
    tables=("uncertainty",),
    needs=(calibration.STEP,),
    intervals=True,
    seconds=lambda planning, _: 800 * planning.seasonal_seconds(),
)
STAGE = Stage((STEP,), Keys)
