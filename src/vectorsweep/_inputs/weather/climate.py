"""From the weather on record to the climate that the model sees on each day of a study."""

import datetime as dt
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from vectorsweep._errors import InputError
from vectorsweep._inputs.forcing import Forcing
from vectorsweep._inputs.weather.monthly import daily_polynomials
from vectorsweep._inputs.weather.reading import Weather
from vectorsweep._inputs.weather.series import Values, month_lengths

RAIN_WINDOW = 30
LEAP_CYCLE = 1461
_MARGIN = 36
"""Months after which the end of a monthly spline has no effect, to round-off."""


@dataclass(frozen=True)
class Tabulated:
    forcing: Forcing
    filled: pd.DataFrame
    warnings: list[str]


def _repeated(weather: Weather, first: np.datetime64, last: np.datetime64) -> Weather:
    """Normals, as a monthly series that holds two days."""
    months = np.arange(first.astype("datetime64[M]"), last.astype("datetime64[M]") + 1)
    which = months.astype(int) % 12
    return Weather(
        weather.name, "month", months, weather.temperature[which], weather.rain[which], []
    )


def observed(weather: Weather, start: dt.date, end: dt.date) -> pd.DataFrame:
    """The data for each day or month that overlaps a period, NaN where there are none."""
    first, last = np.datetime64(start), np.datetime64(end)
    if weather.step == "normal":
        weather = _repeated(weather, first, last)
    unit = weather.dates.dtype
    dates = np.arange(first.astype(unit), last.astype(unit) + 1)
    values = pd.DataFrame({"temperature": weather.temperature, "rain_mm": weather.rain})
    frame = values.reindex((dates - weather.dates[0]).astype(int)).reset_index(drop=True)
    frame.insert(0, "date", dates.astype("datetime64[s]"))
    frame.insert(1, "days", 1 if weather.step == "day" else month_lengths(dates).astype(int))
    return frame


def _check_cover(weather: Weather, start: dt.date, days: int) -> int:
    """The days of the record before the study's start. Only its closing instant may be lacking."""
    first = weather.dates[0].astype("datetime64[D]")
    after = (weather.dates[-1] + 1).astype("datetime64[D]")
    begin = np.datetime64(start)
    if begin < first or begin + days > after:
        fitting = begin if first <= begin < after else first
        raise InputError(
            f"{weather.name} covers {first} to {after - 1}, but the study runs from {start} to "
            f"{begin + days}. Use a longer record, or set `start: {fitting}` and `days` to at "
            f"most {(after - fitting).astype(int)}."
        )
    return int((begin - first).astype(int))


def _check_gaps(weather: Weather, first: int, last: int, max_gap: int) -> list[str]:
    """Refuse long gaps that touch the entries `first` to `last`, and describe the short ones."""
    warnings = []
    unit, length = ("day", 1) if weather.step == "day" else ("month", 30)
    for quantity, values in (("temperature", weather.temperature), ("rain", weather.rain)):
        missing = np.isnan(values)
        if missing.all():
            raise InputError(f"{weather.name} has no whole {unit} of {quantity}. Use another file.")
        edges = np.flatnonzero(np.diff(np.pad(missing, 1))).reshape(-1, 2)
        gaps = [(begin, end) for begin, end in edges if end > first and begin <= last]
        if not gaps:
            continue
        begin, end = max(gaps, key=lambda gap: gap[1] - gap[0])
        longest = f"{weather.dates[begin]} to {weather.dates[end - 1]}"
        if (size := (end - begin) * length) > max_gap:
            raise InputError(
                f"{weather.name} has no {quantity} from {longest}, and gaps of over {max_gap} days "
                f"are not filled. Choose another period, or set `climate.max_gap: {size}`."
            )
        count = missing[first : last + 1].sum()
        warnings.append(
            f"{weather.name} lacks {quantity} for {count} {unit}{'s' * int(count > 1)} of the "
            f"study, filled in from the {unit}s nearby; the longest gap is {longest}."
        )
    return warnings


def check_rain(weather: Weather, start: dt.date, end: dt.date) -> None:
    """A gauge that shows nothing for a year of the study was most likely not read."""
    known = ~np.isnan(weather.rain)
    dates, dry = weather.dates[known], weather.rain[known] == 0
    for first, stop in np.flatnonzero(np.diff(np.pad(dry, 1))).reshape(-1, 2):
        begins, ends = dates[first], dates[stop - 1]
        during = weather.step == "normal" or (
            begins <= np.datetime64(end) and ends >= np.datetime64(start)
        )
        if during and stop - first >= (365 if weather.step == "day" else 12):
            raise InputError(
                f"{weather.name} has no rain at all from {begins} to {ends}, as if it were not "
                "measured. Use another column or file or, if it is that dry, set "
                "`climate.dry: true`."
            )


def _interpolated(values: Values) -> Values:
    known = np.flatnonzero(~np.isnan(values))
    return np.interp(np.arange(len(values)), known, values[known])


def _flags(temperature: NDArray[np.bool_], rain: NDArray[np.bool_]) -> pd.DataFrame:
    return pd.DataFrame({"temperature_filled": temperature, "rainfall_filled": rain})


def _daily(weather: Weather, start: dt.date, days: int, max_gap: int) -> Tabulated:
    first = _check_cover(weather, start, days)
    warnings = _check_gaps(weather, first, first + days, max_gap)
    if first < RAIN_WINDOW - 1:
        warnings.append(
            f"{weather.name} begins on {weather.dates[0]}, so the rain of the study's first "
            f"{min(RAIN_WINDOW - 1 - first, days + 1)} days is a mean of fewer than 30 days."
        )
    if first + days == len(weather.dates):
        warnings.append(
            f"{weather.name} ends on {weather.dates[-1]}; its last values are held for one day."
        )
    temperature, rain = np.append(weather.temperature, np.nan), np.append(weather.rain, np.nan)
    padded = np.pad(weather.rain, (RAIN_WINDOW - 1, 0), constant_values=np.nan)
    windows = sliding_window_view(padded, RAIN_WINDOW)
    known = (~np.isnan(windows)).sum(axis=1)
    rainfall = RAIN_WINDOW * np.nansum(windows, axis=1) / np.where(known, known, np.nan)
    period = slice(first, first + days + 1)

    def lines(values: Values) -> Values:
        points = _interpolated(values)[period]
        return np.stack([points, np.diff(points, append=points[-1])], axis=1)

    forcing = Forcing(lines(temperature), lines(np.append(rainfall, np.nan)), False, days)
    return Tabulated(
        forcing, _flags(np.isnan(temperature[period]), np.isnan(rain[period])), warnings
    )


def _monthly(weather: Weather, start: dt.date, days: int, period: int, max_gap: int) -> Tabulated:
    rows = max(days, period)
    first = _check_cover(weather, start, rows)
    lengths = month_lengths(weather.dates)
    month = np.append(np.repeat(np.arange(len(lengths)), lengths.astype(int)), len(lengths) - 1)
    month = month[first : first + days + 1]
    warnings = _check_gaps(weather, month[0], month[-1], max_gap)
    temperature, rainfall = (
        daily_polynomials(_interpolated(values), lengths, nonnegative=rain)[first:][: rows + 1]
        for values, rain in ((weather.temperature, False), (weather.rain, True))
    )
    flags = _flags(np.isnan(weather.temperature)[month], np.isnan(weather.rain)[month])
    return Tabulated(Forcing(temperature, rainfall, True, period), flags, warnings)


def tabulate(weather: Weather, start: dt.date, days: int, max_gap: int) -> Tabulated:
    if weather.step == "day":
        return _daily(weather, start, days, max_gap)
    if weather.step == "month":
        return _monthly(weather, start, days, days, max_gap)
    begin, margin = np.datetime64(start), 31 * _MARGIN
    series = _repeated(weather, begin - margin, begin + max(days, LEAP_CYCLE) + margin)
    return _monthly(series, start, days, LEAP_CYCLE, max_gap)
