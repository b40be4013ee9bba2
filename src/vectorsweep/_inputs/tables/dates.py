"""Dates in one column or split over several, and the order of their day and month."""

import datetime as dt
import re
import unicodedata
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from vectorsweep._inputs.tables.header import text_of
from vectorsweep._inputs.tables.table import Column, Table
from vectorsweep._inputs.tables.words import HEADERS, MONTHS, fold, squeezed

DATE_ROLES = ("date", "year", "month", "day", "day_of_year", "hour")
_HEADERS = HEADERS["when"]
_CLOCK = re.compile(r"(?:T|,? +)(\d{1,2}:\d\d.*)$", re.IGNORECASE)
_SHEET_EPOCH = dt.date(1899, 12, 30)
_ORDERS = {"day-first": (2, 1, 0), "month-first": (2, 0, 1), "year-first": (0, 1, 2)}


def date_role(header: str) -> str | None:
    return _HEADERS.get(squeezed(header)) or _HEADERS.get(squeezed(re.sub(r"[(\[].*", "", header)))


@dataclass(frozen=True)
class Dates:
    days: NDArray[np.datetime64]
    """Each row's day, or the first day of its month or year; normals are dated in 2001."""
    precision: Literal["day", "month", "year", "normal"]
    clock: list[str]
    """The time of day as written, which tells one day's readings apart."""


def _full_year(digits: str) -> int:
    """Two digits stand for 1950 to 2049."""
    return int(digits) if len(digits) == 4 else 1950 + (int(digits) - 50) % 100


def _parts(text: str, order: str) -> tuple[int, ...]:
    """Year, month and day, or as many of them as the text gives. A lone month has year 0."""
    if match := re.fullmatch(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)|(\d{4})(\d\d)(\d\d)(?:\d\d)?", text):
        return tuple(int(part) for part in match.groups() if part)
    if match := re.fullmatch(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4}|\d\d)", text):
        year, month, day = (match[place + 1] for place in _ORDERS[order])
        return _full_year(year), int(month), int(day)
    if match := re.fullmatch(r"(\d{4})[-/M](\d\d?)|(\d{4})\.?(\d\d)", text):
        return tuple(int(part) for part in match.groups() if part)
    if match := re.fullmatch(r"(\d\d?)[-/.](\d{4})", text):
        return int(match[2]), int(match[1])
    if re.fullmatch(r"\d{5}([.,]\d+)?", text):
        return (_SHEET_EPOCH + dt.timedelta(int(text[:5]))).timetuple()[:3]
    if re.fullmatch(r"\d{4}", text):
        return (int(text),)
    tokens = re.findall(
        r"\d+|[a-z]+", re.sub(r"\bdel?\b|(?<=\d)er\b|(?<=\d)(st|nd|rd|th)\b", "", fold(text))
    )
    months = [MONTHS[token] for token in tokens if token in MONTHS]
    numbers = [token for token in tokens if token.isdecimal()]
    if len(months) != 1 or len(numbers) != len(tokens) - 1 or len(numbers) > 2:
        raise ValueError(text)
    if not numbers:
        return 0, months[0]
    if len(numbers[0]) == 4 or order == "year-first":
        numbers.reverse()
    if len(numbers[-1]) not in (2, 4):
        raise ValueError(text)
    return _full_year(numbers[-1]), months[0], *map(int, numbers[:-1])


def _first_day(parts: tuple[int, ...]) -> dt.date:
    year, month, day = (*parts, 1, 1)[:3]
    if not (1700 <= year <= 2800 or (year == 0 and len(parts) == 2)):
        raise ValueError(year)
    return dt.date(year or 2001, month, day)


def _order(table: Table, column: Column, texts: list[str]) -> str:
    if table.layout.date_order:
        return table.layout.date_order
    doubtful = {
        text: match
        for text in dict.fromkeys(texts)
        if (match := re.fullmatch(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4}|\d\d)", text))
    }
    day_first = any(int(match[1]) > 12 for match in doubtful.values())
    month_first = any(int(match[2]) > 12 for match in doubtful.values())
    short = any(len(match[3]) == 2 for match in doubtful.values())
    if short or (day_first == month_first and any(m[1] != m[2] for m in doubtful.values())):
        text = next((t for t, m in doubtful.items() if m[1] != m[2]), next(iter(doubtful)))
        cause = "some dates put the day first and some the month, as in"
        raise table.fault(
            texts.index(text),
            column,
            f"{cause if day_first and month_first else 'the order is unclear in'} {text!r}. "
            f"Set {table.key('date_order')} to day-first, month-first or year-first.",
        )
    return "month-first" if month_first else "day-first"


def column_dates(table: Table, column: Column) -> Dates:
    texts, clock = [], []
    for cell in column.cells:
        text = unicodedata.normalize("NFKC", text_of(cell))
        time = _CLOCK.search(text) or re.search(r"(?<=^\d{5})([.,]\d+)$|(?<=^\d{8})(\d\d)$", text)
        texts.append(text[: time.start()] if time else text)
        clock.append(time[0] if time else "")
    order = _order(table, column, texts)
    written = f", {order}" if re.match(r"\d\d?[-/.]\d", texts[0]) else ""
    table.reading.columns[column.title] = f"{column.role.replace('_', ' ')}{written}"
    days, precision = {}, None
    for text in dict.fromkeys(texts):
        try:
            parts = _parts(text, order)
            days[text] = np.datetime64(_first_day(parts))
        except (ValueError, OverflowError):
            problem = f"{text[:60]!r} is not a date" if text else "the date is missing"
            raise table.fault(
                texts.index(text),
                column,
                f"{problem}. Write it like 2004-01-31, or check {table.key('date_order')} and "
                f"{table.key('columns.date')}.",
            ) from None
        kind = ("year", "month", "day")[len(parts) - 1] if parts[0] else "normal"
        if (precision := precision or kind) != kind:
            raise table.fault(
                texts.index(text), column, f"{text!r} is not of the same form as {texts[0]!r}."
            )
    return Dates(np.array([days[text] for text in texts]), precision, clock)  # type: ignore[arg-type]


def whole_numbers(table: Table, role: str, low: int, high: int) -> NDArray[np.int64]:
    """A column of years, months, weeks or days."""
    column, texts = table.column(role), table.texts(role)
    values, table.reading.columns[column.title] = {}, role.replace("_", " ")
    for text in dict.fromkeys(texts):
        bare = (
            re.sub(r"(?i)^(semana|semaine|week|sem|se|w) ?", "", text) if role == "week" else text
        )
        plain = r"-?\d{1,6}" if low < 0 else r"\d{1,4}"
        digits = re.fullmatch(rf"({plain})(?:[.,]0+)?|([12])[., ](\d{{3}})", bare)
        value = int("".join(digits.groups(""))) if digits else None
        value = MONTHS.get(fold(text), value) if role == "month" else value
        if value is None or not low <= value <= high:
            raise table.fault(
                texts.index(text),
                column,
                f"{text[:60]!r} is not a {'whole ' * (low < 0)}{role.replace('_', ' ')} "
                f"from {low} to {high}. "
                f"Correct it, or check {table.key(f'columns.{role}')}.",
            )
        values[text] = value
    return np.array([values[text] for text in texts])


def _split_dates(table: Table) -> Dates:
    clock = [""] * len(table.lines)
    if not table.has("year"):
        if table.has("day") or table.has("day_of_year"):
            table.column("year")
        return Dates(
            np.datetime64("2000-12") + whole_numbers(table, "month", 1, 12), "normal", clock
        )
    periods = (whole_numbers(table, "year", 1700, 2800) - 1970).astype("datetime64[Y]")
    role = "day_of_year"
    if table.has("month") and (table.has("day") or not table.has(role)):
        periods = periods.astype("datetime64[M]") + (whole_numbers(table, "month", 1, 12) - 1)
        role = "day"
    elif table.has("day") and not table.has(role):
        table.column("month")
    if not table.has(role):
        return Dates(periods, "month" if role == "day" else "year", clock)
    days = periods.astype("datetime64[D]") + (whole_numbers(table, role, 1, 366) - 1)
    if (beyond := days.astype(periods.dtype) != periods).any():
        row = int(beyond.argmax())
        raise table.fault(row, table.column(role), f"{periods[row]} has no such day. Correct it.")
    return Dates(days, "day", clock)


def read_dates(table: Table) -> Dates:
    """Each row's date, from whichever columns the table has."""
    named = set(table.layout.columns or ())
    role = "date" if table.has("date") and ("date" in named or "year" not in named) else None
    for other in ("hour", "day", "month"):  # A column called "time" or "day" may hold whole dates.
        whole = r"\d{5}|\d{4}[-/M]|[-/. ]\d{4}|[-/.]\d+[-/.]|[a-z][-/]\d"
        if not role and table.has(other) and re.search(whole, table.texts(other)[0]):
            role = other
    dates = column_dates(table, table.column(role)) if role else _split_dates(table)
    clock = dates.clock
    if role != "hour" and table.has("hour"):
        clock = [a + b for a, b in zip(clock, table.texts("hour"), strict=True)]
    return Dates(dates.days.astype("datetime64[D]"), dates.precision, clock)
