"""Thrift's compact protocol, as far as a Parquet footer needs it."""

from io import BytesIO
from typing import Any

Struct = dict[int, list[Any]]
"""Each field's [type, value], by its number. A list's value is [type, items]."""
_TRUE, _FALSE, _BYTE, _DOUBLE, _BINARY, _LIST, _STRUCT = 1, 2, 3, 7, 8, 9, 12
_INTEGERS, _LENGTHS = (4, 5, 6), {_TRUE: 0, _FALSE: 0, _BYTE: 1, _DOUBLE: 8}


def _unsigned(stream: BytesIO) -> int:
    value = shift = 0
    while (byte := stream.read(1)[0]) > 127:
        value, shift = value | (byte & 127) << shift, shift + 7
    return value | byte << shift


def read(stream: BytesIO, kind: int = _STRUCT) -> Any:
    if kind in _INTEGERS:
        return (value := _unsigned(stream)) >> 1 ^ -(value & 1)
    if kind == _LIST:
        size, kind = divmod(stream.read(1)[0], 16)
        size = _unsigned(stream) if size == 15 else size
        return [kind, [read(stream, max(kind, _BYTE)) for _ in range(size)]]
    if kind != _STRUCT:
        return stream.read(_unsigned(stream) if kind == _BINARY else _LENGTHS[kind])
    fields, number = {}, 0
    while header := stream.read(1)[0]:
        step, kind = divmod(header, 16)
        number = number + step if step else read(stream, _INTEGERS[0])
        fields[number] = [kind, read(stream, kind)]
    return fields


def _varint(value: int) -> bytes:
    return bytes([value]) if value < 128 else bytes([value & 127 | 128]) + _varint(value >> 7)


def written(value: Any, kind: int = _STRUCT) -> bytes:
    if kind in _INTEGERS:
        return _varint(value << 1 ^ value >> 63)
    if kind == _LIST:
        kind, items = value
        size = len(items)
        header = bytes([min(size, 15) << 4 | kind]) + _varint(size) * (size >= 15)
        return header + b"".join(written(item, kind) for item in items)
    if kind != _STRUCT:
        return (_varint(len(value)) if kind == _BINARY else b"") + bytes(value)
    parts, last = [], 0
    for number, (kind, field) in value.items():
        near = 0 < number - last < 16
        parts += [
            bytes([(number - last) << 4 | kind])
            if near
            else bytes([kind]) + written(number, _INTEGERS[0]),
            written(field, kind),
        ]
        last = number
    return b"".join(parts) + b"\0"
