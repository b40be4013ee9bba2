"""The key `phase_portrait`."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from vectorsweep._contract.checks import Given, Problem, among, changes
from vectorsweep._models.view import ModelView
from vectorsweep._study.axes import Changes
from vectorsweep._study.fields import Section
from vectorsweep._study.study import Basis


class PhasePortrait(Section):
    """Runs from several starts, drawn in the plane of two compartments."""

    axes: Annotated[list[str], Field(min_length=2, max_length=2)]
    """The compartments along the horizontal and the vertical."""
    parameters: Changes = Field(default_factory=dict)
    """Changes that all the runs share."""
    starts: Annotated[list[Changes], Field(min_length=1, max_length=8)]
    """The changes that make each start."""


class Keys(Basis):
    phase_portrait: PhasePortrait | None = None
    """Runs from several starts."""


def values(study: Keys) -> Iterator[Given]:
    if portrait := study.phase_portrait:
        yield from changes(("phase_portrait", "parameters"), portrait.parameters)
        for n, start in enumerate(portrait.starts):
            yield from changes(("phase_portrait", "starts", n), start)


def problems(study: Keys, model: ModelView) -> Iterator[Problem]:
    axes = study.phase_portrait.axes if study.phase_portrait else ()
    yield from among(("phase_portrait", "axes"), axes, model.compartments, "a compartment")
