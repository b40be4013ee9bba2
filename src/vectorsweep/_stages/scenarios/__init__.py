"""Named runs, kept day by day, and the cases that each averts."""

from vectorsweep._contract.planning import Planning
from vectorsweep._contract.records import Facts, Real, Record
from vectorsweep._contract.stage import Lazy, Stage, Step
from vectorsweep._stages.scenarios.section import Keys, Scenarios, problems, runs, values
from vectorsweep._study.study import files_in


class Settings(Record):
    scenarios: Scenarios
    order: list[str]
    """As in the study, for the figures. The tables are in the order of the names."""
    baseline: str | None = None


class Summary(Facts):
    order: list[str]
    baseline: str | None
    totals: dict[str, Real]
    """Each scenario's value of the model's first count."""


def _plan(planning: Planning[Keys]) -> Settings | None:
    if not (asked := runs(planning.study)):
        return None
    if files_in(asked):
        planning.survey(Lazy(__name__, "jobs.survey"), Facts, "scenarios", "drivers")
    return Settings(scenarios=asked, order=list(asked), baseline=planning.study.baseline)


__all__ = ["STAGE", "STEP", "Keys", "Scenarios", "runs"]

STEP = Step(
    "scenarios",
    Lazy(__name__, "jobs.run"),
    Settings,
    _plan,
    Summary,
    tables=("trajectories", "scenarios"),
)
STAGE = Stage(
    (STEP,),
    Keys,
    values,
    problems,
    wording=Lazy(__name__, "wording.tell"),
    figures=Lazy(__name__, "figures.draw"),
    heading="Scenarios",
    intervals=True,
)
