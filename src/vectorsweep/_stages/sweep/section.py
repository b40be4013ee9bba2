"""The keys `sweep` and `points`."""

from collections.abc import Iterator
from typing import Annotated, Any, Self

import numpy as np
from pydantic import model_validator

from vectorsweep._contract.checks import Given, Problem
from vectorsweep._models.view import ModelView
from vectorsweep._study.axes import Axis
from vectorsweep._study.forms import Also
from vectorsweep._study.sources import TableSource
from vectorsweep._study.study import Basis

_POINTS = Also(
    {
        "type": "object",
        "properties": {"points": {"type": ["string", "object"]}},
        "required": ["points"],
    }
)


class Keys(Basis):
    sweep: Annotated[dict[str, Axis] | None, _POINTS] = None
    """A run for every combination of these values."""
    points: TableSource | None = None
    """Instead of `sweep`: a table with a column for each parameter and a run for each row."""

    @model_validator(mode="before")
    @classmethod
    def _points_inside_sweep(cls, given: Any) -> Any:
        if not isinstance(given, dict) or "sweep" not in given:
            return given
        axes = {} if given["sweep"] is None else given["sweep"]
        if not isinstance(axes, dict) or "points" not in axes:
            return given | {"sweep": axes}
        if "points" in given:
            raise ValueError("`points` is given twice. Remove one.")
        rest = {key: axis for key, axis in axes.items() if key != "points"}
        return given | {"points": axes["points"], "sweep": rest or None}

    @model_validator(mode="after")
    def _grid_or_table(self) -> Self:
        if self.sweep is not None and self.points:
            raise ValueError("give a grid under `sweep` or a table under `points`, not both.")
        return self


def values(study: Keys) -> Iterator[Given]:
    """With the first few of a range, which show whether its steps are whole."""
    for name, axis in (study.sweep or {}).items():
        inner = axis.at(np.arange(0 if axis.values else min(axis.size, 3)))
        yield Given(("sweep", name), [*axis.given, *inner])


def problems(study: Keys, model: ModelView) -> Iterator[Problem]:
    if study.sweep == {}:
        yield ("sweep",), "the grid is empty. List a parameter's values, or remove the section."
