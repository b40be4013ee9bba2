"""A table of parameter values, one run a row, read in pieces so that its size does not matter.

Blocks of plain numbers go through Arrow's parser. Any block that it will not take whole goes
through the ordinary reader, which knows fractions, notes and the line of each fault.
"""

import datetime as dt
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from vectorsweep._errors import InputError, suggest
from vectorsweep._inputs.tables import formats
from vectorsweep._inputs.tables.header import Header, Vocabulary, find_header
from vectorsweep._inputs.tables.numbers import readings
from vectorsweep._inputs.tables.table import Column, Table, collect
from vectorsweep._inputs.tables.words import among, squeezed
from vectorsweep._study.axes import DAY, UNITS_OF_TIME, days_since, is_date
from vectorsweep._study.sources import TableSource

MAX_BYTES = 16 * 2**30
FIRST_BLOCK = 2**16
BLOCK = 2**22
SECTION = "points"
_REMARKS = among("note notes remark remarks comment comments nota notas obs observacoes")
_DURATION = re.compile(
    r"(?:(-?\d{1,9}) days?(?:,? \+?|$))?(?:(\d\d?):(\d\d):(\d\d(?:\.\d+)?))?", re.ASCII
)
"""As Python and pandas write one, which is also how those of workbooks and Parquet arrive."""


def _header(source: TableSource, names: Sequence[str]) -> Header:
    def role(title: str) -> str | None:
        alike = [name for name in names if squeezed(name) == squeezed(title)]
        if title in names or len(alike) == 1:
            return title if title in names else alike[0]
        if squeezed(title) in _REMARKS:
            return None
        return "?number" if readings(title) else "?word" if re.fullmatch(r"\w+", title) else "?text"

    def some_known(roles: set[str]) -> bool:
        return "?number" not in roles and not roles.isdisjoint(names)

    name = str(source.path)
    grids = formats.grids(source.path, name, source, MAX_BYTES)
    vocabulary = Vocabulary(role, some_known, tuple(names), "the names of parameters")
    try:
        header = find_header(grids, name, SECTION, source, vocabulary)
    except InputError as fault:
        # Every name may be misspelt; then the suggestion below is of more use.
        misspelt = replace(vocabulary, enough=lambda roles: roles == {"?word"})
        try:
            header = find_header(grids, name, SECTION, source, misspelt)
        except InputError:
            raise fault from None
    for title, found in zip(header.titles, header.roles, strict=True):
        where = f"{name}, line {header.line}, column {title!r}"
        if found and found not in names:
            alike = [repr(name) for name in names if squeezed(name) == squeezed(title)]
            advice = f"Write {' or '.join(alike)} exactly." if alike else suggest(title, names)
            raise InputError(f"{where}: the model has no such parameter. {advice}")
        if found and header.roles.count(found) > 1:
            raise InputError(f"{where}: {found} has more than one column. Keep one.")
    return header


def _quotients(cells: pa.Array, decimal: str) -> pa.Array:
    """Text as numbers, among which may be fractions of whole numbers such as 1/120."""
    cells = pc.replace_substring(pc.utf8_trim_whitespace(cells), decimal, ".")
    fraction = pc.match_substring_regex(cells, r"^\d{1,15}/\d{1,15}$")
    if not pc.any(fraction).as_py():
        return cells.cast(pa.float64())
    top = pc.if_else(fraction, pc.replace_substring_regex(cells, "/.*", ""), cells)
    bottom = pc.if_else(fraction, pc.replace_substring_regex(cells, ".*/", ""), "1")
    return pc.divide(top.cast(pa.float64()), bottom.cast(pa.float64()))


def _in_days(cell: formats.Cell, unit: str, start: dt.date) -> formats.Cell:
    """A date or a duration as a number of days. Any other cell stays as it is."""
    if not isinstance(cell, str) or not cell:
        return cell
    if is_date(cell):
        if unit != DAY:
            raise ValueError(f"{cell} is a date, but this is not a day of the run. Write a number.")
        return days_since(start, cell)
    if match := _DURATION.fullmatch(cell):
        if unit not in UNITS_OF_TIME:
            raise ValueError(f"{cell!r} is a duration, but this is not in days. Write a number.")
        days, hours, minutes, seconds = map(float, match.groups("0"))
        return days + (3600 * hours + 60 * minutes + seconds) / 86400
    if unit == DAY and re.fullmatch(r"\d+([-/.])\w+\1\d+", cell) and not readings(cell):
        raise ValueError(f"{cell!r} is not a date here. Write year-month-day, like 2004-01-31.")
    return cell


class _Reader:
    def __init__(
        self, source: TableSource, header: Header, units: Mapping[str, str], start: dt.date
    ) -> None:
        self.units, self.start = units, start
        self.source, self.header, self.name = source, header, str(source.path)
        self.places = {role: index for index, role in enumerate(header.roles) if role}
        self.marks: set[str] = set()
        self.first_note: int | None = None

    def timed(self, table: Table, column: Column) -> Column:
        days = {}
        for cell in dict.fromkeys(column.cells):
            try:
                days[cell] = _in_days(cell, self.units[column.role], self.start)
            except ValueError as error:
                raise table.fault(column.cells.index(cell), column, str(error)) from None
        return replace(column, cells=[days[cell] for cell in column.cells])

    def carefully(self, rows: Iterable[formats.Row]) -> pd.DataFrame:
        table = collect(self.header, rows, self.name, SECTION, self.source)
        columns = [self.timed(table, column) for column in table.columns]
        table = replace(table, columns=columns, marks_seen=self.marks)
        values = {column.role: table.numbers(column, fractions=True) for column in table.columns}
        frame = pd.DataFrame(values, index=np.array(table.lines, dtype=np.int64))
        if len(empty := np.argwhere(frame.isna().to_numpy())):
            row, column = empty[0]
            problem = "the value is missing. Fill it in, or remove the row."
            raise table.fault(row, table.columns[column], problem)
        if self.first_note and table.lines:
            raise InputError(
                f"{self.name}, line {self.first_note}: this is not a row of numbers. "
                "Remove it, or begin it with #."
            )
        self.first_note = self.first_note or table.first_note
        return frame

    def plain(self, columns: Sequence[pa.Array], line: int) -> pd.DataFrame | None:
        """The points in Arrow's columns, if they are all finite numbers."""
        values = {}
        for role, index in self.places.items():
            column = columns[index]
            if not (pa.types.is_float64(column.type) or pa.types.is_integer(column.type)):
                return None
            values[role] = column.to_numpy(zero_copy_only=False).astype(float, copy=False)
            if self.first_note or self.source.missing or not np.isfinite(values[role]).all():
                return None
        return pd.DataFrame(values, index=pd.RangeIndex(line, line + len(columns[0])))

    def quickly(self, block: str, line: int) -> pd.DataFrame | None:
        separator = str(self.header.grid.separator)
        marks = {self.source.decimal} if self.source.decimal else self.marks
        if not marks and separator == ",":
            marks = {"point"}
        if len(marks) != 1 and re.search("[.]" if separator == "," else "[.,]", block):
            return None
        if marks == {"comma"} and "." in block:
            return None
        titles = [str(index) for index in range(len(self.header.titles))]
        decimal = "," if marks == {"comma"} else "."
        kind = pa.string() if "/" in block else pa.float64()
        try:
            table = pyarrow.csv.read_csv(
                pa.BufferReader(block.encode()),
                pyarrow.csv.ReadOptions(column_names=titles, use_threads=False),
                pyarrow.csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
                pyarrow.csv.ConvertOptions(
                    column_types={str(index): kind for index in self.places.values()},
                    decimal_point=decimal,
                ),
            )
            columns = [column.combine_chunks() for column in table.columns]
            for index in self.places.values() if kind == pa.string() else ():
                columns[index] = _quotients(columns[index], decimal)
        except pa.ArrowException:
            return None
        beyond = columns[max(self.places.values()) + 1 :]
        if any(column.null_count < len(column) for column in beyond):
            return None
        return self.plain(columns, line)

    def text(self) -> Iterator[pd.DataFrame]:
        separator = str(self.header.grid.separator)
        with formats.open_text(self.source.path, self.source.encoding) as stream:
            line = 1 + sum(1 for _ in islice(iter(stream.readline, ""), self.header.line))
            size = FIRST_BLOCK  # It shows which decimal mark the file uses.
            while block := stream.read(size) + stream.readline(formats.MAX_LINE):
                frame = self.quickly(block, line) if size == BLOCK else None
                if frame is None:
                    rows = formats.split_lines(block.split("\n"), separator, self.name, line)
                    frame = self.carefully(rows)
                yield frame
                line, size = line + block.count("\n"), BLOCK

    def parquet(self) -> Iterator[pd.DataFrame]:
        line = 2
        for batch in formats.parquet_batches(self.source.path, self.name):
            frame = self.plain(batch.columns, line)
            if frame is None:
                frame = self.carefully(formats.numbered(formats.batch_rows(batch), line))
            yield frame
            line += batch.num_rows

    def frames(self) -> Iterator[pd.DataFrame]:
        if self.header.grid.separator:
            return self.text()
        if formats.is_parquet(self.source.path):
            return self.parquet()
        return iter([self.carefully(self.header.grid.rows())])


def read_points(
    source: TableSource, units: Mapping[str, str], start: dt.date
) -> Iterator[pd.DataFrame]:
    """Chunks in file order, with a float column for each parameter, indexed by line number.

    `units` has the unit of each parameter of the model, and dates are counted from `start`.
    """
    header = _header(source, list(units))
    empty = True
    for frame in _Reader(source, header, units, start).frames():
        if len(frame):
            empty = False
            yield frame
    if empty:
        raise InputError(f"{source.path} has a header on line {header.line}, but no rows under it.")
