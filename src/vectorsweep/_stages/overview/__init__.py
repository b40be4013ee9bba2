"""The model at the study's own parameter values. Every study has this stage."""

from vectorsweep._contract.records import Facts, Real, Record
from vectorsweep._contract.stage import Lazy, Stage, Step


class Overview(Facts):
    status: str
    outcomes: dict[str, Real]
    seasonal: bool
    held: str = ""
    """What thresholds make of the drivers."""


STEP = Step(
    "overview",
    Lazy(__name__, "jobs.run"),
    Record,
    lambda _: Record(),
    Overview,
    seconds=lambda p, _: 4 * p.seasonal_seconds(),
)
STAGE = Stage(
    (STEP,),
    wording=Lazy(__name__, "wording.tell"),
    figures=Lazy(__name__, "figures.draw"),
    heading="The model's rates",
)
