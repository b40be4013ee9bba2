"""A figure and its data, packed into the page."""

import base64
import gzip
import struct
from dataclasses import dataclass
from pathlib import PurePath

_PLAIN, _PACKED = 30_000, 400_000
"""The most bytes that the page holds of one table, as it is and compressed."""


@dataclass(frozen=True)
class Download:
    address: str
    name: str
    beside: bool = False
    """Whether it is a file beside the report, and not in it."""


@dataclass(frozen=True)
class Picture:
    name: str
    title: str
    caption: str
    background: bool
    address: str
    width: int
    height: int
    data: Download


def _address(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


def download(csv: bytes, file: str) -> Download:
    name = PurePath(file).name
    if len(csv) <= _PLAIN:
        return Download(_address("text/csv;charset=utf-8", csv), name)
    if len(packed := gzip.compress(csv, 5, mtime=0)) <= _PACKED:
        return Download(_address("application/gzip", packed), f"{name}.gz")
    return Download(file, name, beside=True)


def picture(
    png: bytes, data: Download, *, name: str, title: str, caption: str, background: bool
) -> Picture:
    width, height = struct.unpack(">II", png[16:24])
    return Picture(
        name, title, caption, background, _address("image/png", png), width, height, data
    )
