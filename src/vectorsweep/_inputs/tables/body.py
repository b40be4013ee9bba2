"""Telling a table's rows from the blank lines, totals and notes among and under them."""

import re
from collections.abc import Iterable, Iterator

from vectorsweep._inputs.tables.formats import Cell, Row
from vectorsweep._inputs.tables.header import Header, text_of
from vectorsweep._inputs.tables.numbers import MISSING
from vectorsweep._inputs.tables.words import MONTHS, WORDS, fold

_NUMERIC = re.compile(r"[-+−]?[.,]?\d")
_NOTE = re.compile(
    r"#|```|\*+ ?\w|(sources?|fontes?|fuentes?|not[ae]s?|obs|legenda?)\b", re.IGNORECASE
)
_CODE, _REMARK = re.compile(r"\d[\d.,' ]*$|\d{6}"), re.compile(r":|^```|^\*+ ?\w[^*]*$")
_LONGEST_NAME = 8
"""In words."""
_TEXT_ROLES = (
    None,
    "geocode",
    "municipality",
    "state",
    "zone",
    "disease",
    "label",
    "group",
    "unit",
)


def _is_numeric(cell: Cell) -> bool:
    return not isinstance(cell, str) or bool(_NUMERIC.match(cell))


def _is_prose(filled: list[Cell], role: str | None, width: int) -> bool:
    """Whether a row reads as a remark. `role` is that of its first filled cell."""
    first = text_of(filled[0])
    said = re.findall(r"\b[a-z]+\b", fold(first))
    if not said or first.casefold() in MISSING or not MONTHS.keys().isdisjoint(said):
        return False
    if len(filled) == 1:
        return width > 1 or len(said) > 1
    if any(map(_is_numeric, filled)):
        return len(said) > 2 and role not in _TEXT_ROLES
    return " " in first


def data_rows(header: Header, rows: Iterable[Row], remarks: list[Row]) -> Iterator[Row]:
    """The rows of data. What reads as prose is left in `remarks`, unless data follow it."""
    width, in_notes = header.width, False
    worded = header.worded  # until a code shows that a row of words is no place
    for line, cells in rows:
        if line <= header.line:
            continue
        if in_notes or len(cells) < width or not (_is_numeric(cells[0]) and cells[width - 1] != ""):
            filled = [cell for cell in cells if cell != ""]
            if all(cell in ("-", "--", "---") for cell in filled) or cells == header.titles:
                continue
            first, index = text_of(filled[0]), cells.index(filled[0])
            role = header.roles[index] if index < width else None
            numeric = sum(map(_is_numeric, filled))
            # Fonte Boa is a town, and #N/A a missing value.
            name = worded and not _REMARK.search(first) and len(first.split()) <= _LONGEST_NAME
            marked = first[0] == "#" or ":" in first or (numeric < (1 if role else 2) and not name)
            if marked and _NOTE.match(first) and first.casefold() not in MISSING:
                in_notes = not first.startswith("#")
                continue
            if role not in ("zone", "label") and fold(first) in WORDS["summary"]:
                continue
            prose = not name and _is_prose(filled, role, width)
            if prose or (in_notes and (worded or len(filled) > 1) and numeric < 2):
                remarks.append((line, cells))
                continue
        if remarks:  # They were rows of the table after all, and must be judged as such.
            yield from remarks
            remarks.clear()
        in_notes, worded = False, worded and not _CODE.match(text_of(cells[0]))
        yield line, cells
