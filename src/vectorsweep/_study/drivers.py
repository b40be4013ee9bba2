"""The key `drivers`, and changes that may be such tables."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Discriminator, Tag, model_validator

from vectorsweep._study.axes import Value
from vectorsweep._study.fields import Number
from vectorsweep._study.sources import Place, TableSource

TAGS = ("<number>", "<table>")


class Driver(TableSource, Place):
    """A table that a parameter follows, or is scaled by."""

    column: str | None = None
    """The header of its values, if more than one column could be meant."""
    factor: Number | None = None
    """Multiplies each value, in place of the conversion from the unit that the table states."""
    transform: Literal["log1p", "log", "sqrt"] | None = None
    """Applied to each value."""
    between: Literal["step", "linear"] = "step"
    """Whether a value holds until the next one, or is joined to it by a line."""
    scales: str | None = None
    """A parameter to multiply by exp(effect × value). The effect is a new parameter."""
    repeats: bool | None = None
    """Whether thresholds repeat it like the seasons; by default, if finer than half-yearly."""

    @model_validator(mode="after")
    def _no_units(self) -> Self:
        self._refuse(["units"], "to a driver, which is converted by its header or by `factor`")
        return self


def _kind(given: Any) -> str:
    path = isinstance(given, str) and re.search(r"\.[A-Za-z]{2,}\w*$", given)
    return TAGS[bool(path or isinstance(given, dict | Driver))]


def _flattened(given: Any) -> Any:
    """A scenario may list its tables under `drivers`, as the study does."""
    if (
        isinstance(given, dict)
        and isinstance(own := given.get("drivers"), dict)
        and "path" not in own
    ):
        for name in own.keys() & given.keys():
            raise ValueError(f"{name} is given twice. Remove one.")
        return {key: x for key, x in given.items() if key != "drivers"} | own
    return given or {}


Change = Annotated[
    Annotated[Value, Tag(TAGS[0])] | Annotated[Driver, Tag(TAGS[1])], Discriminator(_kind)
]
DrivenChanges = Annotated[dict[str, Change], BeforeValidator(_flattened)]
