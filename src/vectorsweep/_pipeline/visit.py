"""A step in one of a study's many places. It is the same job, but its files go to the cache.

All that a place gives in a step is one zip file, named after all that it depends on.
"""

import hashlib
import io
import json
import tempfile
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pyarrow as pa
import pyarrow.parquet as pq

from vectorsweep._analysis.experiment import Table
from vectorsweep._contract.records import Facts
from vectorsweep._files import digest, write_atomic
from vectorsweep._inputs.places.site import Site
from vectorsweep._pipeline.job import Running
from vectorsweep._pipeline.layout import Layout, kept_as, table_file
from vectorsweep._pipeline.papers import Notes
from vectorsweep._pipeline.tables import as_arrow

if TYPE_CHECKING:
    import pandas as pd

_NOTES = "notes.json"
_ABOUT_FILES = ("credits", "readings", "warnings")
"""Facts that change with other places' rows, and that no result depends on."""
DAMAGED = (OSError, ValueError, LookupError, zipfile.BadZipFile)


def member(layout: Layout, step: str, key: str, file: str) -> bytes:
    with zipfile.ZipFile(layout.cache / kept_as(step, key)) as archive:
        return archive.read(file)


def kept_notes(layout: Layout, step: str, key: str, *, verified: bool = False) -> Notes:
    with zipfile.ZipFile(layout.cache / kept_as(step, key)) as archive:
        if verified and archive.testzip():
            raise ValueError("wrong checksum")
        return Notes.model_validate(json.loads(archive.read(_NOTES)))


def arrow(content: bytes) -> pa.Table:
    return pa.ipc.open_stream(content).read_all()


class Visit(Running):
    def __init__(self, whole: Running, site: Site) -> None:
        self.layout, self.step, self.ticket = whole.layout, whole.step, whole.ticket
        self.settings, self.model, self.place = whole.settings, whole.model, site.place
        self._whole, self._own_points, self._made = whole, 0, dict[str, bytes]()
        stays = {n: x.places[site.code] for n, x in whole.earlier.items() if x.places is not None}
        self._keys = {name: stay.key for name, stay in stays.items() if not stay.fault}

    @cached_property
    def earlier(self) -> dict[str, Notes]:  # type: ignore[override]
        found = {}
        for name, notes in self._whole.earlier.items():
            if name in self._keys:
                found[name] = kept_notes(self.layout, name, self._keys[name])
            elif notes.places is None:
                found[name] = notes
        return found

    @property
    def sites(self) -> list[Site]:
        return []

    @cached_property
    def _scratch(self) -> tempfile.TemporaryDirectory[str]:
        return tempfile.TemporaryDirectory(prefix="vectorsweep-")

    def _own(self, file: str) -> bytes | None:
        for name, key in self._keys.items():
            if file in self.earlier[name].files:
                return member(self.layout, name, key, file)
        return None

    def path(self, file: str) -> Path:
        if (content := self._own(file)) is None:
            return super().path(file)
        (path := Path(self._scratch.name, Path(file).name)).write_bytes(content)
        return path

    def _table(self, table: str) -> pa.Table:
        content = self._own(file := table_file(table))
        return pq.read_table(self.layout.root / file) if content is None else arrow(content)

    def read(self, table: str, **options: Any) -> "pd.DataFrame":
        assert not options
        return self._table(table).to_pandas()

    def columns(self, table: str) -> dict[str, list[Any]]:
        return self._table(table).to_pydict()

    @contextmanager
    def writing(self, file: str) -> Iterator[Path]:
        yield (scratch := Path(self._scratch.name, Path(file).name))
        self._made[file] = scratch.read_bytes()

    def write(self, table: str, pieces: Table | Iterable[Table]) -> None:
        batches = [
            pa.RecordBatch.from_arrays([as_arrow(x) for x in piece.values()], names=list(piece))
            for piece in ([pieces] if isinstance(pieces, dict) else pieces)
        ]
        sink = io.BytesIO()
        with pa.ipc.new_stream(sink, batches[0].schema) as writer:
            for batch in batches:
                writer.write_batch(batch)
        self._made[table_file(table)] = sink.getvalue()

    def keep(self, key: str, facts: Facts) -> Notes:
        """The notes' digest is of the results, so that equal ones leave later steps as they are."""
        files = {name: hashlib.sha256(x).hexdigest() for name, x in self._made.items()}
        told = json.loads(facts.model_dump_json(by_alias=True))
        notes = Notes(
            digest=digest([files, {k: x for k, x in told.items() if k not in _ABOUT_FILES}]),
            files=files,
            facts=told,
            points=self.points if self.step.batch else 0,
            cached=self.batch.used if self.step.batch else [],
        )
        sink = io.BytesIO()
        with zipfile.ZipFile(sink, "w") as archive:
            for name, content in (*self._made.items(), (_NOTES, notes.model_dump_json().encode())):
                archive.writestr(name, content)
        write_atomic(self.layout.cache / kept_as(self.step.name, key), sink.getvalue())
        return notes

    def close(self) -> None:
        if "_scratch" in vars(self):
            self._scratch.cleanup()
