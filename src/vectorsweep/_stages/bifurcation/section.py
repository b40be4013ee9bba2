"""The key `bifurcation`."""

from collections.abc import Iterator
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from vectorsweep._analysis.frozen import frozen
from vectorsweep._contract.checks import Problem, among, unusable
from vectorsweep._models.view import ModelView
from vectorsweep._stages import sweep
from vectorsweep._study.axes import Value
from vectorsweep._study.fields import Section, listed
from vectorsweep._study.forms import TEXT, Also, Bare


class Bifurcation(Section):
    """The parameter that thresholds are found in. A bare name stands for `{parameter: ...}`."""

    parameter: str | None = None
    """By default the model's own choice, which is k for the malaria models."""
    first: Value | None = Field(None, alias="from")
    """Where the diagrams begin; by default where the sweep does."""
    last: Value | None = Field(None, alias="to")
    """Where the diagrams end."""
    compartments: (
        Annotated[list[str], Field(min_length=1, max_length=4), BeforeValidator(listed), Also(TEXT)]
        | None
    ) = None
    """The compartments to draw; by default the susceptible and the infected people."""
    seasonal: bool = True
    """Whether thresholds.parquet has the seasonal threshold, which is most of its cost."""

    @model_validator(mode="before")
    @classmethod
    def _bare_name(cls, given: Any) -> Any:
        return {"parameter": given} if isinstance(given, str) else given

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if (self.first is None) != (self.last is None) or (self.first or 0) > (self.last or 0):
            raise ValueError("give both `from` and `to`, the lower first, or neither.")
        if self.first is not None and self.first == self.last:
            raise ValueError("`from` and `to` must differ.")
        return self


class Keys(sweep.Keys):
    bifurcation: Annotated[Bifurcation | None, Bare, Also(TEXT)] = None
    """Equilibria and thresholds along one parameter. A sweep implies it."""


def problems(study: Keys, model: ModelView) -> Iterator[Problem]:
    if not (section := study.bifurcation):
        return
    shown = section.compartments or ()
    yield from among(("bifurcation", "compartments"), shown, model.compartments, "a compartment")
    if obstacle := frozen(model).obstacle():
        yield ("bifurcation",), f"does not apply, because {obstacle}."
    name = section.parameter or model.bifurcation
    if problem := unusable(study, model, name):
        yield ("bifurcation", "parameter"), problem
    else:
        declared = model.parameters[name]
        if not all(declared.allows(x) for x in (section.first, section.last) if x is not None):
            yield ("bifurcation", "from"), f"is out of range. Allowed: {declared.allowed}."
