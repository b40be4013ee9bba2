"""Observed rain, summed over the spans that a reader checks it by."""

import pandas as pd


def _totals(observed: pd.DataFrame, by: pd.Series) -> pd.DataFrame:
    known = observed["rain_mm"].notna()
    return observed[known].groupby(by[known])[["rain_mm", "days"]].sum()


def yearly_rain(observed: pd.DataFrame) -> pd.DataFrame:
    """`year`, `rain_mm`, and the `days` that have data."""
    return _totals(observed, observed["date"].dt.year.rename("year")).reset_index()


def monthly_rain(observed: pd.DataFrame) -> pd.Series:
    """In mm per 30 days, on the row in the middle of each calendar month; NaN on the others."""
    months = observed["date"].dt.to_period("M")
    totals = _totals(observed, months)
    in_month = observed.groupby(months)["days"]
    middle = in_month.cumcount() == in_month.transform("size") // 2
    return months.map(30 * totals["rain_mm"] / totals["days"]).astype(float).where(middle)
