"""The rows of the study's place, whatever its column is called; and never another place's."""

import math
import re
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from vectorsweep._errors import InputError, suggest
from vectorsweep._inputs.tables.columns import distinct, is_group, is_text, says
from vectorsweep._inputs.tables.header import text_of
from vectorsweep._inputs.tables.places import (
    STATES,
    OtherPlaceError,
    comparable,
    parse_town,
    pick_town,
    towns_in,
)
from vectorsweep._inputs.tables.table import Column, Table
from vectorsweep._inputs.tables.words import WORDS, fold, listing, squeezed, words
from vectorsweep._study.sources import Place

_FARTHEST_KM, _KM_A_DEGREE = 100, 111.2
Kind = Literal["town", "district", "station", "unknown"]


def _wanted(place: Place) -> str:
    return " ".join(filter(None, (place.geocode, place.municipality)))


def _is_ibge(text: str) -> bool:
    code = parse_town(text, "").code
    return bool(re.fullmatch(r"\d{6,7}", code)) and code[:2] in STATES


def matches(text: str, place: Place, loosely: bool = False) -> bool:
    for wanted in filter(None, (place.geocode, place.municipality)):
        own, town = parse_town("", wanted, place.state or ""), parse_town("", text)
        if _is_ibge(wanted) and _is_ibge(text):
            return own.code[:6] == parse_town(text, "").code[:6]
        if own.state and town.state and own.state != town.state:
            continue
        if squeezed(text).lstrip("0") == squeezed(wanted).lstrip("0") or (
            own.name and squeezed(own.name) == squeezed(town.name)
        ):
            return True
        if loosely and own.name and f" {fold(own.name)} " in f" {fold(text)} ":
            return True
    return False


def _stated_above(table: Table) -> list[Column]:
    """Lines such as `Município de residência: 130260 Manaus`, as columns."""
    pairs = [line.partition(":") for line in table.preamble]
    towns = WORDS["town"] & {"municipio", "municipality", "city", "cidade", "ciudad", "commune"}
    return [
        Column(key.strip("# "), "", [value.strip()] * len(table.lines))
        for key, _, value in pairs
        if value.strip() and set(words(key)[:1]) & towns
    ]


def _splits(column: Column, times: Sequence[Hashable]) -> bool:
    """Whether it tells apart rows of the same time, again and again."""
    kinds, pairs = len(distinct(column)), len(set(zip(times, column.cells, strict=True)))
    return (
        kinds > 1
        and pairs >= 1.5 * len(set(times))
        and (2 * kinds <= len(times) or len(set(times)) == 1)
    )


def _kind(column: Column, times: Sequence[Hashable]) -> Kind | None:
    texts = distinct(column)
    if not texts or is_group(column) or says(column, "date", "cases"):
        return None
    if column.role in ("geocode", "municipality") or says(column, "town"):
        return "town" if is_text(column) or not re.search(r"\d[.,]\d\d?$", texts[0]) else None
    if says(column, "district"):
        return "district"
    if says(column, "station") and set(words(column.title)) <= WORDS["station"] | {
        "id",
        "code",
        "codigo",
        "de",
        "da",
    }:
        return "station"
    if (
        all(map(_is_ibge, texts[:200]))
        and not says(column, "people")
        and (len(texts) == 1 < len(times) or _splits(column, times))
    ):
        return "town"
    coded = all(map(str.isdecimal, texts)) and min(map(len, texts)) >= 4
    named = is_text(column) or (coded and not says(column, "people"))
    return "unknown" if named and _splits(column, times) else None


def _times(table: Table) -> list[Hashable]:
    roles = (
        "date",
        "year",
        "month",
        "day",
        "day_of_year",
        "hour",
        "week",
        "start",
        "period",
        "label",
        "zone",
        "disease",
    )
    columns = [column.cells for column in table.columns if column.role in roles]
    return list(zip(*columns, strict=True)) if columns else [0] * len(table.lines)


def _by_value(table: Table, place: Place, columns: list[Column]) -> Table | None:
    found = {}
    for column in columns:
        loosely = says(column, "station") and not says(column, "town")
        texts = [] if is_group(column) and not says(column, "part") else distinct(column)
        chosen = {x for x in texts if matches(x, place, False)} or {
            x for x in texts if loosely and matches(x, place, True)
        }
        if chosen and (
            is_text(column)
            or says(column, "town", "district", "station")
            or len(texts) < len(table.lines)
            or (all(map(_is_ibge, texts)) and not says(column, "people", "cases"))
        ):
            if alike := [x for x in texts if x not in chosen and matches(x, place, True)]:
                table.reading.notes.append(f"Rows for {listing(alike, 5)} are left out.")
            found[column.title] = [text_of(cell) in chosen for cell in column.cells], chosen
    if not found:
        return None
    rows, chosen = next(iter(found.values()))
    if any(other != rows for other, _ in found.values()):
        raise InputError(
            f"{table.name}: {_wanted(place)} is in the columns {listing(list(found))}, on "
            "different rows. Choose one with "
            f"{table.key('columns.geocode' if place.geocode else 'columns.municipality')}."
        )
    table.reading.place = f"{', '.join(sorted(chosen))}, in the column “{next(iter(found))}”"
    return table.where(rows)


def _refuse_others(table: Table, place: Place, column: Column, kind: Kind) -> None:
    """The study's place is not in this column. That matters if it could have been."""
    texts = distinct(column)
    names = [name for text in texts if (name := parse_town("", text).name) and is_text(column)]
    codes = (
        all(map(_is_ibge, texts[:200]))
        if _is_ibge(place.geocode or "")
        else any(map(str.isdigit, "".join(texts[:9])))
    )
    if not ((place.municipality and names) or (place.geocode and codes)):
        return
    advice = suggest(place.municipality or "", names)
    near = advice.startswith("Did you")
    if kind == "station" and len(texts) == 1:
        return
    if kind == "district" and table.layout.duplicates == "sum" and not near:
        return
    parts = (
        f" If they are all parts of it, set `{table.section}.columns: {{group: {column.title}}}`."
    )
    raise InputError(
        f"{table.name} is for {listing(texts, 5)} (in {column.title!r}), and the study is for "
        f"{_wanted(place)}. {advice + ' ' if near else ''}Use another file or, if the place goes "
        f"by another name there, give that as {table.key('municipality')}."
        + parts
        * (len(texts) > 1 and table.section != "climate")
    )


def _one_place(table: Table, place: Place, found: bool, adding: bool) -> Table:
    """Settle each column that still lists several places. Within the study's own, they add up."""
    times, others, pooled = (
        _times(table),
        [],
        table.layout.duplicates == ("sum" if adding else "mean"),
    )
    for column in table.others:
        kind, texts = _kind(column, times), distinct(column)
        if kind and len(texts) == 1 and not found:
            table.reading.place = f"{texts[0]}, in the column “{column.title}”"
        several = (
            kind
            and len(texts) > 1
            and len(set(zip(times, column.cells, strict=True))) > len(set(times))
        )
        if kind == "town" and len(texts) > 1 and not found:
            several = True
        within = found and kind in ("town", "station") and not _is_ibge(texts[0])
        if several and adding and (pooled or within or kind == "district"):
            column = replace(column, role="group")
        elif several and not pooled and not (kind == "unknown" and found):
            total = f", or add them all with `{table.section}.columns: {{group: {column.title}}}`"
            raise InputError(
                f"{table.name} lists {len(texts)} "
                f"{'kinds of row' if kind == 'unknown' else 'places'} in {column.title!r}: "
                f"{listing(texts, 5)}. Choose one with {table.key('municipality')}"
                f" or `{table.section}.rows: {{{column.title}: {texts[0]}}}`{total * adding}."
            )
        others.append(column)
    return replace(table, others=others)


def _nearest(table: Table, place: Place) -> Table:
    """Among the cells of a grid, or stations with coordinates."""
    cells = np.column_stack([table.numbers(table.column(x)) for x in ("latitude", "longitude")])
    spots = np.unique(cells[np.isfinite(cells).all(axis=1)], axis=0)
    if not len(spots):
        return table
    if place.latitude is None or place.longitude is None:
        if len(spots) > 1 and len(set(_times(table))) < len(cells) and not table.layout.duplicates:
            raise InputError(
                f"{table.name} has {len(spots)} pairs of coordinates. Give `place.latitude` and "
                "`place.longitude`, and the nearest is taken."
            )
        return table
    east = ((spots[:, 1] - place.longitude + 180) % 360 - 180) * math.cos(
        math.radians(place.latitude)
    )
    away = _KM_A_DEGREE * np.hypot(spots[:, 0] - place.latitude, east)
    (north, east), km = spots[away.argmin()], away.min()
    spacing = _KM_A_DEGREE * table.cell_degrees
    if km > max(_FARTHEST_KM, spacing):
        raise InputError(
            f"{table.name} is for {north:g}, {east:g}, which is {km:,.0f} km from the study at "
            f"{place.latitude:g}, {place.longitude:g}. Use another file or, if it is meant, give "
            f"its own as {table.key('latitude')} and {table.key('longitude')}."
        )
    table.reading.place = f"{north:g}, {east:g}, which is {km:.0f} km from the study"
    table.reading.matched = True
    shared = len(set(_times(table))) < len(cells)
    return table.where((cells == (north, east)).all(axis=1)) if shared else table


def by_name(place: Place) -> Place:
    """One of many places, under the name that their list gives beside its code."""
    name, state, _ = place.listing
    initials = place.state or (state if len(state) == 2 else None)
    keys = {"geocode": None, "municipality": name, "state": initials}
    return place.model_copy(update=keys) if name else place


def _in_own_state(table: Table, place: Place) -> Table:
    """One of many places must not get the rows of its namesake in another state."""
    if not (place.listing.state and table.has("municipality", "state")) or table.has("geocode"):
        return table
    towns, state = towns_in(table), fold(place.listing.state)
    if any(x.code or not comparable(x.state, state) for x in towns if x.state):
        return table
    name = squeezed(place.listing.name or place.municipality or "")
    alike = {x for x in set(towns) if squeezed(x.name) == name}
    elsewhere = {x for x in alike if fold(x.state) not in (state, "")}
    if not elsewhere:
        return table
    if elsewhere == alike:
        raise InputError(
            f"{table.name} has that name only in other states than {place.listing.state}. Add "
            "the place's rows, or correct the state."
        )
    return table.where(x not in elsewhere for x in towns)


def _as_written(table: Table, place: Place) -> Place:
    """By its name, if the table has names but no codes."""
    if not place.listing.name or table.has("geocode"):
        return place
    towns = set(towns_in(table))
    if any(town.code for town in towns):
        return place
    texts = [text for x in (*table.others, *_stated_above(table)) for text in distinct(x)]
    texts += [town.name for town in towns]
    if any(matches(text, place) for text in texts):
        return place
    named = by_name(place)
    if not (table.has("municipality") or any(matches(text, named) for text in texts)):
        return place
    state = place.listing.state
    told = state and all(x.state and comparable(x.state, state) for x in towns)
    if place.listing.namesake and not told:
        raise InputError(
            f"{table.name} has no codes, and more than one place is called {place.listing.name}. "
            "Add a column of codes, or of states."
        )
    return named


def pick_place(table: Table, place: Place, *, adding: bool = True) -> tuple[Table, str]:
    """The table of one place, and its name. With `adding`, its parts are marked to be added up."""
    table, place = _in_own_state(table, place), _as_written(table, place)
    columns, name, found = [*table.others, *_stated_above(table)], "", False
    named = [column for column in table.columns if column.role in ("geocode", "municipality")]
    try:
        if named:
            table, name, found = pick_town(table, place)
            table.reading.place = name
    except OtherPlaceError:  # it may be a province, or have a code of another kind
        if not _wanted(place) or not (picked := _by_value(table, place, [*named, *columns])):
            raise
        parts = [
            replace(x, role="") for x in picked.columns if x.role in ("geocode", "municipality")
        ]
        rest = [x for x in picked.columns if x.role not in ("geocode", "municipality")]
        table, name, found = (
            replace(picked, columns=rest, others=[*picked.others, *parts]),
            _wanted(place),
            True,
        )
    if _wanted(place) and not found:
        columns = [*table.others, *_stated_above(table)]
        if picked := _by_value(
            table, place, [*columns, *(x for x in table.columns if x.role in ("state", "zone"))]
        ):
            table, name, found = picked, name or _wanted(place), True
        else:
            times = _times(table)
            for column in sorted(columns, key=lambda x: -len(distinct(x))):
                if kind := _kind(column, times):
                    _refuse_others(
                        table,
                        place,
                        column,
                        "station"
                        if not adding
                        and says(column, "town")
                        and fold(column.title) in ("country", "pais", "region")
                        else kind,
                    )
    table.reading.matched |= found
    if not adding and table.has("latitude", "longitude"):
        table = _nearest(table, place)
    return _one_place(table, place, found, adding), name
