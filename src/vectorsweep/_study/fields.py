"""Value types that every section of a study is built from.

The YAML reader hands over each scalar as the text that was typed, so that YAML's own guesses
(`010` is eight, `no` is false, `1e-3` is a word) never apply. These types do the converting.
"""

import ast
import datetime as dt
import glob
import inspect
import re
import sys
from fractions import Fraction
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    PlainValidator,
    ValidationInfo,
    WithJsonSchema,
    model_validator,
)
from pydantic_core import PydanticCustomError

from vectorsweep._errors import suggest

_DECIMAL = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,3})?"
_NUMBER = rf"^\s*({_DECIMAL})\s*(?:/\s*({_DECIMAL})\s*)?$"
ISO_DATE = r"^\d{4}-\d{2}-\d{2}$"


def without_comma(typed: str) -> str:
    """A sentence on how to mend a number that has a comma."""
    if re.search(r",\d{3}\b|\..*,|,.*[,.]", typed):
        return "Use a decimal point and no thousands marks."
    return f"Use a decimal point, as in {typed.replace(',', '.')}."


def parse_number(value: Any) -> float:
    """A finite number from a number, or from text such as `0.5`, `1e-3` or `1/120`."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        if not abs(value) <= sys.float_info.max:
            raise ValueError("the number is missing or infinite. Give a finite one.")
        return float(value)
    text = value.replace("−", "-") if isinstance(value, str) else ""
    if match := re.match(_NUMBER, text):
        try:
            return float(Fraction(match[1]) / Fraction(match[2] or 1))
        except (ZeroDivisionError, OverflowError):
            raise ValueError(f"{value!r} is not a finite number.") from None
    if "," in text and re.fullmatch(r"[-+.,/;eE ]*\d[-+\d.,/;eE ]*", text):
        mend = "Use a decimal point in each." if " " in text else without_comma(text)
        raise ValueError(
            f"{value!r} is not a number, because of its comma. {mend} "
            "Where a list is allowed, it goes in brackets, like [0, 5]."
        )
    raise ValueError(f"{value!r} is not a number. Write one like 2.5, 1e-3 or 1/120.")


def _parse_whole(value: Any) -> int:
    number = parse_number(value)
    if not number.is_integer():
        raise ValueError(f"{value!r} is not a whole number.")
    return int(number)


def parse_date(value: Any) -> dt.date:
    if isinstance(value, dt.datetime):
        raise ValueError(f"{value} has a time of day. Give the date alone, like 2004-01-31.")
    if isinstance(value, dt.date):
        return value
    if isinstance(value, str) and re.match(ISO_DATE, value):
        try:
            return dt.date.fromisoformat(value)
        except ValueError:
            pass
    raise ValueError(f"{value!r} is not a date. Write it as year-month-day, like 2004-01-31.")


def beside_study(path: Path, info: ValidationInfo) -> Path:
    folder = (info.context or {}).get("folder", Path.cwd())
    found = Path(folder, path.expanduser())
    if "\0" not in str(path) and (found := found.resolve()).is_file():
        return found
    if not str(path).isprintable():
        raise ValueError(f"there is no file {str(path)!r}: the name holds an invisible character.")
    advice = " Separate folders with /, not \\." if "\\" in str(path) else ""
    raise ValueError(f"there is no file {found}. Paths are relative to the study file.{advice}")


def listed(value: Any) -> Any:
    """Let one item stand for a list of one."""
    return value if isinstance(value, list | tuple) else [value]


NUMBER_SCHEMA = {"anyOf": [{"type": "number"}, {"type": "string", "pattern": _NUMBER}]}
Number = Annotated[float, BeforeValidator(parse_number), WithJsonSchema(NUMBER_SCHEMA)]
Whole = Annotated[int, BeforeValidator(_parse_whole)]
Date = Annotated[dt.date, BeforeValidator(parse_date)]
File = Annotated[Path, AfterValidator(beside_study)]
"""An existing file, absolute once validated. Its contents count towards what must be rerun."""


def _files(given: Any, info: ValidationInfo) -> Path | list[Path]:
    folder, found = Path((info.context or {}).get("folder", Path.cwd())), []
    for entry in listed(given):
        if not isinstance(entry, str | Path):
            raise ValueError("should be a file's path, or a list of them.")
        path = Path(entry).expanduser()
        if re.search(r"[*?\[]", str(path)) and not (folder / path).exists():
            if not (matches := sorted(glob.glob(str(path), root_dir=folder, recursive=True))):  # noqa: PTH207
                raise ValueError(
                    f"no file matches {folder / path}. Paths are relative to the study file."
                )
            found += [
                beside_study(Path(match), info) for match in matches if (folder / match).is_file()
            ]
        else:
            found.append(beside_study(path, info))
    if not (found := list(dict.fromkeys(found))):
        raise ValueError("names no file. List one, or remove it.")
    return found if len(found) > 1 else found[0]


Files = Annotated[
    Any,
    PlainValidator(_files),
    WithJsonSchema({"anyOf": [{"type": "string"}, {"type": "array", "items": {"type": "string"}}]}),
]
"""One existing file, or a list of them. A pattern stands for the files that match it, in order."""


def _described(schema: dict[str, Any], section: type[BaseModel]) -> None:
    """Give each key its docstring. Pydantic's own way reads the source at every import."""
    for kind in (x for x in section.__mro__[::-1] if vars(x).get("__annotations__")):
        if issubclass(kind, Section):
            (declared,) = ast.parse(inspect.getsource(kind)).body
            for field, text in pairwise(getattr(declared, "body", ())):
                match field, text:
                    case ast.AnnAssign(ast.Name(name)), ast.Expr(ast.Constant(str(words))):
                        key = section.model_fields[name].alias or name
                        schema["properties"][key]["description"] = inspect.cleandoc(words)


class Section(BaseModel):
    """A block of keys in a study. A field's docstring is its entry in the JSON Schema."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, json_schema_extra=_described, defer_build=True
    )

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        if isinstance(given, dict):
            known = [field.alias or name for name, field in cls.model_fields.items()]
            for key in given:
                if key not in known:
                    raise PydanticCustomError(
                        "unknown_key",
                        "unknown key. {advice}",
                        {"key": key, "advice": suggest(str(key), known)},
                    )
        return given
