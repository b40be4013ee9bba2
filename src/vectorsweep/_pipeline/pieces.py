"""Gathering a large table in pieces, each of which can be a job, and splicing them."""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path

from vectorsweep._analysis.experiment import Table
from vectorsweep._files import atomic, checksum
from vectorsweep._pipeline.batches import piece_length
from vectorsweep._pipeline.job import Running
from vectorsweep._pipeline.layout import table_file
from vectorsweep._pipeline.papers import Notes, load, save
from vectorsweep._pipeline.splicing import splice
from vectorsweep._pipeline.tables import write_table


class Piece(Running):
    """The step's own job, on a stretch of its points."""

    def __init__(self, whole: Running, number: int, count: int) -> None:
        super().__init__(whole.layout, whole.step)
        self._number, self._count = number, count
        self._notes = self.layout.piece(self.step.name, number, count)
        self.file = self._notes.with_suffix(".part")

    def gather(self, points: Table | None = None) -> Iterator[tuple[Table, Table]]:
        length, label = piece_length(self.points), f"{self.step.name} piece {self._number}"
        first = (self._number - 1) * length
        yield from self.batch.stretches(first, min(first + length, self.points), label)
        self.batch.sign(f"{self.step.name}_piece", self._number, self._count)

    def write(self, table: str, pieces: Table | Iterable[Table]) -> None:
        assert (table,) == self.step.tables and not isinstance(pieces, dict)
        with atomic(self.file) as scratch:
            write_table(scratch, pieces, self.model)

    def made(self) -> Notes:
        facts = json.loads(self.step.job(self).model_dump_json())
        files = {self.file.name: checksum(self.file)}
        notes = Notes(digest=self.ticket.digest, files=files, facts=facts, cached=self.batch.used)
        save(self._notes, notes)
        return notes

    def kept(self) -> Notes | None:
        notes = load(self._notes, Notes)
        current = notes and notes.digest == self.ticket.digest and self.file.exists()
        return (
            notes
            if notes and current and [checksum(self.file)] == [*notes.files.values()]
            else None
        )


def gather(job: Running, count: int) -> None:
    """A piece that is missing or damaged is made here."""
    assert job.step.join
    notes = []

    def parts() -> Iterator[Path]:
        for number in range(1, count + 1):
            piece = Piece(job, number, count)
            notes.append(piece.kept() or piece.made())
            yield piece.file

    with job.writing(table_file(job.step.tables[0])) as scratch:
        splice(parts(), scratch)
    facts = job.step.join(job, [job.step.facts.model_validate(x.facts) for x in notes])
    job.finish(facts, points=job.points, cached=sorted({file for x in notes for file in x.cached}))
    for part in job.layout.work("pieces").glob(f"{job.step.name}-*.part"):
        part.unlink()
