"""The arguments of the Python functions, as the plain values that a study is made of."""

import datetime as dt
import os
import reprlib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from decimal import Decimal
from itertools import islice
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vectorsweep._errors import InputError
from vectorsweep._models.parts import Parameter
from vectorsweep._study.axes import DAY, UNITS_OF_TIME, days_since, is_date
from vectorsweep._study.document import Document, Place
from vectorsweep._study.fields import parse_number

MOST_POINTS = 10_000_000
_DEEPEST = 8
ARGUMENTS = Document("the arguments")


def model_name(given: Any) -> str:
    if isinstance(given, str | os.PathLike):
        return os.fsdecode(given)
    raise ARGUMENTS.error(
        ("model",), f"{_shown(given)} is no model. Give a name like 'sir', a path, or a Model."
    )


def path(given: Any, name: str) -> Path:
    if isinstance(given, str | os.PathLike):
        return Path(os.fsdecode(given)).expanduser()
    raise ARGUMENTS.error((name,), f"{_shown(given)} is no path. Give text or a Path.")


def parameter_name(given: Any) -> str | None:
    if isinstance(given, str | None):
        return given
    raise ARGUMENTS.error(
        ("parameter",), f"{_shown(given)} is not a name like 'k'. Values go in `points=`."
    )


def document(keys: Mapping[str, Any], points: Any, declared: Mapping[str, Parameter]) -> Document:
    """The study that keywords and a grid describe. A DataFrame is left to `columns`."""
    if not isinstance(points, Mapping | pd.DataFrame | None):
        raise InputError("The points are a mapping like {'k': [1, 2]}, or a DataFrame.")
    if isinstance(points, pd.DataFrame) and (points.empty or not points.columns.is_unique):
        raise InputError("The points need at least one row, and one column for each parameter.")
    content: dict[str, Any] = {"model": "given"}
    for key, given in [
        *keys.items(),
        *([("sweep", points)] if isinstance(points, Mapping) else []),
    ]:
        if key in ("parameters", "sweep"):
            content[key] = {
                name: _plain(value, (key, name), declared[name].unit if name in declared else DAY)
                for name, value in _by_name(given, (key,)).items()
            }  # An unknown name is reported with the study's other faults.
        else:
            content[key] = _plain(given, (key,), "days" if key in ("days", "freeze_day") else "")
    return Document(ARGUMENTS.name, content)


def columns(
    points: pd.DataFrame, declared: Mapping[str, Parameter], start: dt.date
) -> dict[str, NDArray[np.float64]]:
    """A number for each row of each column, all of which are parameters."""
    return {name: _column(column, declared[name], start) for name, column in points.items()}


def _column(column: pd.Series, declared: Parameter, start: dt.date) -> NDArray[np.float64]:
    def fault(row: int, problem: object) -> InputError:
        return InputError(f"Row {column.index[row]}, column {declared.name!r}: {problem}")

    if column.dtype.kind in "iuf":
        values = column.to_numpy(float, na_value=np.nan)
    else:
        values = np.empty(len(column))
        for row, cell in enumerate(column):
            try:
                values[row] = _number(_single(cell, declared.unit), declared, start)
            except ValueError as error:
                raise fault(row, error) from None
    for row in np.flatnonzero(~declared.allows(values))[:1]:
        cell = column.iloc[row]
        day = f", day {values[row]:g} of a run from {start}," if is_date(cell) else ""
        raise fault(row, f"{cell}{day} is not allowed. Allowed: {declared.allowed}.")
    return values


def _number(value: Any, declared: Parameter, start: dt.date) -> float:
    if not is_date(value):
        return parse_number(value)
    if declared.unit != DAY:
        raise ValueError(
            f"{declared.name} is not a day of the run, so it cannot be a date. Give a number."
        )
    return days_since(start, value)


def _by_name(given: Any, place: Place) -> dict[str, Any]:
    """From a mapping, a Series such as a row of a table, or pairs."""
    found: dict[Any, Any] | None = {} if given is None else None
    if isinstance(given, pd.Series):
        found = dict(given.items()) if given.index.is_unique else None
    elif isinstance(given, Iterable) and not isinstance(given, str | bytes | pd.DataFrame):
        with suppress(TypeError, ValueError):
            found = dict(given)
    if found is None or not all(isinstance(name, str) for name in found):
        raise ARGUMENTS.error(
            place, f"{_shown(given)} should map each name to a value, like {{'k': 2}}."
        )
    return {str(name): value for name, value in found.items()}


def _plain(given: Any, place: Place, unit: str) -> Any:
    """Dictionaries and lists of single values. Their meaning is for the study to check."""
    if len(place) > _DEEPEST:
        raise ARGUMENTS.error(place[:2], "is nested too deeply. Give a number or a flat list.")
    if isinstance(given, Mapping):
        return {
            key: _plain(value, (*place, key), "" if key == "count" else unit)
            for key, value in _by_name(given, place).items()
        }
    if isinstance(given, set | frozenset):
        raise ARGUMENTS.error(place, "a set has no order. Pass it through sorted().")
    single = isinstance(given, str | bytes | bytearray | pd.DataFrame)
    if isinstance(given, Iterable) and not single and getattr(given, "ndim", None) != 0:
        items = list(islice(given, MOST_POINTS + 1))
        if len(items) > MOST_POINTS:
            raise ARGUMENTS.error(place, "has too many values to hold. Run them as a study.")
        return [_plain(item, (*place, n), unit) for n, item in enumerate(items)]
    try:
        return _single(given, unit)
    except ValueError as error:
        raise ARGUMENTS.error(place, str(error)) from None


def _single(given: Any, unit: str) -> Any:
    """One value in Python's own types; a duration becomes a number of days."""
    if isinstance(given, np.ndarray) and not given.ndim:
        given = given[()]
    timed = isinstance(given, np.datetime64 | np.timedelta64)
    if given is pd.NaT or given is pd.NA or given is np.ma.masked or (timed and np.isnat(given)):
        raise ValueError("the value is missing. Fill it in, or leave it out.")
    if isinstance(given, dt.timedelta | np.timedelta64):
        return _days(given, unit)
    if isinstance(given, np.datetime64):
        if not isinstance(given.astype("datetime64[D]").item(), dt.date):
            raise ValueError(f"{given} is not in the years 1 to 9999. Check its unit.")
        given = given.astype("datetime64[us]").item()
    if isinstance(given, dt.datetime):
        return given if given.time() != dt.time() else given.date()
    if isinstance(given, np.bool_ | np.integer | np.str_):
        return given.item()
    if isinstance(given, str | int | dt.date | os.PathLike | None):
        return given
    if isinstance(given, Real | Decimal):
        with suppress(OverflowError):
            return float(given)
    raise ValueError(f"{_shown(given)} cannot be used here. Give a real number, a date or text.")


def _days(given: dt.timedelta | np.timedelta64, unit: str) -> float:
    if unit not in UNITS_OF_TIME:
        raise ValueError(f"{given} is a duration, but this is not in days. Give a number.")
    if isinstance(given, dt.timedelta):
        return given / dt.timedelta(1)
    if np.datetime_data(given.dtype)[0] in ("Y", "M", "generic"):
        raise ValueError(f"{given} is no fixed number of days. Give the days.")
    return float(given / np.timedelta64(1, "D"))


def _shown(given: Any) -> str:
    table = isinstance(given, pd.DataFrame | pd.Series)
    return f"this {type(given).__name__}" if table else reprlib.repr(given)
