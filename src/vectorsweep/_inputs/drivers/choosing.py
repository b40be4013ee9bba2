"""The rows and the column of a table that are one driver's, in one place."""

from dataclasses import replace

from vectorsweep._errors import InputError
from vectorsweep._inputs.tables.columns import distinct, is_text
from vectorsweep._inputs.tables.header import text_of
from vectorsweep._inputs.tables.locating import by_name, matches, pick_place
from vectorsweep._inputs.tables.places import comparable, parse_town, towns_in
from vectorsweep._inputs.tables.shapes import long_role
from vectorsweep._inputs.tables.table import Column, Table
from vectorsweep._inputs.tables.words import bare, listing, squeezed
from vectorsweep._study.drivers import Driver


def _naming(texts: list[str], name: str) -> list[str]:
    """An exact match wins, since a and A may both be parameters."""
    exact = [x for x in texts if bare(x).strip() == name]
    return exact or [x for x in texts if squeezed(bare(x)) == squeezed(name)]


def _own_rows(table: Table, name: str) -> Table:
    """Of a table with rows for several quantities."""
    for column in table.others:
        if len(texts := [x for x in dict.fromkeys(map(text_of, column.cells)) if x]) < 2:
            continue
        if len(own := _naming(texts, name)) == 1:
            return table.where(text_of(cell) == own[0] for cell in column.cells)
        if long_role(column.title) == "label" and is_text(column):
            raise InputError(
                f"{table.name} has rows for {listing(texts, 5)}. Choose those for {name}, as in "
                f"`{table.section}.rows: {{{column.title}: {texts[0]}}}`."
            )
    return table


def _own_state(table: Table, source: Driver) -> Table:
    """A table by state serves the places in each."""
    state = source.state or source.listing.state or parse_town(source.geocode or "", "").state
    if not (state and table.has("state")) or table.has("geocode") or table.has("municipality"):
        return table
    states = [squeezed(town.state) for town in towns_in(table)]
    if not all(comparable(x, state) for x in states):
        return table
    if squeezed(state) not in states:
        raise InputError(f"{table.name} has no rows for the state {state}. Add them.")
    table.reading.place, table.reading.matched = f"the state {state}", True
    return table.where(x == squeezed(state) for x in states)


def _value_column(table: Table, name: str, source: Driver) -> Column:
    if table.has("value"):
        return table.column("value")
    known = [source, *[by_name(source)] * (not source.listing.namesake)]
    if len(own := [x for x in table.others if any(matches(x.title, y) for y in known)]) == 1:
        table.reading.place, table.reading.matched = f"the column “{own[0].title}”", True
        return own[0]
    titles = _naming([x.title for x in table.others], name)
    named = [x for x in table.others if x.title in titles or squeezed(bare(x.title)) == "value"]
    found = named or [x for x in table.others if not is_text(x) and any(c != "" for c in x.cells)]
    found = found or table.others
    if len(found) != 1:
        seen = f"the columns {listing([x.title for x in found])}" if found else "no column that"
        raise InputError(
            f"{table.name}: {seen} could be {name}. Choose one with {table.key('column')}."
        )
    return found[0]


def chosen(whole: Table, name: str, source: Driver) -> Table:
    """With the driver in the column `value`."""
    column = _value_column(whole, name, source)
    if column.role != "value":
        rest = [x for x in whole.others if x is not column]
        whole = replace(whole, columns=[*whole.columns, replace(column, role="value")], others=rest)
    return pick_place(_own_state(_own_rows(whole, name), source), source, adding=False)[0]


def mistaken(table: Table, name: str, source: Driver, others: frozenset[str]) -> list[str]:
    """A warning if the values go by the name of another parameter."""
    labels = [text for x in table.others if long_role(x.title) == "label" for text in distinct(x)]
    return [
        f"{table.name} gives {other}, which is another parameter, but is used for {name}. If that "
        f"is meant, say so with {table.key('column')} or {table.key('rows')}."
        for other in (bare(x).strip() for x in [table.column("value").title, *labels])
        if other in others and not (source.column or source.columns or source.rows)
    ]
