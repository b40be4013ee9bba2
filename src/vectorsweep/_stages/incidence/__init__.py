"""Simulated incidence beside the reported one."""

import datetime as dt

from vectorsweep._contract.records import Facts, Real, Record
from vectorsweep._contract.stage import Lazy, Stage, Step
from vectorsweep._stages import inputs, scenarios
from vectorsweep._stages.incidence.section import problems
from vectorsweep._stages.scenarios import Scenarios


class Settings(Record):
    scenarios: Scenarios


class Compared(Facts):
    first_date: dt.date
    last_date: dt.date
    incidences: list[Real]
    """At the study's own values, and then in each scenario."""
    reported: inputs.Reported


STEP = Step(
    "incidence",
    Lazy(__name__, "jobs.compare"),
    Settings,
    lambda p: p.study.incidence and Settings(scenarios=scenarios.runs(p.study)),
    Compared,
    tables=("incidence",),
    needs=(inputs.STEP,),
)
STAGE = Stage((STEP,), scenarios.Keys, problems=problems, wording=Lazy(__name__, "wording.tell"))
