"""The population between its counts."""

import calendar
import datetime as dt
import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from vectorsweep._errors import InputError
from vectorsweep._inputs.drivers.series import Series
from vectorsweep._inputs.population import GAIN, LOSS, SIZE
from vectorsweep._study.sources import Population


@dataclass(frozen=True)
class People:
    at_start: int
    by_year: pd.DataFrame
    warnings: list[str]


def _at(year: float, counts: dict[int, float], source: Population) -> int:
    years = sorted(counts)
    people = float(np.interp(year, years, [counts[each] for each in years]))
    if source.extrapolate == "linear" and not years[0] <= year <= years[-1]:
        a, b = years[:2] if year < years[0] else years[-2:]
        people = counts[a] + (counts[b] - counts[a]) * (year - a) / (b - a)
    return max(0, math.floor(people * source.share + 0.5))


def _in_years(day: dt.date) -> float:
    return day.year + (day.timetuple().tm_yday - 1) / (365 + calendar.isleap(day.year))


def interpolate(
    counts: dict[int, float], source: Population, name: str, start: dt.date, end: dt.date
) -> People:
    """Linear between counts dated 1 January, times the share, in whole people."""
    first, last = min(counts), max(counts)
    span = f"1 January {first}" + (f" to 1 January {last}" if last > first else " only")
    when = _in_years(start)
    if not source.extrapolate and not first <= when <= last:
        raise InputError(
            f"{name} gives the population for {span}, but the study starts on {start}. Add a "
            "count, or set `population.extrapolate` to linear or constant."
        )
    if source.extrapolate == "linear" and first == last:
        raise InputError(
            f"{name} has one count, and a line needs two. Set `population.extrapolate: constant`."
        )
    if (at_start := _at(when, counts, source)) < 1:
        raise InputError(
            f"{name} leaves nobody in the {source.zone} population on {start}. Check "
            "`population.zone`, `population.share` and `population.extrapolate`."
        )
    years = list(range(start.year, (end - dt.timedelta(1)).year + 2))
    warnings = []
    if not source.extrapolate:
        years = [year for year in years if year <= last]
    elif years[0] < first or years[-1] > last:
        warnings.append(
            f"{name} gives the population for {span}; beyond that it is extrapolated "
            f"({source.extrapolate})."
        )
    by_year = pd.DataFrame(
        {
            "year": years,
            "population": [_at(year, counts, source) for year in years],
            "interpolated": [year not in counts for year in years],
        }
    )
    return People(at_start, by_year, warnings)


def course(
    counts: dict[int, float], source: Population, name: str, start: dt.date, end: dt.date
) -> dict[str, Series]:
    """The drivers by which a model follows the counts."""
    if not source.extrapolate and (end - dt.timedelta(1)) > dt.date(max(counts), 1, 1):
        raise InputError(
            f"{name} gives the population up to 1 January {max(counts)}, but the study follows it "
            f"to {end}. Add a count, or set `population.extrapolate` to linear or constant."
        )
    years = range(start.year + 1, (end - dt.timedelta(1)).year + 2)
    days = np.array([0, *((dt.date(year, 1, 1) - start).days for year in years)])
    people = np.array([_at(year, counts, source) for year in (_in_years(start), *years)], float)
    if people.min() < 1:
        raise InputError(
            f"{name} leaves nobody in the population by {years[int(np.argmax(people < 1)) - 1]}. "
            "Set `population.extrapolate: constant`, or choose fewer `days`."
        )
    size = people / people[0]
    change = np.append(np.diff(size) / np.diff(days), 0)
    return {
        SIZE: Series(days, size, linear=True),
        GAIN: Series(days, np.maximum(change, 0)),
        LOSS: Series(days, np.maximum(-change, 0)),
    }
