"""Rows that share a date: parts that add up, true repeats, or a question for the study."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vectorsweep._errors import InputError
from vectorsweep._inputs.tables.columns import is_group
from vectorsweep._inputs.tables.header import text_of
from vectorsweep._inputs.tables.table import Column, Table
from vectorsweep._inputs.tables.words import WORDS, fold

Keys = Sequence[Any] | NDArray[Any]


def _conflict(
    table: Table, column: Column, row: int, earlier: int, values: NDArray[np.float64]
) -> InputError:
    apart = [x for x in table.others if x.cells[row] != x.cells[earlier]]
    apart.sort(key=lambda x: len(set(x.cells)))
    remedy = f"Remove one, or set {table.key('duplicates')} to first, last, mean or sum."
    if apart and len(set(apart[0].cells)) < len(table.lines):
        title, value = apart[0].title, text_of(apart[0].cells[earlier])
        remedy = (
            f"They differ in {title!r}. Keep one kind with `{table.section}.rows: {{{title}: "
            f"{value}}}`; or, only if all are of the study's place, set {table.key('duplicates')}."
        )
    verb = "repeats" if values[row] == values[earlier] else "conflicts with"
    return table.fault(
        row,
        column,
        f"{values[row]:.10g} {verb} {values[earlier]:.10g} on line {table.lines[earlier]}, which "
        f"is for the same date. {remedy}",
    )


def _ascending(keys: NDArray[Any]) -> bool:
    return keys.dtype.kind in "iM" and bool((keys[1:] > keys[:-1]).all())


def one_each(
    table: Table, column: Column, keys: Keys, values: NDArray[np.float64], *, strict: bool = False
) -> pd.Series:
    """The known values by sorted key, one for each. If `strict`, equal values are one only where
    their rows are alike in every column.
    """
    if not table.layout.duplicates and isinstance(keys, np.ndarray) and _ascending(keys):
        known = ~np.isnan(values)
        return pd.Series(values[known], pd.Index(keys[known], name="key"), name="value")
    rows = pd.DataFrame({"key": keys, "value": values}).dropna()
    groups = rows.groupby("key")["value"]
    if table.layout.duplicates:
        return groups.agg(table.layout.duplicates)
    differing = rows["value"] != groups.transform("first")
    for other in table.others if strict and rows["key"].duplicated().any() else ():
        cells = pd.Series(other.cells, dtype=object)[rows.index]
        differing |= cells != cells.groupby(rows["key"]).transform("first")
    for row in rows.index[differing][:1]:
        raise _conflict(table, column, row, rows.index[rows["key"] == rows["key"][row]][0], values)
    if repeats := len(rows) - groups.ngroups:
        table.reading.notes.append(f"{repeats:,} repeated rows count once.")
    return groups.first()


def added_up(
    table: Table, column: Column, keys: Keys, values: NDArray[np.float64], *, strict: bool = False
) -> pd.Series:
    """As `one_each`, but rows for different ages, sexes or parts of the place are added.

    Where a key has a row for the whole beside those for the parts, that row is taken.
    """
    parts = [
        x
        for x in (*table.columns, *table.others)
        if x is not column and x.role in ("", "group") and is_group(x)
    ]
    codes, distinct = pd.factorize(pd.Series(list(keys), dtype=object))
    if not parts or len(distinct) == len(codes):
        return one_each(table, column, keys, values, strict=strict)
    rows = pd.DataFrame({n: list(map(text_of, part.cells)) for n, part in enumerate(parts)})
    keep = pd.Series(True, rows.index)
    for n in rows:
        whole = rows[n].map(
            {text: bool(set(fold(text).split()) & WORDS["whole"]) for text in set(rows[n])}
        )
        keep &= whole | ~(whole & keep).groupby(codes).transform("any")
    cells = rows.assign(key=codes).groupby(["key", *rows], sort=False).ngroup().to_numpy()
    dashes = np.array([cell == "-" for cell in column.cells])  # among parts, a dash is nobody
    each = one_each(
        table, column, cells, np.where(keep, np.where(dashes, 0, values), np.nan), strict=strict
    )
    key_of = pd.Series(codes[keep], cells[keep]).groupby(level=0).first()
    totals = each.reindex(key_of.index).groupby(key_of).agg(lambda x: x.sum(skipna=False))
    table.reading.notes.append(
        f"Rows for each {' and '.join(repr(x.title) for x in parts)} are added up."
    )
    sizes = key_of.value_counts()
    if short := int((sizes < sizes.max()).sum()):
        table.reading.notes.append(
            f"{short:,} dates have rows for only some parts; the rest count as 0."
        )
    if lacking := int(totals.isna().sum()):
        table.reading.notes.append(f"{lacking:,} dates that lack a part's count are left out.")
    totals = totals.dropna()
    return pd.Series(
        totals.to_numpy(), pd.Index(list(distinct[totals.index]), tupleize_cols=False)
    ).sort_index()
