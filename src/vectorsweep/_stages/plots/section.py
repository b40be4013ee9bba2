"""The key `plots`."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from vectorsweep._analysis.catalogue import all_outcomes
from vectorsweep._contract.checks import Given, Problem, among, changes, ranges
from vectorsweep._models.view import ModelView
from vectorsweep._study.axes import Bounds, Changes
from vectorsweep._study.fields import Section
from vectorsweep._study.study import Basis


class Plot(Section):
    """An outcome against one parameter, or as a map over two."""

    outcome: str
    """A column of sweep.parquet, `r0_seasonal` or `doubling_time`."""
    over: Annotated[dict[str, Bounds], Field(min_length=1, max_length=2)]
    """The range of each parameter."""
    parameters: Changes = Field(default_factory=dict)
    """Changes for this plot alone."""
    lines: Annotated[dict[str, Changes], Field(max_length=8)] = Field(default_factory=dict)
    """Named changes, each drawn as its own line or map."""


class Keys(Basis):
    plots: Annotated[list[Plot], Field(max_length=12)] | None = None
    """More figures of outcomes against parameters."""


def values(study: Keys) -> Iterator[Given]:
    for n, plot in enumerate(study.plots or []):
        yield from ranges(("plots", n, "over"), plot.over)
        yield from changes(("plots", n, "parameters"), plot.parameters)
        for name, line in plot.lines.items():
            yield from changes(("plots", n, "lines", name), line)


def problems(study: Keys, model: ModelView) -> Iterator[Problem]:
    for n, plot in enumerate(study.plots or []):
        known = all_outcomes(model)
        known += ["doubling_time"] * ("growth_rate" in known)
        yield from among(("plots", n, "outcome"), [plot.outcome], known, "an outcome")
