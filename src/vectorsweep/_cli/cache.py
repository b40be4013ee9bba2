"""`vectorsweep cache`: what is kept between runs, and deleting some of it."""

import json
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from vectorsweep._files import user_cache
from vectorsweep._pipeline.layout import Layout

_CHECKSUM = "[0-9a-f]" * 64
"""How our files are named. No others are deleted."""


def _size(files: Iterable[Path]) -> str:
    sizes = [file.stat().st_size for file in files]
    return f"{sum(sizes) / 1e6:,.1f} MB in {len(sizes)} file{'s' * (len(sizes) != 1)}"


def _in_use(layout: Layout) -> set[Path]:
    names: list[str] = []
    for path in layout.notes("").parent.glob("*.json"):
        with suppress(OSError, ValueError, KeyError):
            names += json.loads(path.read_bytes())["cached"]
    return {layout.cache / name for name in names}


def _delete(files: set[Path]) -> None:
    print(f"  deleted {_size(files)}")
    for file in files:
        file.unlink()
    for folder in {file.parent for file in files}:
        with suppress(OSError):  # not empty
            folder.rmdir()


def run(results: Path, prune: bool, clear: bool) -> None:
    layouts = [Layout(folder) for folder in (results, *sorted(results.glob("*")))]
    layouts = [layout for layout in layouts if layout.cache.is_dir()]
    if not layouts:
        print(f"There are no cached runs in {results}.")
    for layout in layouts:
        files = {x for kind in ("arrow", "zip") for x in layout.cache.glob(f"*/{_CHECKSUM}.{kind}")}
        spare = files - _in_use(layout)
        print(f"{layout.root}: {_size(files)}, of which {_size(spare)} in no current table")
        if prune or clear:
            _delete(files if clear else spare)
    kernels = set((user_cache() / "kernels").glob(f"{_CHECKSUM}.o"))
    print(f"{user_cache() / 'kernels'}: {_size(kernels)} of compiled code")
    if clear:
        _delete(kernels)
    downloads = user_cache() / "downloads"
    print(f"{downloads}: {_size(downloads.glob('*.reply'))} of downloads, which are always kept")
