"""Result tables as Parquet, with units and a format version in their metadata."""

import json
from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from vectorsweep._analysis.experiment import Table
from vectorsweep._analysis.units import units
from vectorsweep._contract.records import Words
from vectorsweep._models.view import ModelView

FORMAT_VERSION = 1


def numbers(column: np.ndarray, known: np.ndarray | None = None) -> pa.Array:
    """As pa.array, without the import of pandas that it sets off: a third of a short job.

    NaN becomes null, which other readers leave out of their means as pandas does.
    """

    def bits(flags: np.ndarray) -> pa.Buffer:
        return pa.py_buffer(np.packbits(flags, bitorder="little"))

    if column.dtype == bool:
        return pa.Array.from_buffers(pa.bool_(), len(column), [None, bits(column)])
    known = column == column if known is None else known
    buffers = [None if known.all() else bits(known), pa.py_buffer(np.ascontiguousarray(column))]
    return pa.Array.from_buffers(pa.from_numpy_dtype(column.dtype), len(column), buffers)


def labels(codes: np.ndarray, words: Iterable[str]) -> pa.Array:
    """A column of text from indices into a few words."""
    encoded = [word.encode() for word in words]
    ends = np.cumsum([0, *map(len, encoded)], dtype=np.int32)
    buffers = [None, pa.py_buffer(ends), pa.py_buffer(b"".join(encoded))]
    return pa.Array.from_buffers(pa.string(), len(encoded), buffers).take(
        numbers(codes, codes >= 0)
    )


def as_arrow(values: Any) -> pa.Array:
    if isinstance(values, pa.Array):
        return values
    if isinstance(values, Words):
        return labels(*values)
    column = np.asarray(values)
    if column.dtype.kind in "biuf":
        return numbers(column)
    if column.dtype.kind == "M":
        return numbers(column.astype("datetime64[ms]").view(np.int64)).view(pa.timestamp("ms"))
    words, codes = np.unique(column.astype(str), return_inverse=True)
    return labels(codes, words)


def write_table(path: Path, pieces: Iterable[Table], model: ModelView) -> None:
    """Write the pieces one after another, so that the table is never whole in memory."""
    unit = units(model)
    with ExitStack() as stack:
        writer = None
        for piece in pieces:
            columns = {name: as_arrow(piece[name]) for name in piece}
            if writer is None:
                fields = [
                    pa.field(name, column.type, metadata={"unit": unit.get(name, "")})
                    for name, column in columns.items()
                ]
                metadata = {
                    "format_version": str(FORMAT_VERSION),
                    "model": model.name,
                    "units": json.dumps({name: unit.get(name, "") for name in columns}),
                }
                schema = pa.schema(fields, metadata)
                repeated = [
                    f.name for f in fields if f.name in model.parameters or f.type == pa.string()
                ]
                writer = stack.enter_context(
                    pq.ParquetWriter(path, schema, use_dictionary=repeated, write_page_index=False)
                )
            writer.write_batch(pa.RecordBatch.from_arrays(list(columns.values()), schema=schema))
