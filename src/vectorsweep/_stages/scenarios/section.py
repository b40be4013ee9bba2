"""The keys `scenarios` and `baseline`."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from vectorsweep._contract.checks import Given, Problem, among, changes
from vectorsweep._models.view import ModelView
from vectorsweep._study.axes import Changes
from vectorsweep._study.study import Basis


class Keys(Basis):
    scenarios: Annotated[dict[str, Changes], Field(max_length=64)] | None = None
    """Named changes whose runs are kept day by day."""
    baseline: str | None = None
    """The scenario that the others' averted cases are counted from."""


def values(study: Keys) -> Iterator[Given]:
    for name, block in (study.scenarios or {}).items():
        yield from changes(("scenarios", name), block)


def problems(study: Keys, model: ModelView) -> Iterator[Problem]:
    if study.baseline is not None:
        yield from among(("baseline",), [study.baseline], study.scenarios or {}, "a scenario")
