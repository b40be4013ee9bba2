"""One table's cases by period: from a column of counts, or by counting a line list's rows."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from vectorsweep._errors import InputError
from vectorsweep._inputs.tables.columns import distinct, is_group, says
from vectorsweep._inputs.tables.dates import read_dates
from vectorsweep._inputs.tables.duplicates import added_up
from vectorsweep._inputs.tables.periods import around, periods, ready
from vectorsweep._inputs.tables.table import Table
from vectorsweep._study.sources import CasesSource


class Counted(NamedTuple):
    cases: pd.Series
    """By (first day, last day)."""
    listed: bool
    """Whether each row was a case, so that a period with no row has none."""


def _counts(table: Table) -> np.ndarray:
    column = table.column("cases")
    counts = table.numbers(column, counts="cases", sentinels=(-99, -999, -9999))
    if (wrong := (counts < 0) | (counts % 1 > 0)).any():
        row = int(wrong.argmax())
        raise table.fault(
            row,
            column,
            f"{column.cells[row]} is not a count of cases. Correct it, or choose another column "
            f"with {table.key('columns.cases')}.",
        )
    table.reading.columns[column.title] = "cases"
    return counts


def _check_line_list(table: Table, spans: list[tuple]) -> None:
    """A table of counts under a header that we do not know must not pass for a list of cases."""
    rows_a_date = pd.Series(spans).value_counts()
    numbered = any(says(x, "record") and len(distinct(x)) > 0.9 * len(spans) for x in table.others)
    unexplained = [
        x.title
        for x in table.others
        if not (is_group(x) or says(x, "record", "town", "district"))
        and all(text.replace(".", "").isdecimal() for text in distinct(x)[:200] or ["none"])
        and len(distinct(x)) < len(spans)
    ]
    if rows_a_date.nunique() == 1 or (unexplained and not (numbered and len(table.others) > 8)):
        raise InputError(
            f"{table.name} has no column of cases that we know. Name it with "
            f"{table.key('columns.cases')}"
            f"{f' (is it {unexplained[0]!r}?)' if unexplained else ''}; or, if "
            f"each row is one case, set {table.key('line_list')} to true."
        )


def _listed(table: Table, source: CasesSource) -> list[tuple]:
    """A case's own date is a day, which an `interval` puts in its week, month or year."""
    table = ready(table)
    if not table.has("date") or (dates := read_dates(table)).precision != "day":
        first, last = periods(table, source.interval)
    else:
        sundays = dates.days - (dates.days.astype(int) + 4) % 7
        first, last = around(
            sundays if source.interval == "week" else dates.days, source.interval or "day"
        )
    return list(zip(first.tolist(), last.tolist(), strict=True))


def count(table: Table, source: CasesSource) -> Counted:
    counts = _counts(table) if table.has("cases") and not source.line_list else None
    if counts is None or (
        source.line_list is None and (counts == 1).all() and source.duplicates in (None, "sum")
    ):
        spans = _listed(table, source)
        if counts is None and not source.line_list:
            _check_line_list(table, spans)
        if counts is None or len(set(spans)) < len(spans):
            table.reading.notes.append(
                "Each row is counted as one case, and a date with none has 0."
            )
            return Counted(
                pd.Series(1.0, pd.Index(spans, tupleize_cols=False)).groupby(level=0).sum(), True
            )
    first, last = periods(table, source.interval)
    if (backwards := last < first).any():
        raise table.fault(int(backwards.argmax()), None, "the period ends before it starts.")
    spans, column = list(zip(first.tolist(), last.tolist(), strict=True)), table.column("cases")
    cases = added_up(table, column, spans, counts, strict=True).round()
    if cases.empty:
        raise InputError(f"{table.name}, column {column.title!r}: every count is missing.")
    for earlier, later in zip(cases.index, cases.index[1:], strict=False):
        if later[0] <= earlier[1]:
            raise table.fault(
                spans.index(later),
                None,
                f"{later[0]} to {later[1]} overlaps the period on line "
                f"{table.lines[spans.index(earlier)]}, so cases would count twice. "
                f"Correct the dates, or check {table.key('interval')}.",
            )
    table.reading.used -= int(np.isnan(counts).sum())
    return Counted(cases, False)
