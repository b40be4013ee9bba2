"""A figure's data as CSV in which a spreadsheet finds no formula."""

import csv
import io
import math
import re

import pandas as pd

_FORMULA = re.compile(r"(^|[;\t\r\n])(?=[\s\"]*[=+\-@＝＋－＠])|^(?=[\t\r])")
"""Where a cell could begin with one; in some countries a semicolon starts a cell too."""


def _text(value: object) -> str:
    return _FORMULA.sub(r"\1'", str(value))


def _cells(column: pd.Series) -> list[str]:
    if column.dtype.kind == "f":
        return [
            "" if math.isnan(x) else f"{x:.6g}".replace("-inf", "'-inf") for x in column.tolist()
        ]
    if column.dtype.kind in "iub":
        return list(map(str, column.tolist()))
    if column.dtype.kind == "M":
        return column.astype(str).fillna("").tolist()
    texts = {x: _text(x) for x in column.dropna().unique()}
    return [texts.get(x, "") for x in column.tolist()]


def as_csv(table: pd.DataFrame) -> bytes:
    """With a byte-order mark, without which Excel misreads accents."""
    writer = csv.writer(stream := io.StringIO())
    writer.writerow(map(_text, table.columns))
    writer.writerows(zip(*(_cells(column) for _, column in table.items()), strict=True))
    return stream.getvalue().encode("utf-8-sig")
