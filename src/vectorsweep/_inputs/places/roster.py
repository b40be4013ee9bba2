"""The table that lists a study's places."""

import re
from collections import Counter
from contextlib import suppress

import numpy as np

from vectorsweep._errors import InputError
from vectorsweep._inputs.places.site import Site
from vectorsweep._inputs.tables.archives import File
from vectorsweep._inputs.tables.header import Vocabulary
from vectorsweep._inputs.tables.places import identity, parse_town, place_role
from vectorsweep._inputs.tables.table import Table, read_tables
from vectorsweep._inputs.tables.words import among, squeezed, words
from vectorsweep._study.sources import Listing, Places

_CODES, _NAMES = among("place id placeid placecode"), among("name nome nombre nom placename")
_DEGREES = among("deg degrees decimal dd graus grados wgs84 wgs 84 n north norte e east leste este")
_HEMISPHERES = {"latitude": among("s south sul sur"), "longitude": among("w west o oeste")}
"""Those that are negative."""

_GROUPED = re.compile(r"\d{1,3}([\s.,'])\d{3}(\1\d{3})+|\d{1,3}\s\d{3}")
"""A code that a spreadsheet has written in thousands."""
_UNPRINTED = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0b-\x1f\x7f]")


def _role(header: str) -> str | None:
    word = squeezed(header)
    if (first := place_role(" ".join(words(header)[:1]))) in _HEMISPHERES:
        return first if set(words(header)[1:]) <= _DEGREES | _HEMISPHERES[first] else None
    return "geocode" if word in _CODES else "municipality" if word in _NAMES else place_role(header)


ROSTER = Vocabulary(
    _role,
    lambda roles: bool(roles & {"geocode", "municipality"}),
    ("geocode", "municipality", "state", "latitude", "longitude"),
    "the places' codes or names",
    worded=True,
)


def _coordinates(table: Table, row: int) -> tuple[float | None, float | None]:
    if not table.has("latitude", "longitude"):
        return None, None
    one, found = table.at([row]), []
    for role, limit in (("latitude", 90), ("longitude", 180)):
        value = float(one.numbers(one.column(role), sentinels=(-999, -9999))[0])
        if abs(value) > limit:
            problem = f"{value:g} is outside −{limit} to {limit} degrees. Correct it."
            raise one.fault(0, one.column(role), problem)
        negative = _HEMISPHERES[role].intersection(words(one.column(role).title))
        if negative and value < 0:
            problem = "the header and the minus sign both give the hemisphere. Remove one."
            raise one.fault(0, one.column(role), problem)
        found.append(-value if negative else value)
    return (None, None) if np.isnan(found).any() else (found[0], found[1])


def _sites(table: Table) -> dict[str, Site]:
    codes, names, states = (
        table.texts(role) if table.has(role) else [""] * len(table.lines)
        for role in ("geocode", "municipality", "state")
    )
    for role in filter(table.has, ("latitude", "longitude")):
        with suppress(InputError):  # the whole column shows the decimal mark
            table.numbers(table.column(role))
    found, unread = dict[str, Site](), tuple(column.title for column in table.others)
    towns = {parse_town(*row) for row in zip(codes, names, states, strict=True)}
    bearers = Counter(squeezed(town.name) for town in towns)
    for row, (code, name, state) in enumerate(zip(codes, names, states, strict=True)):
        code = re.sub(r"\D", "", code) if _GROUPED.fullmatch(code) else code
        name, state = _UNPRINTED.sub("", name), _UNPRINTED.sub("", state)
        town = parse_town(code, name)
        if not table.has("geocode") and not town.code and name and state and names.count(name) > 1:
            name = f"{name} ({state})"
        code = town.code if table.has("geocode") or town.code else name
        if not code:
            raise table.fault(row, None, "the place has no code. Fill it in, or remove the row.")
        initials = parse_town(code, name, state).state
        own = names[row] if code == f"{names[row]} ({state})" else town.name * (name != code)
        listing = Listing(own, initials, bearers[squeezed(own)] > 1)
        name = "" if name == code else town.name + f", {state}" * bool(town.name and state)
        try:
            site = Site(code, name, *_coordinates(table, row), listing=listing, unread=unread)
        except InputError as error:
            site = Site(code, name, fault=str(error))
        if found.setdefault(identity(code), site) != site:
            raise table.fault(row, None, f"{code} is listed twice, and differently. Remove one.")
    return found


def read_sites(places: Places) -> list[Site]:
    if not places.path:
        return [Site(code) for code in places.only or ()]
    found: dict[str, Site] = {}
    for table in read_tables([File(places.path, places.path.name)], "places", places, ROSTER):
        found |= _sites(table)
    for code in places.only or ():
        if identity(code) not in found:
            raise InputError(f"{places.path} has no place {code}. Add it, or check `places.only`.")
    return [found[identity(code)] for code in places.only] if places.only else list(found.values())
