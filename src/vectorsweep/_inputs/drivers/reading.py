"""A driver's table: dates, and a value from each."""

import datetime as dt
from dataclasses import dataclass

import numpy as np
import pandas as pd

from vectorsweep._errors import InputError
from vectorsweep._inputs.drivers.choosing import chosen, mistaken
from vectorsweep._inputs.drivers.series import Floats, Series
from vectorsweep._inputs.drivers.units import Conversion, Target, conversion
from vectorsweep._inputs.tables.archives import File
from vectorsweep._inputs.tables.dates import DATE_ROLES, read_dates, whole_numbers
from vectorsweep._inputs.tables.duplicates import one_each
from vectorsweep._inputs.tables.header import Vocabulary
from vectorsweep._inputs.tables.periods import SPAN_ROLES, WHEN, periods, when_role
from vectorsweep._inputs.tables.places import PLACE_ROLES, place_role
from vectorsweep._inputs.tables.reading import Reading
from vectorsweep._inputs.tables.shapes import across_role, down
from vectorsweep._inputs.tables.table import Column, Table, read_tables
from vectorsweep._inputs.weather.climate import LEAP_CYCLE
from vectorsweep._study.drivers import Driver

_SEASON = 180
"""Rows that are fewer days apart can hold seasons."""
_RECORD = 6
"""So many rows are a record that can run out. Fewer are the steps of a plan."""


def _dated(roles: set[str]) -> bool:
    across = sum(role.startswith("across ") for role in roles)
    return across > 1 or (not across and not roles.isdisjoint(WHEN))


DRIVER = Vocabulary(
    lambda header: when_role(header) or place_role(header) or across_role(header),
    _dated,
    ("value", *DATE_ROLES, *SPAN_ROLES, *PLACE_ROLES),
    "dates and values",
)


@dataclass(frozen=True)
class Read:
    series: Series
    given: Floats
    """The values before any conversion or transform."""
    reading: Reading
    warnings: list[str]


def _table(section: str, source: Driver) -> Table:
    named = (source.columns or {}) | ({"value": source.column} if source.column else {})
    layout = source.model_copy(update={"columns": named or None})
    first, *others = read_tables([File(source.path, str(source.path))], section, layout, DRIVER)
    if others:
        raise InputError(f"{source.path} holds several tables. Set {first.key('sheet')}.")
    return down(first, "value")


def _days(table: Table, start: dt.date) -> tuple[np.ndarray, bool]:
    """Each row's first day, from the start; and whether they are months of no year."""
    if {x.role for x in table.columns} & {*WHEN, "day_of_year"} == {"day"}:
        table.reading.columns[table.column("day").title] = "day of the run"
        return whole_numbers(table, "day", -100_000, 100_000), False
    if any(map(table.has, SPAN_ROLES)) and not table.has("date"):
        only_start = table.has("start") and not table.has("end")
        first = periods(table, "day" if only_start else None)[0]
    elif (dates := read_dates(table)).precision == "normal":
        return dates.days.astype("datetime64[M]").astype(int) % 12, True
    else:
        first = dates.days
    return (first.astype("datetime64[D]") - np.datetime64(start)).astype(int), False


def has_seasons(section: str, source: Driver, start: dt.date) -> bool:
    """Whether its rows are closer than half a year, and span most of one."""
    days, normals = _days(_table(section, source), start)
    gaps = np.diff(np.unique(days))
    return normals or bool(len(gaps) and np.median(gaps) < _SEASON and gaps.sum() > 1.5 * _SEASON)


def _as_used(given: Floats, factor: float, source: Driver) -> Floats:
    with np.errstate(all="ignore"):
        # 100 × 0.01 must be 1, and 70 × 0.01 the same as 0.7.
        values = given / (1 / factor) if 0 < abs(factor) < 1 else given * factor
        return getattr(np, source.transform)(values) if source.transform else values


def _check(
    table: Table, column: Column, given: Floats, values: Floats, source: Driver, valid: Target
) -> None:
    for wrong, problem in (
        (~np.isfinite(values), f"has no {source.transform}. Correct it, or the transform."),
        (
            (values < valid.low) | (values > valid.high),
            f"is outside the parameter's range, {valid.low:.3g} to {valid.high:.3g}. Correct it, "
            f"or set {table.key('factor')}; a share is written 0.6, not 60.",
        ),
    ):
        for row in np.flatnonzero(wrong & ~np.isnan(given))[:1]:
            raise table.fault(int(row), column, f"{given[row]:g} {problem}")


def _every_year(known: pd.Series, table: Table, start: dt.date, days: int) -> pd.Series:
    if len(known) < 12:
        raise InputError(f"{table.name} has months but no years, so it needs all twelve. Add them.")
    months = np.datetime64(start, "M") + np.arange(max(days, LEAP_CYCLE) // 28 + 2)
    firsts = (months.astype("datetime64[D]") - np.datetime64(start)).astype(int)
    return pd.Series(known.to_numpy()[months.astype(int) % 12], firsts)


def _overrun(table: Table, name: str, knots: np.ndarray, start: dt.date, days: int) -> list[str]:
    """Where a value is used for days that its row can hardly have been meant for."""
    if table.has("start", "end"):
        first, last = ((x - np.datetime64(start)).astype(int) for x in periods(table, None))
        after = np.setdiff1d(last + 1, first)
        after = after[~((first <= after[:, None]) & (after[:, None] <= last)).any(axis=1)]
        return [
            f"{table.name} has no period that holds {start + dt.timedelta(int(max(day, 0)))}, so "
            f"{name} goes on from the one before. To end it, add a row with its value from then."
            for day in after[(after >= knots[knots <= 0][-1]) & (after < days)][:1]
        ]
    spacing = np.diff(knots).max(initial=0)
    record = len(knots) >= _RECORD or knots[-1] < 0
    if not spacing or not record or days <= knots[-1] + 2 * spacing:
        return []
    return [
        f"{table.name} ends on {start + dt.timedelta(int(knots[-1]))}, so {name} keeps its last "
        f"value until the run ends on {start + dt.timedelta(days)}."
    ]


def read_driver(
    name: str,
    source: Driver,
    start: dt.date,
    days: int,
    target: Target | None = None,
    *,
    cycle: int | None = None,
    section: str = "drivers",
) -> Read:
    """`cycle` is the period of a tabulated climate, with which the driver's must agree.

    A driver with no `target` scales a parameter, and stays in its own unit.
    """
    table = chosen(_table(f"{section}.{name}", source), name, source)
    column, (when, normals) = table.column("value"), _days(table, start)
    given = table.numbers(column, fractions=True, sentinels=(-999, -9999), unit="%")
    change = Conversion()
    if source.factor is not None:
        change = Conversion(source.factor, f"Each value is multiplied by {source.factor:.6g}.")
    elif target:
        change = conversion(table, column, name, target, given)
    _check(table, column, given, _as_used(given, change.factor, source), source, target or Target())
    known = one_each(table, column, when, given)
    if normals:
        known = _every_year(known, table, start, days)
    cycle = cycle or (LEAP_CYCLE if normals else days)
    knots = known.index.to_numpy(np.int64)
    if not len(knots) or knots[0] > 0:
        has = f"begins on {start + dt.timedelta(int(knots[0]))}" if len(knots) else "has no value"
        raise InputError(
            f"{table.name}, column {column.title!r}: {name} {has}, but the study starts on "
            f"{start}. Add a row for that date or an earlier one, or choose a later `start`."
        )
    used = slice(
        np.searchsorted(knots, 0, "right") - 1, np.searchsorted(knots, max(days, cycle)) + 1
    )
    knots, plain = knots[used], known.to_numpy()[used]
    values = _as_used(plain, change.factor, source)
    linear, reading = source.between == "linear", table.reading
    reading.columns[column.title] = (
        f"{name}, by its {source.transform}" if source.transform else name
    )
    reading.used = min(len(knots), len(table.lines))
    reading.period = " to ".join(str(start + dt.timedelta(int(day))) for day in knots[[0, -1]])
    reading.notes.append(
        f"It runs from {plain.min():g} to {plain.max():g}. Each value "
        + ("is joined to the next by a line" if linear else "holds until the next")
        + ", and the last holds to the end."
    )
    reading.notes += [change.note] * bool(change.note)
    blank = np.setdiff1d(when[(when >= knots[0]) & (when < days) & (not normals)], known.index)
    warnings = [
        f"{table.name} has no {name} for {len(blank)} of its dates, the first being "
        f"{start + dt.timedelta(int(day))}; "
        + ("a line bridges each gap." if linear else "the value before holds there.")
        for day in blank[:1]
    ]
    warnings += [change.doubt] * bool(change.doubt)
    warnings += mistaken(table, name, source, target.others) if target else []
    if not normals:
        warnings += _overrun(table, name, known.index.to_numpy(np.int64), start, days)
    return Read(Series(knots, values, linear, cycle), plain, reading, warnings)
