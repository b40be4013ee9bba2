"""Population counts from tables of any usual shape."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from vectorsweep._errors import InputError
from vectorsweep._inputs.tables.archives import File
from vectorsweep._inputs.tables.dates import column_dates, date_role, whole_numbers
from vectorsweep._inputs.tables.duplicates import added_up
from vectorsweep._inputs.tables.header import Vocabulary
from vectorsweep._inputs.tables.locating import pick_place
from vectorsweep._inputs.tables.places import PLACE_ROLES, ZONES, pick, place_role
from vectorsweep._inputs.tables.reading import Reading
from vectorsweep._inputs.tables.shapes import YEAR
from vectorsweep._inputs.tables.table import Column, Table, read_tables
from vectorsweep._inputs.tables.words import LAYOUTS, UNITS, WORDS, fold, squeezed, words
from vectorsweep._study.sources import Population

_PEOPLE, _ESTIMATE, _FILLER = (WORDS[kind] for kind in ("people", "estimate", "filler"))
_FACTORS = {"people": 1, "thousands": 1e3, "millions": 1e6}


def _role(header: str) -> str | None:
    """`population`, or for a column of one zone or year, `count <zone> <year> <estimate>`."""
    if (role := place_role(header) or date_role(header)) is not None:
        return "year" if role == "hour" else role  # the UN heads its years "Time"
    said = set(re.findall(r"\d+|[a-z]+", fold(header)))
    if said & {"inc", "incidence", "incidencia"}:
        return "incidence"
    years = {word for word in said if re.fullmatch(YEAR, word)}
    zones = {ZONES[word] for word in said if word in ZONES}
    zones = zones - {"total"} or zones
    if (
        said - years - set(ZONES) - _PEOPLE - _ESTIMATE - _FILLER
        or len(years) > 1
        or len(zones) > 1
    ):
        return None
    if not (years or zones):
        return "population" if said & _PEOPLE else None
    return f"count {min(zones, default='total')} {min(years, default='')} {bool(said & _ESTIMATE)}"


def _enough(roles: set[str]) -> bool:
    """A line of metadata such as `Year,2010` is not a header."""
    counts = {role for role in roles if role == "population" or role.startswith("count ")}
    dated = {role for role in counts if re.search(YEAR, role)}
    if counts - dated and roles & {"year", "date"}:
        return True
    if counts and roles & {"zone", "geocode", "municipality", "group"}:
        return True
    return max(len(dated), len(counts - dated)) > 1 or {"incidence", "disease"} <= roles


POPULATION = Vocabulary(
    _role,
    _enough,
    ("year", "date", "population", "zone", "group", *PLACE_ROLES),
    "years and populations",
)


def _stated_year(table: Table, source: Population) -> int:
    if source.year:
        return source.year
    years = set(re.findall(YEAR, re.split(r"[/\\]", table.name.split("?")[0])[-1]))
    if len(years) != 1:
        raise InputError(
            f"{table.name} does not say which year it counts, in a column or in its name. "
            f"Set {table.key('year')}, or name the column with {table.key('columns.year')}."
        )
    return int(years.pop())


def _count_columns(table: Table, source: Population) -> list[tuple[Column, str]]:
    """The columns of the study's zone, each with the year in its header, if any."""
    if "population" in (source.columns or ()):
        column = table.column("population")
        return [(column, "".join(re.findall(YEAR, column.title)[:1]))]
    zone = "total" if table.has("zone") else source.zone
    by_year: dict[str, list[Column]] = {}
    for column in table.columns:
        role = "count total  False" if column.role == "population" else column.role
        if role.startswith(f"count {zone} "):
            year, estimate = role.split(" ")[2:]
            if not (estimate == "True" and source.estimates is False):
                by_year.setdefault(year, []).append(column)
    if not by_year:
        remedy = f"Check {table.key('zone')}, or name the column with `population.columns`."
        if table.has("incidence"):
            remedy = "Name this table under `incidence`, and set `population.source` to incidence."
        raise InputError(f"{table.name} has no column of {source.zone} population. {remedy}")
    for first, *others in by_year.values():
        if rival := next((other for other in others if other.cells != first.cells), None):
            raise InputError(
                f"{table.name}: the columns {first.title!r} and {rival.title!r} could each be the "
                f"population. Choose one with {table.key('columns.population')}."
            )
    return [(columns[0], year) for year, columns in by_year.items()]


def _unit(table: Table, column: Column) -> str | None:
    """From the study, the header, the lines above it, or the source's layout."""
    if table.layout.units and table.layout.units.population:
        return table.layout.units.population
    above = [line for line in table.preamble if not re.search(r"(?i)\bpor\b|\bper\b|\d ?mil", line)]
    for text in (column.title, *above):
        for unit, names in UNITS["people"].items():
            if set(words(text)) & names or (
                unit == "thousands" and re.search(r"['’(x] ?1?[ ,.]?000\b", text)
            ):
                return unit
    titles = {squeezed(x.title) for x in (*table.columns, *table.others)}
    return next((x.people for x in LAYOUTS if x.people and titles >= set(x.headers)), None)


def _people(table: Table, column: Column) -> np.ndarray:
    unit = _unit(table, column)
    scaled = unit in ("thousands", "millions")
    values = table.numbers(column, counts="scaled" if scaled else "people", sentinels=(-999, -9999))
    known = values[np.isfinite(values)]
    thousandths = (known % 1 > 0) & np.isclose(known * 1000, (known * 1000).round(), 0, 1e-4)
    if (
        unit is None
        and len(known)
        and (thousandths & ~np.isclose(known * 100, (known * 100).round(), 0, 1e-5)).mean() > 0.5
    ):
        raise InputError(
            f"{table.name}, column {column.title!r}: {known[0]:.10g} looks like thousands of "
            f"people. Set {table.key('units.population')} to thousands, millions or people."
        )
    table.reading.columns[column.title] = unit or "people"
    return (values * _FACTORS[str(unit)]).round() if scaled else values


def read_counts(
    path: Path, source: Population, name: str | None = None, readings: list[Reading] | None = None
) -> dict[int, float]:
    tables = {}
    for table in read_tables([File(path, name or str(path))], "population", source, POPULATION):
        tables[table.name], reading = _counts(table, source), table.reading
        reading.years = {
            str(year): f"{count:,.0f} people" for year, count in sorted(tables[table.name].items())
        }
        reading.period = " to ".join(dict.fromkeys([*reading.years][:1] + [*reading.years][-1:]))
        if len(reading.columns) > 6:
            first, *_, last = reading.columns
            reading.columns = {f"{first} to {last}": reading.columns[last]}
        if readings is not None:
            readings.append(reading)
    return merged(tables, source) if len(tables) > 1 else tables[table.name]


def _counts(table: Table, source: Population) -> dict[int, float]:
    """The people in the study's municipality and zone, by year."""
    table, _ = pick_place(table, source)
    columns = _count_columns(table, source)
    if table.has("zone"):
        table, _ = pick(table, "zone", source.zone)
        columns = _count_columns(table, source)
    counts: dict[int, float] = {}
    table.reading.used = len(table.lines)
    for column, year in columns:
        values = _people(table, column)
        if source.zone != "total":  # IBGE writes a dash for a zone where nobody lives.
            values[[cell == "-" for cell in column.cells]] = 0
        if (negative := values < 0).any():
            raise table.fault(int(negative.argmax()), column, "a population cannot be negative.")
        if year:
            years = np.full(len(values), int(year))
        elif table.has("year"):
            years = whole_numbers(table, "year", 1700, 2800)
        elif table.has("date"):
            days = column_dates(table, table.column("date")).days
            years = days.astype("datetime64[Y]").astype(int) + 1970
        else:
            years = np.full(len(values), _stated_year(table, source))
        counts |= added_up(table, column, years, values).to_dict()
    return counts


def merged(tables: dict[str, dict[int, float]], source: Population) -> dict[int, float]:
    """The counts of several files, which must agree wherever they share a year."""
    years = sorted({year for counts in tables.values() for year in counts})
    if not years:
        raise InputError(
            f"{', '.join(tables)}: every count of the {source.zone} population is missing. "
            "Check `geocode` and `population.zone`."
        )
    result = {}
    for year in years:
        given = {name: counts[year] for name, counts in tables.items() if year in counts}
        if len(set(given.values())) > 1 and not source.duplicates:
            sides = " and ".join(f"{count:.0f} in {name}" for name, count in given.items())
            raise InputError(
                f"The population in {year} is {sides}. "
                "Set `population.duplicates` to first, last, mean or sum."
            )
        result[year] = float(next(iter(given.values())))
        if len(given) > 1 and source.duplicates:
            values = pd.Series(list(given.values()), [year] * len(given)).groupby(level=0)
            result[year] = float(values.agg(source.duplicates)[year])
    return result
