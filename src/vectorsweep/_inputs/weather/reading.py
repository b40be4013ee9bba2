"""Weather tables as daily values, monthly values or normals, in °C and millimetres."""

from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vectorsweep._errors import InputError, suggest
from vectorsweep._inputs.tables.archives import File
from vectorsweep._inputs.tables.locating import pick_place
from vectorsweep._inputs.tables.reading import Reading
from vectorsweep._inputs.tables.shapes import down, side_by_side
from vectorsweep._inputs.tables.table import Table, read_tables
from vectorsweep._inputs.weather import series
from vectorsweep._inputs.weather.columns import WEATHER, quantity
from vectorsweep._inputs.weather.series import Values
from vectorsweep._study.sources import Climate


@dataclass(frozen=True)
class Weather:
    name: str
    step: str
    """day, month or normal."""
    dates: NDArray[np.datetime64]
    """Every day, or every month, from the table's first to its last."""
    temperature: Values
    rain: Values
    """The total in each day or month. Both series are NaN where missing."""
    warnings: list[str]
    readings: list[Reading] = field(default_factory=list)


def _merged(name: str, parts: dict[str, pd.Series], climate: Climate, unit: str) -> pd.Series:
    """Files may overlap where they agree."""
    groups = pd.concat(parts.values()).groupby(level=0)
    if not climate.duplicates and (clash := groups.max() - groups.min() > 1e-6).any():
        time = int(clash.idxmax())
        sides = " and ".join(
            f"{x[time]:g} in {file}" for file, x in parts.items() if time in x.index
        )
        raise InputError(
            f"The {name} on {np.int64(time).astype(f'datetime64[{unit}]')} is {sides}. Remove one, "
            "or set `climate.duplicates` to first, last or mean."
        )
    return groups.agg(climate.duplicates or "first")


def _summarise(reading: Reading, found: dict[str, pd.Series], step: str) -> None:
    unit, frame = "M" if step in ("month", "normal") else "D", pd.DataFrame(found)
    if frame.empty:
        return
    stamps = frame.index.to_numpy().astype(f"datetime64[{unit}]")
    reading.period = (
        "normals for twelve months"
        if step == "normal"
        else f"{stamps.min()} to {stamps.max()}, by {step}"
    )
    years, columns = stamps.astype("datetime64[Y]"), {k: frame[k].to_numpy() for k in frame}
    for year in np.unique(years):
        rows = {key: x[(years == year) & ~np.isnan(x)] for key, x in columns.items()}
        count, said = {key: len(x) for key, x in rows.items()}, []
        if count.get("rain"):
            steps = "months" if unit == "M" else "days"
            said.append(f"{rows['rain'].sum():,.0f} mm in {count['rain']} {steps}")
        if count.get("temperature"):
            said.append(f"{rows['temperature'].mean():.1f} °C")
        reading.years["each year" if step == "normal" else str(year)] = ", ".join(said)


def _usual_way_up(table: Table) -> Table:
    if any(column.role.startswith("across ") for column in table.columns):
        if not table.has("label") and table.has("month"):  # the corner may be headed "month"
            table = replace(
                table,
                columns=[
                    replace(x, role="label") if x.role == "month" else x for x in table.columns
                ],
            )
        table = down(table, "value")
        table.column("label")
    return table


def read_weather(files: Path | list[File], climate: Climate, name: str | None = None) -> Weather:
    """Files may each hold some of the dates, or one of the quantities."""
    files = [File(files, name or str(files))] if isinstance(files, Path) else files
    parts: dict[str, dict[str, pd.Series]] = {"temperature": {}, "rain": {}}
    steps, warnings, readings, stamps = {}, list[str](), [], []
    for whole in read_tables(files, "climate", climate, WEATHER):
        table = side_by_side(pick_place(_usual_way_up(whole), climate, adding=False)[0], quantity)
        when = series.timing(table)
        found = {
            "temperature": series.temperature(table, when, warnings),
            "rain": series.rain(table, when),
        }
        known = {key: x for key, x in found.items() if x is not None}
        for key, values in known.items():
            parts[key][table.name] = values
        if when.step == "week":
            warnings.append(f"{table.name} is weekly, so each day has its week's mean weather.")
        steps[table.name] = "day" if when.step == "week" else when.step
        stamps += [when.dates.days.min(), when.dates.days.max()]
        table.reading.used = len(table.lines)
        _summarise(table.reading, known, when.step)
        readings.append(table.reading)
    name = (
        " with ".join(file.name for file in files)
        if len(files) < 3
        else f"{files[0].name} with {len(files) - 1} more files"
    )
    if len(set(steps.values())) > 1:
        kinds = ", ".join(f"{file} by {step}" for file, step in steps.items())
        raise InputError(f"The weather is in {kinds}. Use files that are all daily or all monthly.")
    for key in (key for key, each in parts.items() if not each):
        wanted = (climate.columns or {}).get(key)
        if wanted:
            advice = suggest(wanted, [x.title for x in (*whole.columns, *whole.others)])
            raise InputError(
                f"{name} has no column {wanted!r} for `climate.columns.{key}`. {advice}"
            )
        raise InputError(
            f"{name} has no column for {key}. Name it with `climate.columns.{key}`, or list the "
            "file that has it too under `climate.path`."
        )
    step = steps[table.name]
    unit = "D" if step == "day" else "M"
    merged = [_merged(key, each, climate, unit) for key, each in parts.items()]
    times = [
        *np.array(stamps).astype(f"datetime64[{unit}]").astype(np.int64),
        *(x.index.max() for x in merged if len(x)),
    ]
    span = np.arange(min(times), max(times) + 1).astype(f"datetime64[{unit}]")
    span = np.datetime64("2001-01") + np.arange(12) if step == "normal" else span
    temperature, rain = (x.reindex(span.astype(np.int64)).to_numpy(float) for x in merged)
    if step == "normal" and (absent := np.isnan(temperature + rain)).any():
        raise InputError(
            f"{name} has months but no years, so it is read as normals, which need "
            f"temperature and rain for all twelve. Month {absent.argmax() + 1} lacks one."
        )
    return Weather(name, step, span, temperature, rain, warnings, readings)
