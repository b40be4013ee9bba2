"""Reading a file once for many places, each of which is handed its own rows."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from copy import deepcopy
from dataclasses import replace
from functools import cached_property

from vectorsweep._errors import InputError
from vectorsweep._inputs.tables import netcdf
from vectorsweep._inputs.tables.archives import File
from vectorsweep._inputs.tables.header import Vocabulary
from vectorsweep._inputs.tables.places import STATES, parse_town, towns_in
from vectorsweep._inputs.tables.table import SHELF, Table, tables_in
from vectorsweep._inputs.tables.words import squeezed
from vectorsweep._study.sources import Layout, Place


def _ibge(code: str) -> bool:
    return bool(re.fullmatch(r"\d{6,7}", code)) and code[:2] in STATES


def _code(code: str) -> str:
    return code[:6] if re.fullmatch(r"\d{6,7}", code) else code.lstrip("0")


class _Kept:
    def __init__(self, table: Table) -> None:
        self.table = table

    @cached_property
    def _rows(self) -> tuple[dict[str, list[int]], dict[str, list[int]]]:
        by_town = defaultdict(list)
        codes, names = (defaultdict[str, list[int]](list) for _ in range(2))
        for row, town in enumerate(towns_in(self.table)):
            by_town[town].append(row)
        for town, rows in by_town.items():
            codes[_code(town.code)] += rows
            names[squeezed(town.name)] += rows
        return codes, names

    def cut(self, layout: Layout) -> Table:
        """At least the rows that the usual choice of a place would take."""
        own = layout.model_copy(update={"sheet": self.table.layout.sheet})
        table = replace(
            self.table, layout=own, reading=deepcopy(self.table.reading), marks_seen=set()
        )
        if not isinstance(layout, Place) or not (layout.geocode or layout.municipality):
            return table
        (codes, names), code = self._rows, layout.geocode or ""
        name = squeezed(parse_town("", layout.municipality or "").name)
        name = name or squeezed(layout.listing.name) * (set(codes) == {""})
        rows = {
            *(codes.get(_code(code), ()) if code else ()),
            *(names.get(name, ()) if name else ()),
        }
        if not rows and _ibge(code) and any(map(_ibge, codes)):
            raise InputError(
                f"{table.name} has no municipality with the code {code}. Add its rows, or leave "
                "the place out."
            )
        return table.at(sorted(rows)) if rows else table


class _Shelf:
    def __init__(self) -> None:
        self._files: dict[tuple[object, ...], list[_Kept] | str] = {}

    def __call__(
        self, file: File, section: str, layout: Layout, vocabularies: tuple[Vocabulary, ...]
    ) -> Iterator[Table]:
        how = layout.model_dump_json(include=set(Layout.model_fields))
        key = (file, section, how, vocabularies)
        if key not in self._files:
            with file.path.open("rb") as stream:
                gridded = stream.read(4) in netcdf.MAGIC
            if gridded:  # only the place's own cell is read
                yield from tables_in(file, section, layout, vocabularies)
                return
            try:
                self._files[key] = list(map(_Kept, tables_in(file, section, layout, vocabularies)))
            except InputError as error:
                self._files[key] = str(error)
        if isinstance(found := self._files[key], str):
            raise InputError(found)
        yield from (kept.cut(layout) for kept in found)


@contextmanager
def reading_once() -> Iterator[None]:
    if isinstance(SHELF.get(), _Shelf):
        yield
        return
    token = SHELF.set(_Shelf())
    try:
        yield
    finally:
        SHELF.reset(token)
