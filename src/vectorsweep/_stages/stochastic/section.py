"""The key `stochastic`."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from vectorsweep._analysis.chance import branching
from vectorsweep._analysis.chance.runs import LEAP
from vectorsweep._contract.checks import Problem
from vectorsweep._engine.jumps.process import obstacle
from vectorsweep._models.view import ModelView
from vectorsweep._stages import bifurcation, scenarios
from vectorsweep._study.fields import Number, Section, Whole
from vectorsweep._study.forms import Bare, Seed

SHARES = (
    "extinct",
    "extinct_lower",
    "extinct_upper",
    "outbreak",
    "outbreak_lower",
    "outbreak_upper",
)
ELIMINATION = "elimination_day"
_OWN_COLUMNS = {"scenario", "runs", ELIMINATION, *SHARES, *branching.NAMES}


class Stochastic(Section):
    """Runs in whole individuals, of each scenario and each point of the sweep."""

    runs: Annotated[Whole, Field(ge=0)] = 1000
    """Of each. With 0, only the branching-process chance is found."""
    seed: Seed = 1
    """A run's random numbers depend on this, its point and its number."""
    leap: Annotated[Number, Field(ge=0, le=0.2)] = LEAP
    """The share by which one leap may change a count. With 0, every event is drawn."""
    outbreak: Annotated[Number, Field(gt=0)] = 20
    """The cases from which a run counts as an outbreak."""


class Keys(bifurcation.Keys, scenarios.Keys):
    stochastic: Annotated[Stochastic | None, Bare] = None
    """Stochastic runs, and the chance that an introduction dies out."""


def problems(study: Keys, model: ModelView) -> Iterator[Problem]:
    if not study.stochastic:
        return
    if why := obstacle(model):
        yield ("stochastic",), f"does not apply, because {why}."
    elif not study.stochastic.runs and (why := branching.obstacle(model)):
        yield ("stochastic", "runs"), f"is 0, but there is no branching process: {why}. Raise it."
    varied = model.parameters if study.points else study.sweep or {}
    for name in sorted(_OWN_COLUMNS & set(varied) | {ELIMINATION} & set(model.counts)):
        yield (
            ("stochastic",),
            f"adds a column `{name}`, and {model.name} uses that name. Rename it there.",
        )
