"""The values that a study gives to parameters: single ones, bounds, and the axes of a grid."""

import datetime as dt
import math
import re
from fractions import Fraction
from typing import Annotated, Any, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PlainSerializer,
    PlainValidator,
    ValidationInfo,
    WithJsonSchema,
    model_validator,
)

from vectorsweep._study.fields import (
    ISO_DATE,
    NUMBER_SCHEMA,
    Number,
    Section,
    Whole,
    listed,
    parse_number,
)

DAY = "day of the run"
UNITS_OF_TIME = (DAY, "days")
_MOMENT = re.compile(r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d.*)?")


class Day(float):
    """A value that was given as a date, now in days since the start."""


def is_date(given: Any) -> bool:
    return isinstance(given, dt.date) or (isinstance(given, str) and bool(_MOMENT.fullmatch(given)))


def days_since(start: dt.date, given: dt.date | str) -> Day:
    """A time of day is a fraction of its day, by its own clock whatever the time zone."""
    try:
        moment = dt.datetime.fromisoformat(str(given))
    except ValueError:
        raise ValueError(
            f"{given!r} is not a date. Write it as year-month-day, like 2004-01-31."
        ) from None
    since = moment.replace(tzinfo=None) - dt.datetime.combine(start, dt.time())
    return Day(since / dt.timedelta(1))


def _value(given: Any, info: ValidationInfo) -> float:
    if is_date(given):
        return days_since((info.context or {})["start"], given)
    return parse_number(given)


def _bounds_as_list(given: Any) -> Any:
    if isinstance(given, dict) and set(given) == {"from", "to"}:
        return [given["from"], given["to"]]
    if not isinstance(given, list | tuple) or len(given) != 2:
        raise ValueError("bounds are two numbers, like [0.5, 10].")
    return given


def _ordered(bounds: list[float]) -> list[float]:
    if bounds[0] >= bounds[1]:
        raise ValueError("the lower bound comes first, and must be below the upper one.")
    return bounds


_VALUE_SCHEMA = {"anyOf": [*NUMBER_SCHEMA["anyOf"], {"type": "string", "pattern": ISO_DATE}]}
Value = Annotated[
    float, PlainValidator(_value), PlainSerializer(float), WithJsonSchema(_VALUE_SCHEMA)
]
Changes = Annotated[dict[str, Value], BeforeValidator(lambda given: given or {})]
Bounds = Annotated[list[Value], BeforeValidator(_bounds_as_list), AfterValidator(_ordered)]


def _exact(number: float) -> Fraction:
    """The fraction that was most likely typed."""
    simple = Fraction(number).limit_denominator(10**6)
    return simple if float(simple) == number else Fraction(repr(float(number)))


class Axis(Section):
    """The values of one parameter: a list, or `from` and `to` with a `count` or a `step`."""

    values: Annotated[list[Value], BeforeValidator(listed)] | None = None
    """The values themselves. A bare list stands for this."""
    first: Value | None = Field(None, alias="from")
    """The first value."""
    last: Value | None = Field(None, alias="to")
    """The last value."""
    count: Annotated[Whole, Field(ge=1)] | None = None
    """How many values."""
    step: Annotated[Number, Field(gt=0)] | None = None
    """The distance between values; it must lead from the first to the last."""
    scale: Literal["linear", "log"] = "linear"
    """Whether values are an equal distance or an equal factor apart."""

    @model_validator(mode="before")
    @classmethod
    def _bare_values(cls, given: Any) -> Any:
        return given if isinstance(given, dict) else {"values": [] if given is None else given}

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        spacing = [key for key in (self.count, self.step) if key is not None]
        if self.values is not None:
            if spacing or self.first is not None or self.last is not None:
                raise ValueError("give `values` or a range, not both.")
            if not self.values:
                raise ValueError("has no values, so the grid is empty. List some, or remove it.")
            if len(set(self.values)) < len(self.values):
                raise ValueError("lists a value twice. Remove one.")
        elif self.first is None or self.last is None or len(spacing) != 1:
            raise ValueError("a range needs `from`, `to`, and either `count` or `step`.")
        elif self.scale == "log" and (self.step or min(self.first, self.last) <= 0):
            raise ValueError("a log scale needs a `count`, and both ends above 0.")
        elif self.step and (abs(_exact(self.last) - _exact(self.first)) / _exact(self.step)) % 1:
            raise ValueError("`step` does not lead from `from` to `to`. Adjust it, or use `count`.")
        elif (self.size == 1) != (self.first == self.last):
            raise ValueError("equal ends go with `count: 1`, and different ends with 2 or more.")
        return self

    @property
    def given(self) -> list[float]:
        """The values that were typed: all of a list, or the ends of a range."""
        return self.values or [end for end in (self.first, self.last) if end is not None]

    @property
    def size(self) -> int:
        if self.step:
            return int(abs(_exact(self.given[1]) - _exact(self.given[0])) / _exact(self.step)) + 1
        return self.count or len(self.given)

    def at(self, index: NDArray[np.int64]) -> NDArray[np.float64]:
        """A value has the same bits in every range that holds it, so that its run is reused."""
        if self.values or self.size == 1:
            return np.array(self.given, float)[index]
        (first, last), gaps = self.given, self.size - 1
        if self.scale == "log":
            inner = 10 ** (np.log10(first) + (np.log10(last) - np.log10(first)) * (index / gaps))
            return np.where(index == 0, first, np.where(index == gaps, last, inner))
        scale = math.lcm(_exact(first).denominator, _exact(last).denominator)
        a, b = (int(_exact(end) * scale) for end in (first, last))
        if max(abs(a), abs(b), scale) * gaps < 2**53:
            return (a * (gaps - index) + b * index) / (scale * gaps)
        return first * (1 - index / gaps) + last * (index / gaps)
