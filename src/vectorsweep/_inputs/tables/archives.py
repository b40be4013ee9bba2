"""Files inside gzip, bzip2, xz and zip, unpacked for as long as they are being read."""

import bz2
import gzip
import lzma
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path, PurePosixPath
from typing import IO, Any, NamedTuple

from vectorsweep._errors import InputError, suggest
from vectorsweep._inputs.tables.formats import MAX_BYTES, MIB

_OPENERS: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zX": lzma.open,
}
_WORKBOOK_PARTS = ("[Content_Types].xml", "mimetype", "xl/workbook.xml")
_MOST_MEMBERS = 500


class File(NamedTuple):
    path: Path
    name: str
    """As messages call it."""


def _members(file: File, wanted: str | None, stack: ExitStack) -> list[tuple[str, IO[bytes]]]:
    with file.path.open("rb") as stream:
        magic = stream.read(4)
    for start, opener in _OPENERS.items():
        if magic.startswith(start):
            return [(file.name, stack.enter_context(opener(file.path)))]
    if magic != b"PK\x03\x04" or not zipfile.is_zipfile(file.path):
        return []
    archive = stack.enter_context(zipfile.ZipFile(file.path))
    names = sorted(x for x in archive.namelist() if not x.endswith("/") and "__MACOSX" not in x)
    if set(names) & set(_WORKBOOK_PARTS):
        return []
    chosen = [x for x in names if wanted in (None, x, PurePosixPath(x).name)]
    if not 0 < len(chosen) <= _MOST_MEMBERS:
        advice = suggest(wanted, names) if wanted else "Unpack those that the study needs."
        raise InputError(f"{file.name} holds {len(chosen)} such files. {advice}")
    return [(f"{file.name}/{x}", stack.enter_context(archive.open(x))) for x in chosen]


@contextmanager
def unpacked(file: File, wanted: str | None) -> Iterator[list[File]]:
    """The files in an archive, or else the file itself. `wanted` chooses one of a zip's."""
    with ExitStack() as stack:
        folder, found, room = (
            Path(stack.enter_context(tempfile.TemporaryDirectory())),
            [],
            MAX_BYTES,
        )
        try:
            for n, (name, stream) in enumerate(
                _members(file, wanted, stack) if file.path.is_file() else ()
            ):
                if (room := room - len(content := stream.read(room + 1))) < 0:
                    raise InputError(
                        f"{file.name} unpacks to over {MAX_BYTES // MIB} MiB. Keep only the rows "
                        "that the study needs."
                    )
                (folder / str(n)).write_bytes(content)
                found.append(File(folder / str(n), name))
        except (
            OSError,
            EOFError,
            zlib.error,
            lzma.LZMAError,
            zipfile.BadZipFile,
            RuntimeError,
        ) as error:
            raise InputError(
                f"{file.name} cannot be unpacked ({error}). Download it again."
            ) from None
        yield found or [file]
