"""Tables that run across, or that have a row for each quantity, turned the usual way up."""

import re
from collections.abc import Callable
from dataclasses import replace

from vectorsweep._inputs.tables.formats import Cell
from vectorsweep._inputs.tables.header import text_of
from vectorsweep._inputs.tables.table import Column, Table
from vectorsweep._inputs.tables.words import HEADERS, MONTHS, WORDS, fold, squeezed

YEAR = r"(?<!\d)(?:1[89]|2[01])\d\d(?!\d)"


def across_role(header: str) -> str | None:
    """`across <year> <month> <week>` for a header that is itself a time; 0 where it is not said."""
    said = re.findall(r"\d+|[a-z]+", fold(header))
    years = [word for word in said if re.fullmatch(YEAR, word)]
    rest = [word for word in said if word not in years]
    month = week = 0
    if len(rest) == 1 and rest[0] in MONTHS:
        month = MONTHS[rest[0]]
    elif len(rest) == 1 and years and rest[0].isdecimal() and 1 <= int(rest[0]) <= 12:
        month = int(rest[0])
    elif len(rest) == 2 and rest[0] in {*WORDS["week"], "se", "w"} and rest[1].isdecimal():
        week = int(rest[1])
    elif rest or not years:
        return None
    return f"across {years[0] if years else 0} {month} {week}" if len(years) < 2 else None


def long_role(header: str) -> str | None:
    """`label`, `value` or `unit`, in a table with a row for each quantity."""
    return HEADERS["long"].get(squeezed(header))


def down(table: Table, role: str) -> Table:
    """A row for each cell under a header that is a time, in a column with this role."""
    across = [column for column in table.columns if column.role.startswith("across ")]
    if not across or table.has(role):
        return table

    def repeated(column: Column) -> Column:
        return replace(column, cells=[cell for cell in column.cells for _ in across])

    columns, rows = [repeated(x) for x in table.columns if x not in across], range(len(table.lines))
    for n, kind in enumerate(("year", "month", "week"), 1):
        times: list[Cell] = [float(column.role.split()[n]) for column in across]
        if any(times):
            columns = [
                *(x for x in columns if x.role != kind),
                Column("the headers", kind, times * len(rows)),
            ]
    stated = {
        year
        for line in table.preamble
        if re.match("period|ano|year", fold(line))
        for year in re.findall(YEAR, line)
    }
    if len(stated) == 1 and not any(column.role == "year" for column in columns):
        columns.append(Column("the lines above", "year", [*stated] * (len(rows) * len(across))))
    cells = [column.cells[row] for row in rows for column in across]
    columns.append(Column(f"{across[0].title} to {across[-1].title}", role, cells))
    table.reading.rows *= len(across)
    others = [repeated(x) for x in table.others if fold(x.title) not in WORDS["summary"]]
    return replace(
        table, columns=columns, others=others, lines=[x for x in table.lines for _ in across]
    )


def side_by_side(table: Table, quantity: Callable[[str], str | None]) -> Table:
    """A column for each quantity that the `label` of a row names, titled with its unit."""
    if not table.has("label", "value"):
        return table
    labels, values = table.texts("label"), table.column("value").cells
    if table.has("unit"):
        units = map(text_of, table.column("unit").cells)
        labels = [f"{x} ({unit})" if unit else x for x, unit in zip(labels, units, strict=True)]
    columns = [column for column in table.columns if column.role not in ("label", "value", "unit")]
    named = {fold(title): role for role, title in (table.layout.columns or {}).items()}
    for label in dict.fromkeys(labels):
        if role := named.get(fold(label)) or quantity(label):
            cells = [value if x == label else "" for x, value in zip(labels, values, strict=True)]
            columns.append(Column(label, role, cells))
    return replace(table, columns=columns)
