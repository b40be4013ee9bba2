"""The least control that brings a reproduction number down to 1."""

from vectorsweep._contract.records import Facts, Real, Record
from vectorsweep._contract.stage import Lazy, Stage, Step
from vectorsweep._stages.control.section import Control, Keys, problems, values


class Settings(Record):
    section: Control


class Amount(Record):
    strategy: str
    control: str
    value: Real
    amount: Real
    cost: Real
    status: str
    value_to_end: Real
    amount_to_end: Real


class Least(Facts):
    amounts: list[Amount]
    criterion: str
    bistable: bool
    ranges: dict[str, list[float]]


STEP = Step(
    "control",
    Lazy(__name__, "jobs.run"),
    Settings,
    lambda planning: planning.study.control and Settings(section=planning.study.control),
    Least,
    tables=("control", "control_frontier"),
)
STAGE = Stage(
    (STEP,),
    Keys,
    values,
    problems,
    wording=Lazy(__name__, "wording.tell"),
    figures=Lazy(__name__, "figures.draw"),
    heading="How much control is enough",
)
