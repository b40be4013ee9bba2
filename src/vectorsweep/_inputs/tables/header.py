"""Finding the header among title lines, and what each of its columns holds."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import islice

from vectorsweep._errors import InputError, suggest
from vectorsweep._inputs.tables.formats import Cell, Grid
from vectorsweep._inputs.tables.words import among, fold, listing
from vectorsweep._study.sources import Layout

MAX_TITLE_LINES = 200
_SUBHEADINGS = among(
    "c f k degc degf deg celsius kelvin fahrenheit mm cm m in inch inches day dia d h hour "
    "month mes yyyy aaaa dd unit units count people pessoas total urban urbana rural"
)


@dataclass(frozen=True)
class Vocabulary:
    """What one kind of table may hold."""

    role: Callable[[str], str | None]
    """The quantity that a header names, if any."""
    enough: Callable[[set[str]], bool]
    """Whether a row with these quantities is the header."""
    nameable: tuple[str, ...]
    """The quantities that a study may name under `columns`."""
    needs: str
    in_rows: tuple[str, ...] = ()
    """The quantities that a long table may name in its rows, or another file of a list may hold."""
    worded: bool = False
    """Whether a row may hold nothing but words."""


@dataclass(frozen=True)
class Header:
    grid: Grid
    line: int
    """The last line of the header."""
    titles: list[str]
    roles: list[str | None]
    preamble: list[str]
    worded: bool = False

    @property
    def found(self) -> set[str]:
        return {role for role in self.roles if role}

    @property
    def width(self) -> int:
        """The number of columns, without the empty one that a trailing separator makes."""
        return max(index for index, title in enumerate(self.titles) if title) + 1


def text_of(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def _roles(titles: list[str], vocabulary: Vocabulary, named: dict[str, str]) -> list[str | None]:
    roles = [vocabulary.role(title) if 0 < len(title) < 200 else None for title in titles]
    roles = [None if role in named else role for role in roles]
    for role, wanted in named.items():
        exact = wanted in titles
        for index, title in enumerate(titles):
            if title == wanted or (not exact and title and fold(title) == fold(wanted)):
                roles[index] = role
    return roles


def _joined(titles: list[str], below: list[str]) -> list[str] | None:
    """The header with a row of units or zones from under it, if that is what the next row is."""
    extra = [cell for title, cell in zip(titles, below, strict=False) if cell and cell != title]
    worded = any(fold(cell) or "%" in cell for cell in extra)
    if not worded or any(re.match(r"[-+.,]?\d", cell) for cell in below):
        return None
    labels = [cell[0] in "([" or set(fold(cell).split()) <= _SUBHEADINGS for cell in extra]
    if 2 * sum(labels) <= len(labels):
        return None
    joined, carried = [], ""
    for index in range(max(len(titles), len(below))):
        title, cell = ([*row[index : index + 1], ""][0] for row in (titles, below))
        carried = title or carried
        joined.append(f"{carried} ({cell})" if cell and cell != title else title)
    return joined


def _search(grid: Grid, vocabulary: Vocabulary, named: dict[str, str]) -> tuple[bool, Header]:
    """The first row that can be the header, or else the row that comes nearest."""
    optional = set(vocabulary.in_rows)
    nearest = Header(grid, 0, [], [], [])
    preamble: list[str] = []
    rows = islice(grid.rows(), MAX_TITLE_LINES)
    for line, cells in rows:
        titles = [text_of(cell) for cell in cells]
        header = Header(grid, line, titles, _roles(titles, vocabulary, named), preamble)
        if vocabulary.enough(header.found) and header.found >= set(named) - optional:
            line, cells = next(rows, (line, []))
            if joined := _joined(titles, [text_of(cell) for cell in cells]):
                # A unit under a title does not change what the column is, but a zone does.
                roles = _roles(joined, vocabulary, named)
                for index, role in enumerate(header.roles):
                    if role in named or not roles[index]:
                        roles[index] = role
                header = replace(header, line=line, titles=joined, roles=roles)
            return True, replace(header, worded=vocabulary.worded)
        nearest = max(nearest, header, key=_likeness)
        preamble.append(" ".join(titles))
    return False, nearest


def _likeness(header: Header) -> tuple[int, int]:
    return len(header.found), sum(title[:1].isalpha() for title in header.titles)


def find_header(
    grids: list[Grid], name: str, section: str, layout: Layout, vocabulary: Vocabulary
) -> Header:
    named = layout.columns or {}
    for role in named:
        if role not in vocabulary.nameable:
            raise InputError(
                f"`{section}.columns` cannot name {role!r}. {suggest(role, vocabulary.nameable)}"
            )
    searched, faults = [], []
    for grid in grids:
        try:
            searched.append(_search(grid, vocabulary, named))
        except InputError as fault:  # Split at the wrong mark, quoted text can be malformed.
            faults.append(fault)
    if not searched:
        raise faults[0] if faults else InputError(f"{name} is empty.")
    headers = [header for complete, header in searched if complete]
    if len(headers) > 1 and headers[0].grid.sheet is not None:
        sheets = listing([str(header.grid.sheet) for header in headers])
        raise InputError(f"{name}: the sheets {sheets} could each be it. Set `{section}.sheet`.")
    if headers:
        return max(headers, key=lambda header: (*_likeness(header), -header.line))
    nearest = max((header for _, header in searched), key=_likeness)
    titles = [title for title in nearest.titles if title]
    for role, wanted in named.items():
        if role not in nearest.found:
            raise InputError(
                f"{name} has no column {wanted!r} for `{section}.columns.{role}`. "
                + suggest(wanted, titles)
            )
    if not nearest.found and any(
        re.match(r"\d", title)
        for title in next((row for _, row in grids[0].rows()), [])[:1]
        if isinstance(title, str)
    ):
        raise InputError(
            f"{name} has no header to say which column is which. Add a first line that names "
            f"{vocabulary.needs}."
        )
    seen = f" The nearest is line {nearest.line}: {listing(titles)}." if titles else ""
    raise InputError(
        f"{name}: no line is a header with {vocabulary.needs}.{seen} Name the columns under "
        f"`{section}.columns`, whose keys are {', '.join(vocabulary.nameable)}."
    )
