"""The cache of finished runs, found again by their parameter values.

A folder holds the runs that share everything else: model, code, climate, period and tolerance.
Each file in it is an Arrow table, written once and named after its own checksum. A row's key is
a 128-bit hash of all its parameters, swept or not.
"""

import hashlib
import json
import logging
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pyarrow as pa

from vectorsweep._analysis.experiment import Table
from vectorsweep._analysis.keys import keys
from vectorsweep._files import write_atomic
from vectorsweep._models.calculus import Values, count_rows, varies

_KEYS = ("_key_1", "_key_2")
_log = logging.getLogger(__name__)


def _extent(values: Values) -> dict[str, list[float]]:
    return {
        name: [float(np.min(x)), float(np.max(x))] if varies(x) else [float(x)] * 2
        for name, x in values.items()
    }


def _arrow(column: np.ndarray) -> pa.Array:
    buffers = [None, pa.py_buffer(column)]
    return pa.Array.from_buffers(pa.from_numpy_dtype(column.dtype), len(column), buffers)


def _array(column: pa.Array) -> np.ndarray:
    kind = np.uint64 if column.type == pa.uint64() else np.float64
    return np.frombuffer(column.buffers()[1], kind, len(column))


class Store:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.used: set[str] = set()
        """The files that were read from or written, as `<folder>/<file>`."""
        self._extents: dict[Path, Mapping[str, list[float]]] = {}

    def add(self, values: Values, results: Table) -> None:
        words = keys(values)
        order = np.argsort(words[0])
        columns = dict(zip(_KEYS, words, strict=True))
        columns |= {name: np.asarray(column, float) for name, column in results.items()}
        batch = pa.RecordBatch.from_arrays(
            [_arrow(column[order]) for column in columns.values()],
            names=list(columns),
            metadata={"extent": json.dumps(_extent(values))},
        )
        sink = pa.BufferOutputStream()
        with pa.ipc.new_file(sink, batch.schema) as writer:
            writer.write_batch(batch)
        content = sink.getvalue().to_pybytes()
        name = f"{hashlib.sha256(content).hexdigest()}.arrow"
        write_atomic(self.folder / name, content)
        self.used.add(f"{self.folder.name}/{name}")

    def find(self, values: Values) -> tuple[Table, np.ndarray]:
        """The results that are here, and the rows that are not."""
        words, extent = keys(values), _extent(values)
        todo, found = np.argsort(words[0]), {}
        for path in sorted(self.folder.glob("*.arrow")):
            if not len(todo):
                break
            try:
                if not self._may_hold(path, extent, words[0, todo]):
                    continue
                block = self._verified(path)
            except FileNotFoundError:  # pruned, or found damaged by another job
                continue
            except (OSError, ValueError, LookupError, TypeError, pa.ArrowException):
                _log.warning("The cache file %s is damaged; its runs will be made again.", path)
                path.unlink(missing_ok=True)
                continue
            self.used.add(f"{self.folder.name}/{path.name}")
            first, second = (block.pop(name) for name in _KEYS)
            place = np.minimum(np.searchsorted(first, words[0, todo]), len(first) - 1)
            hit = (first[place] == words[0, todo]) & (second[place] == words[1, todo])
            rows, place, todo = todo[hit], place[hit], todo[~hit]
            for name, column in block.items():
                if name not in found:
                    found[name] = np.empty(count_rows(values))
                found[name][rows] = column[place]
        return found, np.sort(todo)

    def _may_hold(self, path: Path, extent: Mapping[str, list[float]], wanted: np.ndarray) -> bool:
        """A quick, unverified look at a file's ranges and keys. If it errs, a run is repeated."""

        def overlaps() -> bool:
            theirs = self._extents[path]
            return all(lo <= theirs[n][1] and theirs[n][0] <= hi for n, (lo, hi) in extent.items())

        if path in self._extents and not overlaps():
            return False
        with pa.memory_map(str(path)) as mapped:
            reader = pa.ipc.open_file(mapped)
            self._extents[path] = json.loads(reader.schema.metadata[b"extent"])
            if not overlaps():
                return False
            first = _array(reader.get_batch(0).column(0))
            place = np.minimum(np.searchsorted(first, wanted), len(first) - 1)
            return bool((first[place] == wanted).any())

    def _verified(self, path: Path) -> Table:
        content = path.read_bytes()
        if hashlib.sha256(content).hexdigest() != path.stem:
            raise ValueError("wrong checksum")
        batch = pa.ipc.open_file(pa.BufferReader(content)).get_batch(0)
        return {name: _array(batch.column(name)) for name in batch.schema.names}
