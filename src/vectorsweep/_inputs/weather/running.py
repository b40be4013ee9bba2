"""Rain that is written as a running total, as in ERA5-Land and on many loggers."""

import re

import numpy as np
import pandas as pd

from vectorsweep._errors import InputError
from vectorsweep._inputs.tables.dates import Dates
from vectorsweep._inputs.tables.table import Column, Table

_ROUNDING, _WET = 0.01, 0.1
"""In mm."""


def _minutes(clock: str) -> float:
    found = re.search(r"(\d\d?):?(\d\d)?", clock) if not clock.startswith((".", ",")) else None
    return 60 * int(found[1]) + int(found[2] or 0) if found else np.nan


def daily_totals(table: Table, column: Column, dates: Dates, mm: np.ndarray) -> pd.Series | None:
    """By day since 1970, if the readings only ever rise through each day; otherwise None."""
    minutes = pd.Series(dates.clock).map({x: _minutes(x) for x in set(dates.clock)}).fillna(0)
    times = dates.days.astype(np.int64) * 1440 + minutes.to_numpy(np.int64)
    series = pd.Series(mm, times).dropna().groupby(level=0).first()
    steps = series.diff().dropna()
    if (
        len(steps) > 60
        and (steps > _WET).sum() > 10
        and (steps < -_ROUNDING).mean() < 0.02
        and (series > 0).mean() > 0.8
        and series.max() > 20 * steps.clip(0).mean()
        and np.median(np.diff(series.index)) >= 1440
    ):
        raise InputError(
            f"{table.name}, column {column.title!r}: the rain only ever rises, like a running "
            "total. Give each row's own rain."
        )
    # Midnight's reading closes the day before in ERA5-Land; on a logger it opens its own.
    for closing in (1, 0):
        days = series.groupby((series.index - closing) // 1440)
        wet = (days.max() > _WET) & (days.size() > 3)
        falls = days.diff().groupby((series.index - closing) // 1440).min() < -_ROUNDING
        varies = (days.max() - days.min())[wet] > _WET
        if varies.sum() >= 3 and falls[wet].mean() < 0.05:
            last = (
                pd.Series(series.index, series.index)
                .groupby((series.index - closing) // 1440)
                .max()
                % 1440
            )
            table.reading.notes.append("Its rain is a running total, so each day's last is taken.")
            return days.last()[last == 0 if closing else last >= last.median()]
    return None
