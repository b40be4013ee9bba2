"""Recognising results that have no ledger: those of format version 1's first release, and those
copied without their hidden folders.
"""

import json
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from vectorsweep._files import checksum
from vectorsweep._pipeline.layout import FIGURES, MANIFEST, REPORT, Layout, declared
from vectorsweep._pipeline.ledger import Claim
from vectorsweep._pipeline.steps import STEPS

_UNLISTED = ("curves/*.parquet", "inputs/observed.parquet")


def _value(path: Path, *keys: str) -> Any:
    with suppress(OSError, ValueError, LookupError, TypeError):
        found = json.loads(path.read_bytes())
        for key in keys:
            found = found[key]
        return found
    return None


def is_ours(layout: Layout) -> bool:
    made = _value(layout.root / MANIFEST, "versions", "vectorsweep")
    return bool(made or _value(layout.schedule, "digests"))


def study_file(layout: Layout) -> Path | None:
    name = _value(layout.ticket("manifest"), "file")
    return Path(name) if isinstance(name, str) else None


def _bears_our_mark(path: Path) -> bool:
    if path.suffix == ".parquet":
        import pyarrow.parquet as pq

        with suppress(OSError, ValueError):
            return {b"format_version", b"model", b"units"} <= set(
                pq.read_schema(path).metadata or ()
            )
        return False
    return path.name in (MANIFEST, REPORT) and b"vectorsweep" in path.read_bytes()


def claims(layout: Layout) -> Iterator[Claim]:
    """A claim with no checksum lets a file be set aside when it is in the way, never deleted."""
    root = layout.root
    drawn = [entry["name"] for entry in _value(layout.notes(FIGURES), "facts", "figures") or ()]
    for step in STEPS.values():
        ran = layout.notes(step.name).exists()
        for path in (root / file for file in declared(step) if (root / file).is_file()):
            if (ours := _bears_our_mark(path)) or ran:
                file = str(path.relative_to(root))
                yield Claim(file=file, step=step.name, checksum=checksum(path) if ours else "")
    for path in (path for pattern in _UNLISTED for path in root.glob(pattern)):
        if _bears_our_mark(path):
            yield Claim(file=str(path.relative_to(root)), step="", checksum=checksum(path))
    for path in (*root.glob(f"{FIGURES}/*.png"), *root.glob(f"{FIGURES}/*.pdf")):
        if path.is_file() and (path.stem in drawn or not drawn):
            known = checksum(path) if drawn else ""
            yield Claim(file=f"{FIGURES}/{path.name}", step=FIGURES, checksum=known)
