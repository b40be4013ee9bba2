"""The units of weather: from the study, the header, the lines above it, or the source's layout.

Values that are implausible without any of those are refused, never guessed at.
"""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from vectorsweep._errors import InputError
from vectorsweep._inputs.tables.header import text_of
from vectorsweep._inputs.tables.table import Column, Table
from vectorsweep._inputs.tables.words import LAYOUTS, UNITS, Layout, squeezed, words
from vectorsweep._inputs.weather.columns import quantity

MILLIMETRES = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "inches": 25.4, "tenths": 0.1}
PER_DAY = {"day": 1, "hour": 24, "s": 86400}
_TENTH = re.compile(r"\b(0 1|1 10|x ?10)\b")


def _clauses(line: str) -> Iterator[tuple[str, ...]]:
    """The words of a line, cut at punctuation and wherever it turns to another quantity."""
    line = re.sub(r"(?i)^[#\s]*(units?|unidades?|unit[eé]s?)\s*[:=]", "", line)
    for clause in re.split(r"[;,]| and | e | y | et ", line):
        said, start, topic = words(clause), 0, ""
        for n, word in enumerate(said):
            if about := (quantity(word) or "").partition("_")[0] * (len(word) > 2):
                if topic not in ("", about):
                    yield said[start:n]
                    start = n
                topic = about
        yield said[start:]


def _described(table: Table, column: Column) -> list[str]:
    """The header, and then what the lines above the table say of that column or its quantity."""
    found, own = [" ".join(words(column.title))], words(re.sub(r"[(\[].*", "", column.title))
    for line in table.preamble:
        if match := re.match(rf"{re.escape(column.title)} .*(\([^()]*\))\s*$", line):
            found.append(" ".join(words(match[1])))
            continue
        for said in _clauses(line):
            about = quantity(" ".join(said[:2])) or ""
            if said[: len(own)] == own or (
                about and about.partition("_")[0] == column.role.partition("_")[0]
            ):
                found.append(
                    " ".join(
                        word for n, word in enumerate(said) if word != "in" or n == len(said) - 1
                    )
                )
    return found


def _layout(table: Table, temperature: str | None) -> Layout | None:
    titles = {squeezed(column.title) for column in (*table.columns, *table.others)}
    measured = [x for x in table.columns if x.role.startswith(("rain", "temperature"))]
    for layout in LAYOUTS:
        if (
            titles >= set(layout.headers)
            and layout.given in (None, temperature)
            and (layout.rain or layout.temperature)
        ):
            cells = (text_of(cell) for column in measured for cell in set(column.cells))
            if not (layout.whole and any("." in cell for cell in cells)):
                return layout
    return None


def _from_layout(table: Table, kind: str, temperature: str | None) -> str | None:
    layout = _layout(table, temperature)
    if layout and (unit := getattr(layout, kind)):
        table.reading.notes.append(f"Units that it does not state are those of {layout.name}.")
        return str(unit)
    return None


def temperature_unit(table: Table, column: Column) -> str | None:
    if table.layout.units and table.layout.units.temperature:
        return table.layout.units.temperature
    for text in _described(table, column):
        said = set(text.split())
        found = [unit for unit, names in UNITS["temperature"].items() if said & names]
        if _TENTH.search(text) or "tenths" in found:
            return None if {"kelvin", "fahrenheit"} & set(found) else "tenths"
        if found:
            return found[0]
    return _from_layout(table, "temperature", None)


def _stated_rain(text: str) -> str | None:
    said = text.split()
    depths = [
        (unit, n)
        for unit, names in UNITS["depth"].items()
        for n, word in enumerate(said)
        if word in names
    ]
    depths = [(unit, n) for unit, n in depths if said[n] != "in" or len(depths) == 1]
    if not depths:
        return None
    (unit, _), after = depths[0], said[min(n for _, n in depths) + 1 :]
    if unit == "tenths" or _TENTH.search(text):
        if {"inches", "cm", "m"} & {other for other, _ in depths}:
            return "unknown"
        unit = "tenths"
    after = [
        word for word in after if word not in ("per", "por", "par", "m", "m2", "2", "of", "mm")
    ]
    rate = next((per for per, names in UNITS["per"].items() if after and after[0] in names), None)
    return f"{unit}/{rate}" if rate else unit


def rain_unit(table: Table, column: Column, step: str, temperature: str | None) -> str | None:
    """Such as `mm` or `inches/day`. `temperature` is the unit of the same table's temperatures."""
    if table.layout.units and table.layout.units.rain:
        return table.layout.units.rain
    described = _described(table, column)
    unit = next(filter(None, map(_stated_rain, described)), None)
    longer = (
        r"\b(\d+ ?d|month|monthly|mes|mensal" + ("" if step == "week" else "|week|weekly") + r")\b"
    )
    if unit == "unknown" or (step != "month" and re.search(longer, described[0])):
        raise InputError(
            f"{table.name}, column {column.title!r}: this does not look like the plain depth of "
            f"rain in each row's interval. Convert it, and then state {table.key('units.rain')}."
        )
    if described[0] in ("prectotcorr", "prectot") and not unit and not table.has("hour"):
        return "mm/day"
    if described[0] == "tp m" and step == "month":  # ERA5's monthly means are of daily totals
        return "m/day"
    return unit or _from_layout(table, "rain", temperature)


def check_temperatures(table: Table, column: Column, known: np.ndarray) -> None:
    """Of a column with no unit."""
    if len(known) and (warm := np.quantile(known, 0.75, method="lower")) > 48:
        likely = "kelvin" if 225 < warm < 325 else "fahrenheit" if warm < 125 else "tenths"
        tenths = likely != "tenths" and not (known % 1).any()
        raise InputError(
            f"{table.name}, column {column.title!r}: values such as {warm:g} look like "
            f"{likely.title()}{', or tenths of a degree' * tenths}. If they are, set "
            f"{table.key('units.temperature')} to {likely}{' or tenths' * tenths}."
        )


def check_rain(
    table: Table, column: Column, totals: pd.Series, days: int, scale: str | None
) -> None:
    """Of a column with no unit, whose totals are each over so many days.

    `scale` is the unit of the temperatures beside it.
    """
    most, wet, many = totals.max(), totals[totals > 0], len(totals) * days > 150
    hundredths = (np.abs(wet * 10 - (wet * 10).round()) > 1e-6).mean() > 0.5
    looks = None
    if len(wet) >= 3 and most < (0.5 if days < 28 else 1.5):
        looks = "metres", "m"
    elif len(wet) >= 3 and days >= 28 and (most < 20 or (most < 40 and totals.min() > 0.1 * most)):
        looks = "a daily rate", "mm/day"
    elif (
        many and days < 28 and hundredths and most < 6 * days**0.5 and len(wet) > 0.15 * len(totals)
    ):
        looks = "inches", "inches"
    elif scale == "fahrenheit" and most < 20 * days**0.5:
        looks = "inches, beside Fahrenheit", "inches"
    elif scale == "tenths" and not (totals % 1).any():
        looks = "tenths, like the temperatures", "tenths"
    if looks:
        raise InputError(
            f"{table.name}, column {column.title!r}: the most rain is {most:g}, which looks like "
            f"{looks[0]}. Set {table.key('units.rain')} to {looks[1]}, or to mm if it is in mm."
        )
    if days == 1 and len(totals) > 30 and totals.median() > 50:
        raise InputError(
            f"{table.name}, column {column.title!r}: {totals.median():g} on a typical day looks "
            f"like a month's rain. Give each day's own, or set "
            f"{table.key('units.rain')} to mm or tenths."
        )
    if many and not (totals % 1).any() and (yearly := 365 * totals.mean() / days) > 7500:
        raise InputError(
            f"{table.name}, column {column.title!r}: {yearly:,.0f} a year looks like tenths of a "
            f"millimetre. Set {table.key('units.rain')} to tenths, or to mm if it is that wet."
        )
