"""Runs from several starts, in the plane of two compartments."""

from vectorsweep._contract.records import Facts
from vectorsweep._contract.stage import Lazy, Stage, Step
from vectorsweep._stages.phase_portrait.section import Keys, PhasePortrait, problems, values


class Portrait(Facts):
    """The settings, and all that the figure needs beside the table."""

    asked: PhasePortrait


STEP = Step(
    "phase_portrait",
    Lazy(__name__, "jobs.run"),
    Portrait,
    lambda p: p.study.phase_portrait and Portrait(asked=p.study.phase_portrait),
    Portrait,
)
STAGE = Stage(
    (STEP,),
    Keys,
    values,
    problems,
    figures=Lazy(__name__, "figures.draw"),
    heading="Runs from several starts",
)
