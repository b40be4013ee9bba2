"""Reported cases by day, week, month or longer period, from one file or several."""

import hashlib
from dataclasses import replace

import numpy as np
import pandas as pd

from vectorsweep._errors import InputError
from vectorsweep._inputs.cases.counting import Counted, count
from vectorsweep._inputs.tables.archives import File
from vectorsweep._inputs.tables.dates import DATE_ROLES
from vectorsweep._inputs.tables.header import Vocabulary
from vectorsweep._inputs.tables.locating import pick_place
from vectorsweep._inputs.tables.periods import SPAN_ROLES, WHEN, around, when_role
from vectorsweep._inputs.tables.places import PLACE_ROLES, pick, place_role
from vectorsweep._inputs.tables.reading import Reading
from vectorsweep._inputs.tables.shapes import across_role, down
from vectorsweep._inputs.tables.table import Table, read_tables
from vectorsweep._inputs.tables.words import HEADERS, WORDS, squeezed, words
from vectorsweep._study.fields import listed
from vectorsweep._study.sources import CasesSource


def _role(header: str) -> str | None:
    role = HEADERS["cases"].get(squeezed(header)) or when_role(header) or place_role(header)
    said = set(words(header))
    counts = said & WORDS["cases"] and not said & WORDS["not_new_cases"]
    return role or ("cases" if counts else across_role(header))


def _dated(roles: set[str]) -> bool:
    return any(role.removeprefix("onset ") in WHEN for role in roles)


def _counted(roles: set[str]) -> bool:
    across = sum(role.startswith("across ") for role in roles)
    return ("cases" in roles and _dated(roles)) or across > 2 or (across > 1 and _dated(roles))


CASES = Vocabulary(
    _role,
    _counted,
    ("cases", *DATE_ROLES, *SPAN_ROLES, "disease", "zone", "group", *PLACE_ROLES),
    "dates and cases",
)
LINE_LIST = replace(CASES, enough=_dated)


def _one_table(table: Table, source: CasesSource) -> Counted:
    if not table.has("cases") and any(x.role.startswith("across ") for x in table.columns):
        # In a cross-table, as TabNet's, a dash is no cases.
        zeros = [
            replace(x, cells=[0.0 if c == "-" else c for c in x.cells])
            if x.role.startswith("across ")
            else x
            for x in table.columns
        ]
        table = down(replace(table, columns=zeros), "cases")
    table, _ = pick_place(table, source)
    table, _ = pick(table, "disease", source.disease)
    table, _ = pick(table, "zone", source.zone or "total")
    reading = table.reading
    reading.used = len(table.lines)
    found = count(table, source)
    spans = found.cases.index
    reading.period = f"{spans[0][0]} to {spans[-1][1]}"
    totals = found.cases.groupby([(first + (last - first) / 2).year for first, last in spans]).sum()
    reading.years = {str(year): f"{total:,.0f} cases" for year, total in totals.items()}
    return found


def _merged(parts: dict[str, Counted], source: CasesSource, section: str) -> pd.Series:
    every = pd.concat([part.cases for part in parts.values()])
    groups, lists = every.groupby(level=0), all(part.listed for part in parts.values())
    if not (lists or source.duplicates) and (clash := groups.nunique() > 1).any():
        first, last = span = clash.idxmax()
        names = [name for name, part in parts.items() if span in set(part.cases.index)]
        raise InputError(
            f"{' and '.join(names)} give different cases for {first} to {last}. Remove one, or set "
            f"`{section}.duplicates` to first, last, mean or sum."
        )
    cases = groups.agg("sum" if lists else source.duplicates or "first").round()
    for earlier, later in zip(cases.index, cases.index[1:], strict=False):
        if later[0] <= earlier[1]:
            raise InputError(
                f"In {', '.join(parts)}, {later[0]} to {later[1]} overlaps {earlier[0]} to "
                f"{earlier[1]}, so cases would count twice. Use files with the same kind of period."
            )
    for part in parts.values() if lists else ():
        spans = part.cases.index
        length = (spans[0][1] - spans[0][0]).days + 1
        days = np.arange(
            np.datetime64(spans[0][0]), np.datetime64(spans[-1][1]), length if length <= 7 else 1
        )
        ends = around(days, {1: "day", 7: "week"}.get(length, "month" if length < 32 else "year"))
        empty = pd.Index(
            list(set(zip(*(x.tolist() for x in ends), strict=True))), tupleize_cols=False
        )
        cases = cases.reindex(cases.index.union(empty), fill_value=0)
    return cases


def read_cases(
    source: CasesSource, section: str = "cases", readings: list[Reading] | None = None
) -> pd.DataFrame:
    """`start`, `end` (inclusive) and `cases`, in order, without the periods that have no count.

    `section` is the study's key for this table, for messages.
    """
    files, parts = [File(path, str(path)) for path in listed(source.path)], {}
    kinds = (CASES, LINE_LIST)[: 1 if source.line_list is False else 2]
    for table in read_tables(files, section, source, *kinds):
        parts[table.name] = _one_table(table, source)
        if readings is not None:
            readings.append(table.reading)
    cases = _merged(parts, source, section)
    days = np.array(cases.index.tolist(), dtype="datetime64[s]")
    return pd.DataFrame({"start": days[:, 0], "end": days[:, 1], "cases": cases.to_numpy(np.int64)})


def cases_checksum(source: CasesSource, section: str) -> str:
    table = read_cases(source, section)
    return hashlib.sha256(b"".join(x.to_numpy().tobytes() for _, x in table.items())).hexdigest()


def file_names(source: CasesSource, readings: list[Reading]) -> str:
    """For a report, which is shared: it names files but not their folders. So do the readings."""
    for reading in readings:
        for path in listed(source.path):
            reading.omit_folder(path)
    names = [path.name for path in listed(source.path)]
    return " and ".join(names) if len(names) < 3 else f"{names[0]} and {len(names) - 1} more files"
