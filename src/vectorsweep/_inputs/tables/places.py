"""Picking one municipality, zone or disease from a table that lists several."""

import re
from dataclasses import replace
from typing import NamedTuple

from vectorsweep._errors import InputError, suggest
from vectorsweep._inputs.tables.table import Table
from vectorsweep._inputs.tables.words import HEADERS, fold, listing, squeezed
from vectorsweep._study.sources import Place

PLACE_ROLES = ("geocode", "municipality", "state")
ZONES = HEADERS["zone"]
# The first two digits of a municipality's code are its state's.
STATES = dict(
    re.findall(
        r"(\d\d)(\w\w)",
        "11RO 12AC 13AM 14RR 15PA 16AP 17TO 21MA 22PI 23CE 24RN 25PB 26PE 27AL 28SE 29BA "
        "31MG 32ES 33RJ 35SP 41PR 42SC 43RS 50MS 51MT 52GO 53DF",
    )
)


class OtherPlaceError(InputError):
    """The columns that a header names as places do not settle the study's."""


class Town(NamedTuple):
    code: str
    name: str
    state: str

    def __str__(self) -> str:
        return " ".join(filter(None, (self.code, self.name, self.state and f"({self.state})")))


def place_role(header: str) -> str | None:
    return HEADERS["place"].get(squeezed(header))


def parse_town(code: str, name: str, state: str = "", state_code: str = "") -> Town:
    """Codes, names and states may share a cell: `130260 Manaus`, `Manaus (AM)`, `Manaus - AM`."""
    code = re.sub(r"[.,]0{1,2}$|(?<=\d)[., ](?=\d{3})", "", code)
    if state_code and code.isdecimal() and len(code) <= 5:
        code = state_code + code.zfill(5)
    for text in (code, name):
        if match := re.fullmatch(r"(\d{6,7})\b[ -]*(.*)", text, re.DOTALL):
            code, name = match[1], match[2] or ("" if text == name else name)
    if match := re.fullmatch(r"(.+?)(?: *\(([A-Z]{2})\)|(?: - |/|, )([A-Z]{2}))", name):
        name, state = match[1], match[2] or match[3]
    if re.fullmatch(r"\d{6,7}", code):
        state = STATES.get(code[:2], state)
    return Town(code, name, state.upper() if len(state) == 2 else state)


def comparable(state: str, other: str) -> bool:
    """A state's initials cannot be checked against a name in full."""
    return (len(state) == 2) == (len(other) == 2)


def identity(text: str) -> str:
    """The same for each way to write one place's code or name."""
    town = parse_town(text, text if re.search(r"[^\d.,]", text) else "")
    if re.fullmatch(r"\d{6,7}", town.code) and town.code[:2] in STATES:
        return town.code[:6]
    return town.code.lstrip("0") if town.code.isdecimal() else squeezed(text)


def towns_in(table: Table) -> list[Town]:
    def texts(role: str) -> list[str]:
        if role == "state" and table.has(role):  # Initials, if the names are there too.
            columns = [column for column in table.columns if column.role == role]
            return list(map(str, min(columns, key=lambda c: len(str(c.cells[0]))).cells))
        return table.texts(role) if table.has(role) else [""] * len(table.lines)

    rows = list(zip(*map(texts, (*PLACE_ROLES, "state_code")), strict=True))
    parsed = {row: parse_town(*row) for row in set(rows)}
    return [parsed[row] for row in rows]


def pick_town(table: Table, place: Place) -> tuple[Table, str, bool]:
    """The rows of one municipality, its name, and whether that was checked against the study's."""
    towns = towns_in(table)
    found = list(dict.fromkeys(towns))
    names = sorted({town.name for town in found} - {""})
    wanted = parse_town("", place.municipality or "", place.state or "")
    code, checked = place.geocode or wanted.code, True
    if re.fullmatch(r"\d{6,7}", code) and any(
        re.fullmatch(r"\d{6,7}", town.code) for town in found
    ):
        found = [town for town in found if town.code and code[:6] == town.code[:6]]
        if not found:
            raise OtherPlaceError(
                f"{table.name} has no municipality with the code {code}; it lists "
                f"{listing(list(map(str, dict.fromkeys(towns))), 3)}. Check {table.key('geocode')}."
            )
        if wanted.name and found[0].name and fold(wanted.name) not in {fold(t.name) for t in found}:
            raise InputError(
                f"{table.name}: {code} is {found[0].name}, not {wanted.name}. "
                "Correct `geocode` or `municipality`, or give only one."
            )
    elif wanted.name and names:
        alike = [town for town in found if squeezed(town.name) == squeezed(wanted.name)]
        found = [town for town in alike if not wanted.state or town.state in ("", wanted.state)]
        if alike and not found and all(len(town.state) == 2 for town in alike):
            raise InputError(
                f"{table.name} has {listing(list(map(str, alike)), 5)}, but not {wanted}. "
                f"Add its rows, or check {table.key('state')}."
            )
        if not found:
            advice = suggest(wanted.name, names)
            raise OtherPlaceError(
                f"{table.name} has no municipality {wanted}. "
                + (
                    advice
                    if len(advice) < 200
                    else f"It lists {listing(names, 5)}. Check {table.key('municipality')}."
                )
            )
    elif code and (same := [town for town in found if town.code.lstrip("0") == code.lstrip("0")]):
        found = same
    elif code and not re.fullmatch(r"\d{6,7}", code) and any(town.code for town in found):
        raise OtherPlaceError(
            f"{table.name} is for {listing(list(map(str, found)), 5)}, and the study is for "
            f"{code}. Check {table.key('geocode')}."
        )
    else:
        checked = False
    if len({town.code[:6] or (fold(town.name), town.state) for town in found}) > 1:
        keys = ["geocode"] if any(town.code for town in found) else []
        keys += ["state" if wanted.name else "municipality"] if names else []
        raise (InputError if checked else OtherPlaceError)(
            f"{table.name} lists {len(found)} places that could be meant: "
            f"{listing(list(map(str, found)), 5)}. Choose one with "
            f"{' or '.join(map(table.key, keys))}."
        )
    chosen = set(found)
    return table.where(town in chosen for town in towns), found[0].name or found[0].code, checked


def pick(table: Table, role: str, wanted: str | None) -> tuple[Table, str]:
    """The rows of one zone or disease, and its name. No choice is needed among one."""
    if not table.has(role):
        return table, wanted or ""
    texts = table.texts(role)

    def meaning(text: str) -> str:
        return ZONES.get(fold(text), fold(text)) if role == "zone" else fold(text)

    meanings = {text: meaning(text) for text in dict.fromkeys(texts)}
    if wanted is None and len(set(meanings.values())) > 1:
        raise InputError(
            f"{table.name} lists more than one {role}: {listing(list(meanings))}. "
            f"Choose one with {table.key(role)}."
        )
    if (
        role == "zone"
        and wanted == "total"
        and "total" not in meanings.values()
        and len(set(meanings.values())) > 1
        and table.section != "incidence"
    ):
        parts = [replace(x, role="group") if x.role == role else x for x in table.columns]
        return replace(table, columns=parts), wanted
    chosen = meaning(texts[0] if wanted is None else wanted)
    if chosen not in meanings.values():
        raise InputError(
            f"{table.name} has no {role} {wanted!r} for {table.key(role)}. "
            + suggest(str(wanted), meanings)
        )
    table = table.where(meanings[text] == chosen for text in texts)
    return table, table.texts(role)[0]
