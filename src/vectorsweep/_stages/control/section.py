"""The key `control`."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from vectorsweep._analysis import floquet, thresholds
from vectorsweep._analysis.frozen import frozen
from vectorsweep._contract.checks import Given, Problem, ranges
from vectorsweep._models.view import ModelView
from vectorsweep._study.axes import Value
from vectorsweep._study.fields import Number, Section
from vectorsweep._study.study import Basis


class Lever(Section):
    """How far one control may go, from the study's value of its parameter."""

    to: Value
    """The furthest value allowed."""
    cost: Annotated[Number, Field(gt=0)] | None = None
    """The cost of moving the parameter by one of its units."""


class Control(Section):
    """The least control that removes the disease or the mosquitoes."""

    controls: Annotated[dict[str, Lever], Field(min_length=1, max_length=8)]
    """The parameters that can be changed."""
    criterion: Literal["r0_seasonal", "r0_frozen", "r0_normalised"] | None = None
    """The number to bring down to 1; by default the seasonal one, where the model has it."""

    @model_validator(mode="after")
    def _all_or_no_costs(self) -> Self:
        if len({lever.cost is None for lever in self.controls.values()}) > 1:
            raise ValueError("give every control a `cost`, or none.")
        return self


class Keys(Basis):
    control: Control | None = None
    """The least control."""


def values(study: Keys) -> Iterator[Given]:
    levers = study.control.controls if study.control else {}
    return ranges(("control", "controls"), {name: [lever.to] for name, lever in levers.items()})


def problems(study: Keys, model: ModelView) -> Iterator[Problem]:
    if not study.control:
        return
    criterion = study.control.criterion
    if obstacle := frozen(model).obstacle():
        yield ("control",), f"does not apply, because {obstacle}."
    elif criterion and criterion[3:] not in thresholds.kinds(model):
        why = floquet.obstacle(model) if criterion == "r0_seasonal" else "the model defines none"
        yield ("control", "criterion"), f"there is no {criterion}: {why}. Use r0_frozen."
