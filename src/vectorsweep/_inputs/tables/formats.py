"""Rows of cells from text, workbooks, Parquet and JSON. The contents tell which, not the name."""

import codecs
import csv
import datetime as dt
import json
import re
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any, TextIO

from vectorsweep._errors import InputError, suggest
from vectorsweep._inputs.tables import netcdf
from vectorsweep._study.sources import Layout, Place

Cell = str | float
"""Text as it was typed, trimmed; or a number that the file stored as a number."""
Row = tuple[int, list[Cell]]

MIB = 2**20
MAX_BYTES = 256 * MIB
MAX_SHEET_CELLS = 30_000_000
MAX_LINE = MIB
SEPARATORS = ";,\t|"


@dataclass(frozen=True)
class Grid:
    """One way to see a file as rows: a sheet, or the text split at one separator."""

    rows: Callable[[], Iterator[Row]]
    separator: str | None = None
    sheet: str | None = None
    cell: bool = False
    """Whether it is the nearest cell of a grid, however coarse."""


def _western(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("vectorsweep-western", _western)


def open_text(path: Path, encoding: str | None) -> TextIO:
    """UTF-16 or UTF-32 where marked or evident; else UTF-8, any other byte being Windows-1252."""
    with path.open("rb") as stream:
        head = stream.read(512)
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif head.startswith(codecs.BOM_UTF8):
        encoding = None
    elif not encoding and head.count(0) > len(head) / 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    errors = "replace" if encoding else "vectorsweep-western"
    return path.open(encoding=encoding or "utf-8-sig", errors=errors)


def split_lines(lines: Iterable[str], separator: str, name: str, first: int = 1) -> Iterator[Row]:
    """Each record, with the number of the line on which it starts."""
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    line = first
    try:
        for cells in reader:
            if first + reader.line_num - line > 20:
                raise csv.Error("a quotation mark is never closed")
            yield line, [cell.strip() for cell in cells]
            line = first + reader.line_num
    except csv.Error as error:
        raise InputError(f"{name}, line {line}: this is not a row of a table ({error}).") from None


def _text_rows(path: Path, name: str, encoding: str | None, separator: str) -> Iterator[Row]:
    with open_text(path, encoding) as stream:
        yield from split_lines(iter(partial(stream.readline, MAX_LINE), ""), separator, name)


def to_cell(value: Any) -> Cell:
    if isinstance(value, int | float | Decimal) and not isinstance(value, bool):
        return float(value) if value == value else ""
    if isinstance(value, dt.date | dt.time):
        return value.isoformat()
    return "" if value is None else str(value).strip()


def numbered(rows: Iterable[Iterable[Any]], first: int = 1) -> Iterator[Row]:
    for line, row in enumerate(rows, first):
        yield line, [to_cell(value) for value in row]


def _check_workbook_size(path: Path, name: str) -> None:
    """A sheet is loaded as one rectangle, so a stray far cell costs as much as a full sheet."""
    with zipfile.ZipFile(path) as archive:
        if sum(member.file_size for member in archive.infolist()) > 2 * MAX_BYTES:
            raise InputError(f"{name} unpacks to over {2 * MAX_BYTES // MIB} MiB. Save it as CSV.")
        for member in archive.namelist():
            if re.fullmatch(r"xl/worksheets/[^/]+\.xml", member):
                xml = archive.read(member)
                far = re.findall(rb'<c r="([A-Z]{2,3})\d+"[^>]*(?<!/)>', xml)
                last = re.match(rb'<row r="(\d+)', xml[xml.rfind(b"<row ", 0, xml.rfind(b"<v>")) :])
                width = max((_column_number(letters) for letters in set(far)), default=26)
                if last and width * int(last[1]) > MAX_SHEET_CELLS:
                    raise InputError(
                        f"{name} has a sheet that spans over {MAX_SHEET_CELLS:,} cells. "
                        "Delete stray cells far from the table, or save it as CSV."
                    )


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _sheets(path: Path, name: str, wanted: str | None) -> list[Grid]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if zipfile.is_zipfile(path):
            _check_workbook_size(path, name)
        with path.open("rb") as stream:
            book = CalamineWorkbook.from_filelike(stream)
        titles = book.sheet_names
        if wanted is not None and wanted not in titles:
            raise InputError(f"{name} has no sheet {wanted!r}. {suggest(wanted, titles)}")
        return [
            Grid(
                partial(numbered, book.get_sheet_by_name(title).to_python(skip_empty_area=False)),
                sheet=title,
            )
            for title in titles
            if wanted in (None, title)
        ]
    except (
        CalamineError,
        zipfile.BadZipFile,
        zlib.error,
        OSError,
        EOFError,
        RuntimeError,
    ) as error:
        raise InputError(
            f"{name} is not a workbook that can be read ({error}). "
            "If it is an archive, unpack it; otherwise save it again as xlsx or CSV."
        ) from None


def parquet_batches(path: Path, name: str) -> Iterator[Any]:
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        with pq.ParquetFile(path) as file:
            yield pa.RecordBatch.from_pylist([], file.schema_arrow)
            yield from file.iter_batches(2**16)
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"{name} is a damaged Parquet file ({error}). Write it again.") from None


def batch_rows(batch: Any) -> Iterator[Iterable[Any]]:
    # Through text, a single-precision 0.1 stays 0.1.
    columns = [c.cast("string").cast("double") if c.type == "float" else c for c in batch.columns]
    return zip(*(column.to_pylist() for column in columns), strict=True)


def _parquet_rows(path: Path, name: str) -> Iterator[Iterable[Any]]:
    batches = parquet_batches(path, name)
    yield next(batches).schema.names
    for batch in batches:
        yield from batch_rows(batch)


def _json_rows(path: Path, name: str, encoding: str | None) -> list[list[Any]]:
    """Open-Meteo's parallel lists, or records as Mosqlimate and SIDRA (labels first) give them."""
    try:
        with open_text(path, encoding) as stream:
            data = json.load(stream)
        if isinstance(data, dict) and (step := "daily" if "daily" in data else "hourly") in data:
            units = data.get(f"{step}_units", {})
            header = [f"{key} ({units[key]})" if key in units else key for key in data[step]]
            return [header, *map(list, zip(*data[step].values(), strict=True))]
        records = data["items"] if isinstance(data, dict) else data
        keys = list(records[0])
        rows = [[record.get(key) for key in keys] for record in records]
        return rows if records[0].get("V") == "Valor" else [keys, *rows]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise InputError(
            f"{name} is JSON, but not a whole reply from Open-Meteo, Mosqlimate or SIDRA, "
            "nor a list of records. Download it again, or save the table as CSV."
        ) from None


def is_parquet(path: Path) -> bool:
    with path.open("rb") as stream:
        return stream.read(4) == b"PAR1"


def grids(path: Path, name: str, layout: Layout, max_bytes: int = MAX_BYTES) -> list[Grid]:
    """Every way in which the file might be a table."""
    try:
        size = path.stat().st_size
        with path.open("rb") as stream:
            magic = stream.read(4)
    except OSError as error:
        raise InputError(f"{name} cannot be read: {error.strerror}.") from None
    if magic in netcdf.MAGIC and isinstance(layout, Place):
        return [Grid(partial(numbered, netcdf.rows(path, name, layout)), cell=True)]
    workbook = magic in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
    if size > (limit := MAX_BYTES if workbook else max_bytes):
        raise InputError(
            f"{name} is {size / MIB:,.0f} MiB, and the limit is {limit // MIB:,} MiB. "
            "Keep only the rows that the study needs."
        )
    if workbook:
        return _sheets(path, name, layout.sheet)
    if layout.sheet is not None:
        raise InputError(f"{name} is not a workbook. Remove `sheet` from the study.")
    if magic == b"PAR1":
        return [Grid(lambda: numbered(_parquet_rows(path, name)))]
    if magic.startswith((b"\x1f\x8b", b"BZh", b"\xfd7zX", b"%PDF", b"\x89HDF", b"CDF\x01")):
        raise InputError(f"{name} is compressed, PDF or NetCDF. Unpack or export it as CSV.")
    with open_text(path, layout.encoding) as text:
        head = text.read(4096).lstrip()
    if not head:
        raise InputError(f"{name} is empty. Export or download it again.")
    if re.match(r"<(!doctype|html|\?xml|head|body)", head, re.IGNORECASE):
        raise InputError(f"{name} is a web page, not a table. Download the data itself.")
    if re.match(r'(\[\s*)?\{\s*"', head):
        return [Grid(partial(numbered, _json_rows(path, name, layout.encoding)))]
    return [
        Grid(partial(_text_rows, path, name, layout.encoding, separator), separator)
        for separator in SEPARATORS
    ]
