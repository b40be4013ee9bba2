"""The keys that every stage may read, and how a study is made from a file or from Python values."""

import contextlib
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BaseModel, Field, ValidationError, ValidationInfo

from vectorsweep._errors import InputError
from vectorsweep._study.axes import Changes
from vectorsweep._study.document import Document, Place
from vectorsweep._study.drivers import TAGS, Driver
from vectorsweep._study.fields import Number, Section, Whole, beside_study, parse_date
from vectorsweep._study.forms import Bare
from vectorsweep._study.sources import Sources

Kind = TypeVar("Kind", bound=Section)
_MOST_ERRORS = 10
_PLAINER = {
    "missing": "is required. Add it.",
    "dict_type": "should be a block of `key: value` pairs.",
    "model_type": "should be a block of `key: value` pairs.",
    "list_type": "should be a list, like [a, b].",
    "string_type": "should be a single word or piece of text.",
    "bool_parsing": "should be true or false.",
}


def _model_file(name: str, info: ValidationInfo) -> str:
    return str(beside_study(Path(name), info)) if name.endswith(".py") else name


class Figures(Section):
    """How figures are drawn."""

    width: Annotated[Number, Field(ge=4, le=20)] = 7.0
    """In inches."""
    dpi: Annotated[Whole, Field(ge=50, le=600)] = 200
    """Dots per inch of the PNG files."""
    font_size: Annotated[Number, Field(ge=5, le=16)] = 9.0
    """In points."""


class Basis(Sources):
    """A study without its stages. Each of those adds its keys in a subclass."""

    model: Annotated[str, AfterValidator(_model_file)]
    """A built-in model's name, or the path of a Python file that declares one."""
    title: str | None = None
    """The heading of the report."""
    freeze_day: Annotated[Number, Field(ge=0)] | None = None
    """The day whose climate is held for equilibria and r0_frozen; by default the last."""
    tolerance: Annotated[Number, Field(ge=1e-10, le=1e-2)] = 1e-5
    """Every outcome is within this × (|value| + 1) of the truth, or its status says not."""
    parameters: Changes = Field(default_factory=dict)
    """Values that differ from the model's defaults."""
    drivers: dict[str, Driver] | None = None
    """Tables that parameters follow, each under its parameter's name, or that scale one."""
    figures: Annotated[Figures, Bare] = Field(default_factory=Figures)
    """How figures are drawn."""


def files_in(value: Any) -> list[Path]:
    """Every file that a study, or a part of one, names."""
    if isinstance(value, BaseModel):
        value = dict(value)
    if isinstance(value, list | dict):
        parts = value.values() if isinstance(value, dict) else value
        return [path for part in parts for path in files_in(part)]
    return [value] if isinstance(value, Path) else []


def plain(value: BaseModel, names: dict[Path, str]) -> dict[str, Any]:
    """As JSON values that validate again, with the files under these names."""
    renamed = {str(path): name for path, name in names.items()}

    def walk(part: Any) -> Any:
        if isinstance(part, dict):
            return {key: walk(item) for key, item in part.items()}
        if isinstance(part, list):
            return [walk(item) for item in part]
        return renamed.get(part, part) if isinstance(part, str) else part

    return walk(value.model_dump(mode="json", by_alias=True, exclude_none=True))


def parse(kind: type[Kind], document: Document, folder: Path) -> Kind:
    """Check the form of a study. Whether it suits its model is checked later."""
    context = {"folder": folder, "start": Basis.model_fields["start"].default}
    with contextlib.suppress(KeyError, ValueError):  # a bad `start` is reported below
        context["start"] = parse_date(document.content["start"])
    return validated(kind, document, context)


def validated(kind: type[Kind], document: Document, context: dict[str, Any]) -> Kind:
    try:
        return kind.model_validate(document.content, context=context)
    except ValidationError as failure:
        errors = failure.errors()[:_MOST_ERRORS]
    raise InputError("\n".join(document.describe(*_explained(document, e)) for e in errors))


def _explained(document: Document, error: Any) -> tuple[Place, str]:
    place = tuple(part for part in error["loc"] if part not in TAGS)
    if error["type"] == "unknown_key":
        place += (error["ctx"]["key"],)
    if "values" in place and place[: place.index("values") + 1] not in document.lines:
        place = tuple(part for part in place if part != "values")
    problem = _PLAINER.get(error["type"], error["msg"]).removeprefix("Value error, ")
    if problem.startswith("Input should"):
        problem = f"{error['input']!r} {problem.removeprefix('Input ')}."
    return place, problem
