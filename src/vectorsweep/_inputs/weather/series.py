"""One table's temperatures and rain, by day or by month, in °C and millimetres."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vectorsweep._errors import InputError
from vectorsweep._inputs.tables.dates import Dates, read_dates
from vectorsweep._inputs.tables.duplicates import one_each
from vectorsweep._inputs.tables.periods import SPAN_ROLES, periods
from vectorsweep._inputs.tables.table import Column, Table
from vectorsweep._inputs.weather import running, units
from vectorsweep._inputs.weather.columns import rain_column

Values = NDArray[np.float64]
_SENTINELS = (
    *(-99, -99.9, -99.99, -999, -999.9, -999.99, -9999, -9999.9, -9999.99, -99999),
    *(99.99, 999.9, 999.99, 9999, 9999.9, 9999.99, 99999),
)
_EXTREMES = ("temperature_max", "temperature_min")
_LONGEST_SPAN = 16


def month_lengths(months: NDArray[np.datetime64]) -> Values:
    return ((months + 1).astype("datetime64[D]") - months.astype("datetime64[D]")).astype(float)


@dataclass(frozen=True)
class Timing:
    dates: Dates
    step: str
    """day, week (or any span of a few days), month or normal."""
    lengths: pd.Series | None = None
    """Of each week, by its first day."""


def timing(table: Table) -> Timing:
    if any(map(table.has, SPAN_ROLES)) and not (
        table.has("date") or table.has("day") or table.has("day_of_year")
    ):
        first, last = periods(table, None)
        dates, lengths = Dates(first, "day", [""] * len(first)), (last - first).astype(int) + 1
    else:
        dates, lengths = read_dates(table), None
    if dates.precision in ("month", "normal"):
        return Timing(dates, dates.precision)
    spacing = np.diff(np.unique(dates.days)).astype(int)
    if lengths is None and len(spacing) and spacing.min() == 7 and not (spacing % 7).any():
        lengths = np.full(len(dates.days), 7)
        table.reading.notes.append("Each date is taken as the first day of its week.")
    if lengths is not None and 1 < lengths.max() <= _LONGEST_SPAN and lengths.min() > 0:
        return Timing(
            dates, "week", pd.Series(lengths, dates.days.astype(np.int64)).groupby(level=0).max()
        )
    if dates.precision == "day" and (not len(spacing) or (spacing == 1).mean() > 1 / 3):
        return Timing(dates, "day")
    if len(spacing) and spacing.min() >= 28 and np.median(spacing) <= 31:
        return Timing(dates, "month")
    apart = f"about {np.median(spacing):.0f} days apart" if len(spacing) else "whole years"
    raise InputError(
        f"{table.name}: its dates are {apart}, and weather must be hourly, daily, weekly or "
        f"monthly. Check {table.key('columns.date')} and {table.key('date_order')}."
    )


def _within(
    table: Table, column: Column, values: Values, low: float, high: float, unit: str
) -> None:
    if (outside := (values < low) | (values > high)).any():
        row = int(outside.argmax())
        raise table.fault(
            row,
            column,
            f"{column.cells[row]} is outside {low:g} to {high:g} {unit}. Correct it, list it in "
            f"{table.key('missing')}, or check {table.key('units')}.",
        )


def _celsius(table: Table, column: Column) -> Values:
    unit = units.temperature_unit(table, column)
    suffix = "°C" if unit in (None, "celsius") else ""
    values = table.numbers(column, sentinels=_SENTINELS, unit=suffix)
    if unit is None:
        units.check_temperatures(table, column, values[~np.isnan(values)])
    zero, degree = {"kelvin": (273.15, 1), "fahrenheit": (32, 1.8), "tenths": (0, 10)}.get(
        unit or "", (0, 1)
    )
    _within(table, column, values := (values - zero) / degree, -80, 60, "°C")
    said = (
        "tenths of a degree" if unit == "tenths" else unit.title() if unit else "Celsius (assumed)"
    )
    table.reading.columns[column.title] = f"{column.role.replace('_', ' ')} in {said}"
    return values


def _by_interval(
    table: Table, column: Column, when: Timing, values: Values
) -> tuple[pd.Series, pd.Series, int]:
    """The mean of each day's or month's readings, their number, and the number in a full day."""
    dates, step = when.dates, when.step
    days = dates.days if step in ("day", "week") else dates.days.astype("datetime64[M]")
    clock, times = pd.factorize(np.array(dates.clock if step == "day" else [""] * len(days)))
    keys = days.astype(np.int64) * len(times) + clock
    rows_a_day = np.unique(np.unique(keys) // len(times), return_counts=True)[1]
    full = int(np.quantile(rows_a_day, 0.9, method="higher")) if np.median(rows_a_day) > 1 else 1
    readings = one_each(table, column, keys if full > 1 else keys - clock, values)
    groups = readings.groupby(readings.index // len(times))
    counts = groups.size()
    if counts.empty:
        raise InputError(
            f"{table.name}, column {column.title!r}: every value is missing. "
            f"Choose another column with {table.key('columns')}."
        )
    # Where thermometers are read several times a day, the gauge may be read only once.
    return groups.mean(), counts, full if counts.max() > 1 else 1


def _each_day(series: pd.Series, when: Timing, *, shared: bool) -> pd.Series:
    """Each day of a week has the week's mean, or its share of the total."""
    if when.lengths is None:
        return series
    lengths = when.lengths[series.index].to_numpy()
    days = np.repeat(series.index, lengths) + np.concatenate([np.arange(n) for n in lengths])
    return (
        pd.Series(np.repeat(series.to_numpy() / (lengths if shared else 1), lengths), days)
        .groupby(level=0)
        .mean()
    )


def temperature(table: Table, when: Timing, warnings: list[str]) -> pd.Series | None:
    def read(role: str) -> pd.Series:
        column = table.column(role)
        means, counts, full = _by_interval(table, column, when, _celsius(table, column))
        return _each_day(means[counts >= 0.75 * full], when, shared=False)

    if not any(map(table.has, ("temperature", *_EXTREMES))):
        return None
    named = set(table.layout.columns or ())
    has_mean = table.has("temperature") and ("temperature" in named or not named >= set(_EXTREMES))
    if not table.has(*_EXTREMES) or (
        has_mean and not np.isnan(_celsius(table, table.column("temperature"))).all()
    ):
        return read("temperature")
    high, low = map(read, _EXTREMES)
    if len(high) > 12 and high.nunique() == low.nunique() == 1:
        raise InputError(
            f"{table.name} has no mean temperature, and its maximum and minimum never change. "
            f"Name a column of real values with {table.key('columns.temperature')}."
        )
    warnings.append(
        f"{table.name} has no mean temperature, so the midpoint of maximum and minimum is used."
    )
    return ((high + low) / 2).dropna()


def rain(table: Table, when: Timing) -> pd.Series | None:
    monthly = when.step in ("month", "normal")
    if not (table.has("rain") or (when.step != "day" and table.has("rain_mean"))):
        return None
    column = rain_column(table, monthly=when.step != "day")
    scales = (
        units.temperature_unit(table, x) for x in table.columns if x.role.startswith("temperature")
    )
    scale = next(scales, None)
    unit = units.rain_unit(table, column, "month" if monthly else when.step, scale)
    depth, _, per = (unit or "mm").partition("/")
    traces = replace(
        column, cells=[0.0 if cell in ("T", "Tr", "trace") else cell for cell in column.cells]
    )
    values = table.numbers(traces, sentinels=_SENTINELS, unit=depth) * units.MILLIMETRES[depth]
    values[(values < 0) & (values > -0.01)] = 0  # Reanalyses leave round-off below zero.
    _within(table, column, values, 0, 2000 if when.step == "day" else 10_000, "mm")
    table.reading.columns[column.title] = (
        f"rain in {(unit or 'mm (assumed)').replace('tenths', 'tenths of a mm')}"
    )
    means, counts, full = _by_interval(table, column, when, values)
    totals = means * units.PER_DAY[per] if per else means * counts
    if per and monthly:
        totals *= month_lengths(means.index.to_numpy().astype("datetime64[M]"))
    totals = totals[counts >= full]
    if (
        when.step == "day"
        and not per
        and (found := running.daily_totals(table, column, when.dates, values)) is not None
    ):
        totals = found
    if unit is None:
        days = 30 if monthly else 7 if when.step == "week" else 1
        units.check_rain(table, column, totals, days, scale)
    return _each_day(totals, when, shared=not per)
