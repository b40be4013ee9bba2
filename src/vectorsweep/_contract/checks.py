"""What stages use to check their keys against a model, before any job starts."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from vectorsweep._errors import suggest
from vectorsweep._models.view import ModelView
from vectorsweep._study.document import Place
from vectorsweep._study.study import Basis

Problem = tuple[Place, str]
CURVE_PARAMETERS = ("T1", "T2", "omega1", "phi1", "R1", "R2", "omega2", "phi2")


class Given(NamedTuple):
    place: Place
    """It ends in the parameter's name."""
    values: Sequence[float]
    smooth: bool = False
    """Whether the values between are used too."""
    holds: bool = False
    """Whether it may hold a parameter that otherwise follows a table."""


def changes(place: Place, block: Mapping[str, float]) -> Iterator[Given]:
    return (Given((*place, name), [value]) for name, value in block.items())


def ranges(place: Place, block: Mapping[str, Sequence[float]]) -> Iterator[Given]:
    return (Given((*place, name), ends, smooth=True) for name, ends in block.items())


def unusable(study: Basis, model: ModelView, name: str, *, driving: bool = False) -> str | None:
    """Why this name cannot be given a value, if it cannot."""
    if name not in model.parameters:
        return f"{model.name} has no parameter {name!r}. {suggest(name, model.parameters)}"
    if name in model.drivers and not driving:
        return (
            f"{name} follows a table, so it has no one value. Set it in a scenario; or give the "
            f"driver another name, with `scales: {name}`."
        )
    tabulated = study.climate.source != "seasonal" and not study.climate.fit
    if model.climate and tabulated and name in CURVE_PARAMETERS:
        return (
            f"{name} shapes the seasonal curves, which this study's climate replaces. "
            "Use delta_T and rain_scale to change that climate."
        )
    return None


def among(place: Place, names: Iterable[str], known: Iterable[str], kind: str) -> Iterator[Problem]:
    for name in names:
        if name not in known:
            yield place, f"{name!r} is not {kind} here. {suggest(name, known)}"
