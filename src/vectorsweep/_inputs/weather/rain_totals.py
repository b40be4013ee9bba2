"""Observed rain, summed over the spans that a reader checks it by."""

from typing import NamedTuple

import numpy as np
import pandas as pd


class _Totals(NamedTuple):
    first_rows: np.ndarray
    rows: np.ndarray
    rain: np.ndarray
    days: np.ndarray


def _totals(observed: pd.DataFrame, unit: str) -> _Totals:
    spans, rain = observed["date"].to_numpy().astype(f"datetime64[{unit}]"), observed["rain_mm"]
    _, firsts, span, rows = np.unique(
        spans, return_index=True, return_inverse=True, return_counts=True
    )
    days = observed["days"].to_numpy() * ~np.isnan(rain.to_numpy())
    return _Totals(firsts, rows, *(np.bincount(span, np.nan_to_num(x)) for x in (rain, days)))


def yearly_rain(observed: pd.DataFrame) -> pd.DataFrame:
    """`year`, `rain_mm`, and the `days` that have data."""
    firsts, _, rain, days = _totals(observed, "Y")
    years, known = observed["date"].dt.year.to_numpy()[firsts], days > 0
    return pd.DataFrame(
        {"year": years[known], "rain_mm": rain[known], "days": days[known].astype(int)}
    )


def monthly_rain(observed: pd.DataFrame) -> pd.Series:
    """In mm per 30 days, on the row in the middle of each calendar month; NaN on the others."""
    (firsts, rows, rain, days), found = _totals(observed, "M"), np.full(len(observed), np.nan)
    found[firsts + rows // 2] = 30 * rain / np.where(days > 0, days, np.nan)
    return pd.Series(found, observed.index)
