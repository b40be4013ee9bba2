"""Which files in a results folder we wrote. Nothing else is ever deleted or replaced.

A file is claimed, with its checksum, just before it takes its name. Each claim is a file of its
own, so jobs on different nodes never write the same one.
"""

import itertools
import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Literal

from vectorsweep._contract.records import Record
from vectorsweep._errors import InputError
from vectorsweep._files import atomic, checksum, digest
from vectorsweep._pipeline.layout import Layout
from vectorsweep._pipeline.papers import load, save

SET_ASIDE = "set-aside"
_LARGE = 2**24
_log = logging.getLogger(__name__)


class Claim(Record):
    file: str
    step: str
    checksum: str


class _Seen(Record):
    """The checksums of large files, by name, size and times, so that each is read only once."""

    checksums: dict[str, str] = {}


class Ledger:
    def __init__(self, layout: Layout, adopted: tuple[Claim, ...] = ()) -> None:
        self.layout, self._adopted = layout, {claim.file: claim for claim in adopted}
        self._before = (load(layout.work("seen.json"), _Seen) or _Seen()).checksums
        self._seen: dict[str, str] = {}

    def checksum(self, file: str) -> str | None:
        path = self.layout.root / file
        if not path.is_file():
            return None
        stat = path.stat()
        if stat.st_size < _LARGE:
            return checksum(path)
        key = f"{file} {stat.st_size} {stat.st_mtime_ns} {stat.st_ctime_ns}"
        self._seen[key] = self._seen.get(key) or self._before.get(key) or checksum(path)
        return self._seen[key]

    def keep(self) -> None:
        """Write down what was adopted, and the checksums that took long."""
        for claim in self._adopted.values():
            save(self._path(claim.file), claim)
        self._adopted = {}
        if self._seen != self._before:
            save(self.layout.work("seen.json"), _Seen(checksums=self._seen))

    def _path(self, file: str) -> Path:
        return self.layout.work(f"written/{digest(file)[:32]}.json")

    def claims(self) -> list[Claim]:
        found = (load(path, Claim) for path in self._path("").parent.glob("*.json"))
        return [claim for claim in found if claim]

    def state(self, file: str) -> Literal["absent", "ours", "changed", "foreign"]:
        if not os.path.lexists(self.layout.root / file):
            return "absent"
        if not (claim := self._adopted.get(file) or load(self._path(file), Claim)):
            known = self._path(file).exists()  # the claim itself is damaged
            return "ours" if file.startswith(".work/") else "changed" if known else "foreign"
        return "ours" if self.checksum(file) == claim.checksum else "changed"

    def in_the_way(self, file: str) -> InputError:
        return InputError(
            f"{self.layout.root / file} is not a file that vectorsweep wrote, and a result would "
            "replace it. Move it, or choose another folder with `--config results=`."
        )

    def make_way(self, file: str) -> None:
        """Leave nothing under this name that we could not make again."""
        state, path = self.state(file), self.layout.root / file
        if state == "foreign":
            raise self.in_the_way(file)
        if state == "changed" and not file.startswith(".work/"):
            places = (self.layout.root / SET_ASIDE / str(n) / file for n in itertools.count(1))
            kept = next(place for place in places if not os.path.lexists(place))
            kept.parent.mkdir(parents=True, exist_ok=True)
            path.rename(kept)
            _log.warning(
                "%s was damaged or edited, and is made again. It is kept as %s.", path, kept
            )

    @contextmanager
    def writing(self, file: str, step: str, written: dict[str, str]) -> Iterator[Path]:
        """A scratch path that becomes the file, and is entered in `written`."""
        with atomic(self.layout.root / file) as scratch:
            yield scratch
            written[file] = checksum(scratch)
            self.make_way(file)
            (self.layout.root / file).unlink(missing_ok=True)
            save(self._path(file), Claim(file=file, step=step, checksum=written[file]))

    def withdraw(self, file: str) -> None:
        """Delete a file that is no result any more, unless someone has changed it."""
        if self.state(file) == "ours":
            (self.layout.root / file).unlink()
        self._path(file).unlink(missing_ok=True)
