"""Joining Parquet files of one schema into one, without decoding a page.

The row groups are copied as they are, and their places are corrected in a new footer. Fields are
numbered as in the format's parquet.thrift.
"""

from collections.abc import Iterable
from io import SEEK_END, BytesIO
from pathlib import Path

from vectorsweep._pipeline import thrift

_MAGIC, _BLOCK = b"PAR1", 2**22
_SCHEMA, _ROWS, _GROUPS = 2, 3, 4
_CHUNKS, _GROUP_OFFSETS, _ORDINAL = 1, (5,), 7
_METADATA, _CHUNK_OFFSETS, _PAGE_INDEX, _PAGE_OFFSETS = 3, (2,), 4, (9, 10, 11, 14)


def _shift(fields: thrift.Struct, offsets: Iterable[int], by: int) -> None:
    for field in (fields[number] for number in offsets if number in fields):
        field[1] += by * bool(field[1])  # 0 stands for none


def splice(parts: Iterable[Path], whole: Path) -> None:
    first: thrift.Struct = {}
    groups, rows = [], 0
    with whole.open("wb") as target:
        target.write(_MAGIC)
        for part in parts:
            with part.open("rb") as source:
                end = source.seek(-8, SEEK_END)
                end = source.seek(end - int.from_bytes(source.read(4), "little"))
                footer, by = thrift.read(BytesIO(source.read())), target.tell() - len(_MAGIC)
                for place in range(source.seek(len(_MAGIC)), end, _BLOCK):
                    target.write(source.read(min(_BLOCK, end - place)))
            first, rows = first or footer, rows + footer[_ROWS][1]
            assert footer[_SCHEMA] == first[_SCHEMA]
            for group in footer[_GROUPS][1][1]:
                _shift(group, _GROUP_OFFSETS, by)
                group.pop(_ORDINAL, None)
                for chunk in group[_CHUNKS][1][1]:
                    assert _PAGE_INDEX not in chunk  # it would hold places of its own
                    _shift(chunk, _CHUNK_OFFSETS, by)
                    _shift(chunk[_METADATA][1], _PAGE_OFFSETS, by)
                groups.append(group)
        first[_ROWS][1], first[_GROUPS][1][1] = rows, groups
        ending = thrift.written(first)
        target.write(ending + len(ending).to_bytes(4, "little") + _MAGIC)
