"""Named runs, kept day by day, and the cases that each averts."""

from vectorsweep._contract.planning import Planning
from vectorsweep._contract.records import Facts, Real, Record
from vectorsweep._contract.stage import Lazy, Stage, Step
from vectorsweep._stages.scenarios.section import Keys, problems, values


class Settings(Record):
    scenarios: dict[str, dict[str, float]]
    order: list[str]
    """As in the study, for the figures. The tables are in the order of the names."""
    baseline: str | None = None


class Summary(Facts):
    order: list[str]
    baseline: str | None
    totals: dict[str, Real]
    """Each scenario's value of the model's first count."""


def _plan(planning: Planning[Keys]) -> Settings | None:
    if not (runs := planning.study.scenarios):
        return None
    return Settings(scenarios=runs, order=list(runs), baseline=planning.study.baseline)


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
)
