"""A table's recognised columns, with the line of each row for messages."""

import re
import sys
from collections.abc import Callable, Collection, Iterable, Iterator
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from typing import Literal, Self

import numpy as np
from numpy.typing import NDArray

from vectorsweep._errors import InputError, suggest
from vectorsweep._inputs.tables.archives import File, unpacked
from vectorsweep._inputs.tables.body import data_rows
from vectorsweep._inputs.tables.formats import Cell, Row, grids
from vectorsweep._inputs.tables.header import Header, Vocabulary, find_header, text_of
from vectorsweep._inputs.tables.numbers import MISSING, Readings, marks_shown, readings
from vectorsweep._inputs.tables.reading import Reading
from vectorsweep._inputs.tables.words import fold, listing
from vectorsweep._study.sources import Layout

MAX_ROWS = 3_000_000
_FOOTNOTE = re.compile(r"(?<=\d) *(\((\d\d?|\*+|[a-z])\)|\[\w\w?\]|\*+|⁽?[¹²³⁰-⁹]+⁾?)+$")


@dataclass(frozen=True)
class Column:
    title: str
    role: str
    cells: list[Cell]


@dataclass(frozen=True)
class Table:
    name: str
    """The file, as messages call it."""
    section: str
    """The study's key for this table."""
    layout: Layout
    columns: list[Column]
    lines: list[int]
    preamble: list[str] = field(default_factory=list)
    separator: str | None = None
    marks_seen: set[str] = field(default_factory=set)
    """The decimal marks that other parts of the file have shown."""
    first_note: int | None = None
    """The line at which the notes under the table begin."""
    others: list[Column] = field(default_factory=list)
    """The columns that no header names, whose values may still tell places or groups apart."""
    reading: Reading = field(default_factory=lambda: Reading("", ""))
    cell_degrees: float = 0
    """How far the study may lie from the table's coordinates, if they are a grid's."""

    def key(self, key: str) -> str:
        return f"`{self.section}.{key}`"

    def fault(self, row: int, column: Column | None, problem: str) -> InputError:
        where = f", column {column.title!r}" if column else ""
        return InputError(f"{self.name}, line {self.lines[row]}{where}: {problem}")

    def has(self, *roles: str) -> bool:
        return set(roles) <= {column.role for column in self.columns}

    def column(self, role: str) -> Column:
        """The one column of a quantity. Copies of it, and empty namesakes, are no rivals."""
        found = [column for column in self.columns if column.role == role]
        if not found:
            raise InputError(
                f"{self.name} has no column for {role}. Name it with {self.key(f'columns.{role}')}."
            )
        if len(found) > 1:
            found = [column for column in found if set(column.cells) != {""}] or found
        if any(column.cells != found[0].cells for column in found[1:]):
            raise InputError(
                f"{self.name}: the columns {listing([column.title for column in found])} could "
                f"each be {role}. Choose one with {self.key(f'columns.{role}')}."
            )
        return found[0]

    def texts(self, role: str) -> list[str]:
        return [text_of(cell) for cell in self.column(role).cells]

    def where(self, keep: Iterable[bool]) -> Self:
        return self.at([row for row, kept in enumerate(keep) if kept])

    def at(self, rows: list[int]) -> Self:
        columns, others = (
            [replace(c, cells=[c.cells[row] for row in rows]) for c in group]
            for group in (self.columns, self.others)
        )
        return replace(
            self, columns=columns, others=others, lines=[self.lines[row] for row in rows]
        )

    def numbers(
        self,
        column: Column,
        *,
        counts: Literal["people", "cases", "scaled"] | None = None,
        fractions: bool = False,
        sentinels: Collection[float] = (),
        unit: str = "",
    ) -> NDArray[np.float64]:
        """The values, NaN where missing. The `unit` may follow each one."""
        extra = self.layout.missing or []
        marks = MISSING | {mark.casefold() for mark in extra}
        parsed = {
            cell: readings(
                _FOOTNOTE.sub("", cell) if counts and isinstance(cell, str) else cell,
                fractions,
                unit,
            )
            for cell in dict.fromkeys(column.cells)
            if not (isinstance(cell, str) and cell.casefold() in marks)
        }
        shown = marks_shown(parsed.values())
        self.marks_seen.update(shown)
        style: str | None = self.layout.decimal
        values = {}
        for cell, found in parsed.items():
            if not style and len(set(found.values())) > 1:
                style = self._decimal_mark(column, cell, shown, parsed, counts)
            if not found or (style and style not in found):
                mark = f" with a decimal {style}" if found else ""
                key = "decimal" if found else "missing"
                remedy = "set" if found else "if it stands for a missing value, list it in"
                raise self.fault(
                    column.cells.index(cell),
                    column,
                    f"{text_of(cell)[:60]!r} is not a number{mark}. Correct it"
                    + ("." if fractions and not found else f", or {remedy} {self.key(key)}."),
                )
            values[cell] = found[style] if style else next(iter(found.values()))
        result = np.array([values.get(cell, np.nan) for cell in column.cells], dtype=float)
        listed = [found["point"] for mark in extra if "point" in (found := readings(mark))]
        result[np.isin(result, [*sentinels, *listed])] = np.nan
        return result

    def _decimal_mark(
        self,
        column: Column,
        cell: Cell,
        shown: set[str],
        parsed: dict[Cell, Readings],
        counts: str | None,
    ) -> str:
        """Settle a cell like 1.234 by its column, by being a count, or by the rest of the file."""
        if not shown and counts in ("people", "cases"):
            fitting = [
                style
                for style in ("point", "comma")
                if all(found[style].is_integer() for found in parsed.values() if found)
            ]
            if len(fitting) == 1 or (fitting and counts == "people"):  # No town has 2.000 = 2.
                return max(fitting, key=parsed[cell].__getitem__)
        if not shown:
            shown = self.marks_seen | marks_shown(
                readings(other)
                for each in self.columns
                if each.role not in ("date", "start", "end", "hour", "week", "period", "label")
                for other in set(each.cells[:5000])
            )
        if not shown and self.separator == "," and "," not in str(cell):
            shown = {"point"}
        if len(shown) != 1:
            found = sorted(parsed[cell].values())
            raise self.fault(
                column.cells.index(cell),
                column,
                f"{cell!r} could be {found[0]:g} or {found[1]:g}. "
                f"Set {self.key('decimal')} to point or comma.",
            )
        return next(iter(shown))


def collect(header: Header, rows: Iterable[Row], name: str, section: str, layout: Layout) -> Table:
    """The rows under a header, less empty ones, totals, repeats of the header and notes."""
    kept = list(range(header.width))
    width, separator = header.width, header.grid.separator
    columns = [Column(header.titles[index], header.roles[index] or "", []) for index in kept]
    lines: list[int] = []
    remarks: list[Row] = []
    short = []
    for line, cells in data_rows(header, rows, remarks):
        if separator and any(cells[width:]):
            raise InputError(
                f"{name}, line {line}: there are more cells than the header's {width}. "
                "If commas mark decimals or thousands, save the file with semicolons."
            )
        if len(cells) < width:
            short.append(line)
        if len(cells) <= kept[-1]:
            cells = cells + [""] * len(header.titles)
        lines.append(line)
        for column, index in zip(columns, kept, strict=True):
            cell = cells[index]
            column.cells.append(sys.intern(cell) if isinstance(cell, str) else cell)
        if len(lines) > MAX_ROWS:
            raise InputError(f"{name} has over {MAX_ROWS:,} rows. Keep only those the study needs.")
    if len(lines) > 1 and short == lines[-1:]:
        raise InputError(
            f"{name}, line {lines[-1]}: the row has fewer cells than those above it, as if the "
            "file were cut off. Complete the row, or remove it."
        )
    first_note = remarks[0][0] if remarks else None
    return Table(
        name,
        section,
        layout,
        [column for column in columns if column.role],
        lines,
        header.preamble,
        separator,
        first_note=first_note,
        others=[column for column in columns if not column.role],
        reading=Reading(section, name, len(lines)),
        cell_degrees=5 * header.grid.cell,
    )


def _chosen_rows(table: Table) -> Table:
    for title, wanted in (table.layout.rows or {}).items():
        columns = {fold(column.title): column for column in (*table.columns, *table.others)}
        if (column := columns.get(fold(title))) is None:
            advice = suggest(title, (column.title for column in columns.values()))
            raise InputError(
                f"{table.name} has no column {title!r} for {table.key('rows')}. {advice}"
            )
        texts = [text_of(cell) for cell in column.cells]
        chosen = {text for text in set(texts) if fold(text) == fold(wanted)}
        if not chosen:
            advice = suggest(wanted, list(dict.fromkeys(texts))[:200])[:200]
            raise InputError(
                f"{table.name} has no {wanted!r} under {title!r}, for {table.key('rows')}. {advice}"
            )
        table = table.where(text in chosen for text in texts)
    return table


def _read(file: File, section: str, layout: Layout, vocabularies: Iterable[Vocabulary]) -> Table:
    found, faults = grids(file.path, file.name, layout), []
    for vocabulary in vocabularies:
        try:
            header = find_header(found, file.name, section, layout, vocabulary)
        except InputError as fault:
            faults.append(fault)
            continue
        table = collect(header, header.grid.rows(), file.name, section, layout)
        if not table.lines:
            raise InputError(
                f"{file.name} has a header on line {header.line}, but no rows under it."
            )
        return _chosen_rows(table)
    raise NoTableError(str(faults[0]))


class NoTableError(InputError):
    """A file has no header of the kind wanted."""


def read_tables(
    files: Iterable[File], section: str, layout: Layout, *vocabularies: Vocabulary
) -> Iterator[Table]:
    """A table for each file, by the first vocabulary that fits. A zip may hold others too."""
    for file in files:
        yield from SHELF.get()(file, section, layout, vocabularies)


def tables_in(
    file: File, section: str, layout: Layout, vocabularies: tuple[Vocabulary, ...]
) -> Iterator[Table]:
    with unpacked(file, layout.sheet) as members:
        own = layout.model_copy(update={"sheet": None}) if members[0].name != file.name else layout
        faults = []
        for member in members:
            try:
                yield _read(member, section, own, vocabularies)
            except NoTableError as fault:
                faults.append(fault)
        if len(faults) == len(members):
            raise InputError(str(faults[0]))


SHELF: ContextVar[Callable[..., Iterator[Table]]] = ContextVar("shelf", default=tables_in)
"""Where a file's tables come from."""
