"""The reported cases and incidence that a study sets beside its simulated ones."""

import math
from typing import Any

from vectorsweep._errors import InputError
from vectorsweep._inputs.cases.incidence import cases_from, incidence_from, population_from
from vectorsweep._inputs.tables.archives import File
from vectorsweep._inputs.tables.duplicates import one_each
from vectorsweep._inputs.tables.header import Vocabulary
from vectorsweep._inputs.tables.locating import pick_place
from vectorsweep._inputs.tables.periods import year_spans
from vectorsweep._inputs.tables.places import PLACE_ROLES, pick, place_role
from vectorsweep._inputs.tables.reading import Reading
from vectorsweep._inputs.tables.table import read_tables
from vectorsweep._inputs.tables.words import by_phrase, listing, squeezed
from vectorsweep._study.sources import Incidence

_HEADERS = by_phrase(
    period="period, periodo, years, anos, year, ano",
    cases="cases, casos",
    incidence="inc, incidence, incidencia, per 100k",
)
REPORTED = Vocabulary(
    lambda header: _HEADERS.get(squeezed(header)) or place_role(header),
    lambda roles: {"period", "cases", "incidence"} <= roles,
    ("period", "cases", "incidence", "disease", "zone", *PLACE_ROLES),
    "a period, cases and incidence",
)


def _record(
    cases: float | None, rate: float | None, people: float | None, span: tuple[int, int], what: str
) -> dict[str, Any]:
    """Complete two of the three figures. With no cases, the population cannot be known."""
    years = span[1] - span[0] + 1
    if cases is not None and people:
        rate = incidence_from(cases, people, years)
    elif rate is not None and people:
        cases = cases_from(rate, people, years)
    elif cases and rate:
        people = population_from(cases, rate, years)
    return {
        "cases": cases,
        "incidence": rate,
        "population": round(people) if people else None,
        "first_year": span[0],
        "last_year": span[1],
        "label": f"{what}, " * bool(what) + str(span[0]) + (f"–{span[1]}" if years > 1 else ""),
    }


def _span(period: str) -> tuple[int, int]:
    return int(period[:4]), int(period[-4:])


def given_outright(source: Incidence) -> dict[str, Any]:
    what = ", ".join(filter(None, (source.disease, source.municipality, source.zone)))
    return _record(
        source.cases, source.per_100k, source.population, _span(str(source.period)), what
    )


def read_reported(
    file: File, source: Incidence, year: int, readings: list[Reading]
) -> tuple[dict[str, Any], list[str]]:
    """The study's row of a table, and any warnings. `year` picks the period by default."""
    table, town = pick_place(next(read_tables([file], "incidence", source, REPORTED)), source)
    table, disease = pick(table, "disease", source.disease)
    table, zone = pick(table, "zone", source.zone or ("total" if table.has("zone") else None))
    spans = year_spans(table)
    figures = []
    for role in ("cases", "incidence"):
        column = table.column(role)
        values = table.numbers(column, counts="cases" if role == "cases" else None)
        if (values < 0).any():
            raise table.fault(int((values < 0).argmax()), column, "this cannot be negative.")
        figures.append(one_each(table, column, spans, values).to_dict())
    what = ", ".join(filter(None, (disease, town, zone)))
    records = {
        span: _record(cases, figures[1][span], None, span, what)
        for span, cases in figures[0].items()
        if span in figures[1]
    }
    if source.period:
        chosen = [span for span in records if span == _span(source.period)]
    else:
        chosen = [span for span in records if len(records) == 1 or span[0] <= year <= span[1]]
    if len(chosen) != 1:
        periods = listing([f"{first}-{last}" for first, last in records]) or "no period"
        raise InputError(
            f"{table.name} has cases and incidence of {what} for {periods}, and no single one is "
            f"{source.period or f'around {year}'}. Choose with {table.key('period')}."
        )
    record, reading = records[chosen[0]], table.reading
    reading.columns = {table.column(role).title: role for role in ("period", "cases", "incidence")}
    reading.used, reading.period = 1, record["label"]
    readings.append(reading)
    warnings = [
        f"In {table.name}, {record['label']} implies exactly the population of "
        f"{span[0]}–{span[1]} ({record['population']}), so its incidence seems to rest on the "
        "earlier count."
        for span, other in records.items()
        if span < chosen[0] and record["population"] and other["population"]
        if math.isclose(record["population"], other["population"], rel_tol=1e-9)
    ]
    return record, warnings[:1]
