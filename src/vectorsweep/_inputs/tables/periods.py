"""The first and last day that each row covers, however the table says it."""

import datetime as dt
import re
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from vectorsweep._errors import InputError
from vectorsweep._inputs.tables.columns import distinct
from vectorsweep._inputs.tables.dates import (
    Dates,
    column_dates,
    date_role,
    read_dates,
    whole_numbers,
)
from vectorsweep._inputs.tables.formats import Cell
from vectorsweep._inputs.tables.table import Column, Table
from vectorsweep._inputs.tables.words import HEADERS, WORDS, squeezed, words

Days = NDArray[np.datetime64]
SPAN_ROLES = ("week", "start", "end", "period")
WHEN = {"date", "year", "day", "month", "hour", *SPAN_ROLES}
_DATE = r"\d{1,4}[-/.]\d\d?[-/.]\d{2,4}"
_RANGE = re.compile(rf"({_DATE}) *(?:[-–—/_]+|to|a|al|au|à|até) *({_DATE})")
_DHIS2_WEEK = re.compile(r"(\d{4})-?(Wed|Thu|Sat|Sun)?W(\d\d?)")
_DAYS_AFTER_MONDAY = {None: 0, "Wed": 2, "Thu": 3, "Sat": 5, "Sun": 6}


def when_role(header: str) -> str | None:
    """By the whole header, or by a word for a date or a span among words that only qualify it."""
    if role := HEADERS["span"].get(squeezed(header)) or date_role(header):
        return role
    said = set(words(re.sub(r"[(\[].*", "", header)))
    said -= WORDS["qualifiers"] - {"period", "periodo", "periode"}
    kinds = {
        kind for kind in ("date", "year", "month", "week", "start", "end") if said & WORDS[kind]
    }
    rest = said.difference(*(WORDS[x] for x in (*kinds, "notified", "onset", "qualifiers")))
    if rest or not kinds:
        return None
    if said & WORDS["onset"]:  # "fecha de inicio de síntomas" is no start of a period
        kinds -= {"start"}
    role = next(
        (kind for kind in ("start", "end", "date", "week", "month", "year") if kind in kinds), None
    )
    return f"onset {role}" if role and said & WORDS["onset"] else role


def ready(table: Table) -> Table:
    """With ranges in two columns, and onset's dates only if there are no others."""
    columns = list(table.columns)
    if not {x.role for x in columns} & {"date", "start", "end", "week", "period"}:
        known = {x.role for x in columns}
        columns = [
            x
            if x.role.removeprefix("onset ") in known
            else replace(x, role=x.role.removeprefix("onset "))
            for x in columns
        ]
    for column in [x for x in columns if x.role in ("week", "period", "date")]:
        if _RANGE.fullmatch(str(column.cells[0])):
            found = [_RANGE.fullmatch(str(cell)) for cell in column.cells]
            columns.remove(column)
            for n, role in enumerate(("start", "end"), 1):
                cells = [x[n] if x else cell for x, cell in zip(found, column.cells, strict=True)]
                columns.append(Column(column.title, role, cells))
            layout = table.layout.model_copy(update={"columns": None})
            table = replace(table, layout=layout)
    if table.has("week") and not {x.role for x in columns} & {"date", "start", "end"}:
        # A written date wins over an assumed calendar, whatever its header.
        weeks = len(
            set(zip(*(x.cells for x in columns if x.role in ("week", "year")), strict=True))
        )
        dated = [
            x
            for x in table.others
            if len(texts := distinct(x)) == weeks and all(re.match(_DATE, t) for t in texts)
        ]
        if len(dated) == 1 and "week" not in (table.layout.columns or ()):
            last = set(words(dated[0].title)) & (WORDS["end"] | {"last", "ultimo"})
            columns.append(replace(dated[0], role="end" if last else "start"))
    return replace(table, columns=columns)


def year_spans(table: Table) -> list[tuple[int, int]]:
    """Each row's first and last year, from periods like 2004-2008."""
    spans = []
    for row, text in enumerate(table.texts("period")):
        match = re.fullmatch(r"(\d{4})(?: *(?:[-–—/_]|to|a) *(\d{4}))?", text)
        if not match or (match[2] or match[1]) < match[1]:
            problem = f"{text!r} is not a period. Write it like 2004-2008."
            raise table.fault(row, table.column("period"), problem)
        spans.append((int(match[1]), int(match[2] or match[1])))
    return spans


def first_sunday(year: int) -> dt.date:
    """The start of epidemiological week 1: the Sunday-to-Saturday week that holds 4 January."""
    fourth = dt.date(year, 1, 4)
    return fourth - dt.timedelta(fourth.isoweekday() % 7)


def _year_and_week(text: str) -> tuple[int, int] | None:
    if match := re.fullmatch(r"(\d{4})[-/_ ]?(?:W|SE|S|EW)? ?(\d\d?)(?:[.,]0+)?", text, re.I):
        return int(match[1]), int(match[2])
    if match := re.fullmatch(r"(?:SE ?)?(\d\d?)[-/](\d{4})", text, re.I):
        return int(match[2]), int(match[1])
    return None


def _epidemiological_weeks(table: Table) -> Days:
    column, texts = table.column("week"), table.texts("week")
    if _year_and_week(texts[0]):
        pairs = [_year_and_week(text) for text in texts]
    else:
        weeks, years = whole_numbers(table, "week", 1, 53), whole_numbers(table, "year", 1700, 2800)
        pairs = list(zip(years.tolist(), weeks.tolist(), strict=True))
    starts, table.reading.columns[column.title] = [], "epidemiological week, from Sunday"
    for row, pair in enumerate(pairs):
        if not pair or not 1700 <= pair[0] <= 2800:
            raise table.fault(row, column, f"{texts[row]!r} is not a week. Write it like 201401.")
        year, week = pair
        count = (first_sunday(year + 1) - first_sunday(year)).days // 7
        if not 1 <= week <= count:
            raise table.fault(
                row,
                column,
                f"{year} has the epidemiological weeks 1 to {count}, and no week {week}. "
                "If these are ISO weeks, give each one's first day in a column `week_start`.",
            )
        starts.append(first_sunday(year) + dt.timedelta(weeks=week - 1))
    return np.array(starts, dtype="datetime64[D]")


def _dhis2_weeks(table: Table) -> Days:
    """ISO weeks, unless they name another first day. Week 1 is the one that holds 4 January."""
    column, starts = table.column("period"), []
    for row, text in enumerate(table.texts("period")):
        if not (found := _DHIS2_WEEK.fullmatch(text)) or not (
            1 <= int(found[3]) <= 53 and 1700 <= int(found[1]) <= 2800
        ):
            raise table.fault(row, column, f"{text!r} is not a week. Write it like 2016W05.")
        fourth = dt.date(int(found[1]), 1, 4)
        back = (fourth.weekday() - _DAYS_AFTER_MONDAY[found[2]]) % 7
        starts.append(fourth + dt.timedelta(7 * (int(found[3]) - 1) - back))
    table.reading.columns[column.title] = f"week, from {starts[0]:%A}"
    return np.array(starts, dtype="datetime64[D]")


def _interval(table: Table, dates: Dates, interval: str | None) -> str:
    """How much time each dated row covers."""
    if dates.precision == "normal":
        table.column("year")
    if dates.precision != "day":
        if interval not in (None, dates.precision):
            raise InputError(
                f"{table.name} has dates that are whole {dates.precision}s, but "
                f"{table.key('interval')} is {interval}. Remove it, or name the column of "
                f"weeks with {table.key('columns.week')}."
            )
        return dates.precision
    if interval:
        return interval
    days = np.unique(dates.days)
    spacing = np.diff(days).astype(int)
    months = days.astype("datetime64[M]")
    if len(spacing):
        on_edge = (days == months).all() or ((days + 1) == (months + 1)).all()
        if on_edge and np.diff(months).astype(int).min() == 1:
            return "month"
        if spacing.min() == 7 and not (spacing % 7).any():
            return "week"
        if spacing.min() == 1 and np.median(spacing) < 7:
            return "day"
    raise InputError(
        f"{table.name}: its dates do not show how long each row lasts. Set "
        f"{table.key('interval')} to day, week, month or year, or give `start` and `end` columns."
    )


def around(days: Days, interval: str, ending: bool = False) -> tuple[Days, Days]:
    """The first and last day of the interval that each date stands for."""
    if interval in ("day", "week"):
        extra = 6 if interval == "week" else 0
        return (days - extra, days) if ending else (days, days + extra)
    whole = days.astype("datetime64[M]" if interval == "month" else "datetime64[Y]")
    return whole.astype("datetime64[D]"), (whole + 1).astype("datetime64[D]") - 1


def periods(table: Table, interval: str | None) -> tuple[Days, Days]:
    table = ready(table)
    named = WHEN & set(table.layout.columns or ())

    def has(role: str) -> bool:
        return table.has(role) and (not named or role in named)

    if table.has("start", "end") and (has("start") or has("end")):
        first, last = (column_dates(table, table.column(role)) for role in ("start", "end"))
        if "normal" in (first.precision, last.precision):
            table.column("year")
        return first.days, around(last.days, last.precision)[1]
    for role in ("start", "end"):
        if has(role):
            column = table.column(role)
            dates = column_dates(table, column)
            weekly = (
                WORDS["week"] & set(words(column.title)) or table.has("week")
            ) and not interval
            length = "week" if weekly else _interval(table, dates, interval)
            return around(dates.days, length, ending=role == "end")
    if has("week") and not has("date"):
        if re.search(r"[-/.]\w+[-/.]|^\d{8}$|^[3-6]\d{4}$", table.texts("week")[0]):
            return around(column_dates(table, table.column("week")).days, "week")
        return around(_epidemiological_weeks(table), "week")
    if has("period") and not has("date"):
        if _DHIS2_WEEK.fullmatch(table.texts("period")[0]):
            return around(_dhis2_weeks(table), "week")
        if re.fullmatch(r"\d{4}-?Q[1-4]", (texts := table.texts("period"))[0]):
            cells: list[Cell] = [
                re.sub(r"-?Q([1-4])$", lambda x: f"-{3 * int(x[1]) - 2}", text) for text in texts
            ]
            months = column_dates(table, replace(table.column("period"), cells=cells)).days
            return months, around(months + 80, "month")[1]
        if re.fullmatch(r"\d{4}\D+\d{4}", table.texts("period")[0]):
            years = (np.array(year_spans(table)) - 1970).astype("datetime64[Y]")
            return around(years[:, 0], "year")[0], around(years[:, 1], "year")[1]
        dates = column_dates(table, table.column("period"))
    else:
        dates = read_dates(table)
    return around(dates.days, _interval(table, dates, interval))
