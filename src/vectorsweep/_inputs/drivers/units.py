"""The unit that a driver's table states, set against that of its parameter.

What is beyond doubt is converted, what conflicts is refused, and the rest brings a warning.
"""

import math
import re
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from vectorsweep._errors import InputError
from vectorsweep._inputs.drivers.series import Floats
from vectorsweep._inputs.tables.columns import distinct
from vectorsweep._inputs.tables.header import text_of
from vectorsweep._inputs.tables.shapes import across_role, long_role
from vectorsweep._inputs.tables.table import Column, Table
from vectorsweep._inputs.tables.words import UNITS, bare, fold, listing, words
from vectorsweep._inputs.weather.units import MILLIMETRES

_DAYS = {"hour": 1 / 24, "day": 1, "week": 7, "fortnight": 14, "month": 365.25 / 12, "year": 365.25}
_DAYS |= {"minute": 1 / 1440, "second": 1 / 86400}
_SIZES = {
    word: (kind, size)
    for kind, sizes in (
        ("time", _DAYS),
        ("depth", {x: size for x, size in MILLIMETRES.items() if x != "tenths"}),
        ("area", {"m2": 1e6, "hectares": 1e10, "acres": 4.0468564224e9, "km2": 1e12}),
        ("people", {"thousands": 1e3, "millions": 1e6}),
        ("share", {"percent": 1e-2, "permille": 1e-3}),
    )
    for unit, size in sizes.items()
    for word in UNITS[kind][unit] - {"in", "kg"}
}
_RATES = {word: unit for unit, names in UNITS["rate"].items() for word in names}
_PER = ("per", "por", "par")
_BRACKETED = re.compile(r"[(\[]([^)\]]*)")
_SPELLINGS = (
    (r"%|\b(per|por|pour) (cent|cento|ciento)\b", " percent "),
    (r"‰|\bper mille\b", " permille "),
    (r"(?i)([^\W\d_]+) ?\^?[-−⁻][1¹](?!\d)", r" per \1"),
    (r"(?<![\d.,])1 ?/|/", " per "),
    (r"(?<=\d)[,. ](?=000)", ""),
    (r"(?<=\d)k\b", "000"),
    (r"(?<=\d)(?=[^\W\d_])|(?<=\bx)(?=\d)|×", " "),
)


@dataclass(frozen=True)
class Target:
    """The parameter that a driver sets."""

    unit: str = ""
    default: float = math.nan
    low: float = -math.inf
    high: float = math.inf
    others: frozenset[str] = frozenset()
    """The model's other parameters."""

    @property
    def is_share(self) -> bool:
        return self.low >= 0 and self.high <= 1


class Conversion(NamedTuple):
    factor: float = 1.0
    note: str = ""
    doubt: str = ""


@dataclass
class _Unit:
    size: float = 1.0
    """In days, millimetres and ones. NaN if it holds a number that cannot be placed."""
    time: int = 0
    length: int = 0
    share: bool = False
    degrees: str = ""
    known: bool = False
    vague: bool = False
    """Whether it rests on a word like "weekly", which may only say how often rows come."""


def _parsed(text: str, *, letters: bool = True, rates: bool = False) -> _Unit:
    """Single `letters`, such as d or F, are units only where a unit is expected."""
    for pattern, spelling in _SPELLINGS:
        text = re.sub(pattern, spelling, text)
    unit, power = _Unit(), 1
    said = fold(text).split()
    rates &= not set(said) & set(_PER)
    for before, word in pairwise(["", *said]):
        if word in _PER:
            power = -1
        elif word.isdecimal():
            if before in (*_PER, "x") or word == "1000":
                unit.size *= float(word) ** -1 if before in _PER and int(word) else math.nan
                unit.known, unit.share = True, unit.share or before in _PER
        elif len(word) == 1 and not (letters or before in (*_PER, "deg")):
            continue
        elif word in _SIZES or (rates and word in _RATES):
            kind, size = _SIZES.get(word) or ("time", _DAYS[_RATES[word]])
            own = -1 if word in _RATES or before == "a" else 1 if kind == "share" else power
            unit.size *= math.nan if before.isdecimal() and own > 0 else size**own
            unit.vague |= word in _RATES
            unit.time += own * (kind == "time")
            unit.length += own * {"depth": 1, "area": 2}.get(kind, 0)
            unit.known, unit.share = True, unit.share or kind == "share"
        elif scale := next((x for x, names in UNITS["temperature"].items() if word in names), ""):
            unit.size *= math.nan if scale == "tenths" else 1
            unit.known, unit.degrees = True, unit.degrees if scale == "tenths" else scale
    return unit


class _Stated(NamedTuple):
    text: str
    only_unit: bool
    """Whether it stands where nothing but a unit would."""
    own: bool = True
    """Whether it surely speaks of these values."""
    marked: bool = False
    """Whether it follows each value."""


def _in_header(header: str, name: str) -> list[_Stated]:
    """Its brackets, and then its words other than the driver's name."""
    if across_role(header.partition(" to ")[0]):
        return []
    rest = re.sub(rf"(?i)(?<![a-z]){re.escape(name)}(?![a-z])", " ", bare(header))
    rest = " ".join(words(rest)) if rest.isidentifier() else rest.replace("_", " ").strip()
    return [*(_Stated(x, True) for x in _BRACKETED.findall(header)), _Stated(rest, False)]


def _stated(table: Table, column: Column, name: str, values: Floats) -> list[_Stated]:
    """Every text that may hold the unit, the nearest first."""
    marked = [text_of(x).endswith("%") for x in column.cells]
    for row in np.flatnonzero(~np.array(marked) & (np.abs(values) > 0))[:1] if any(marked) else ():
        raise table.fault(int(row), column, "other rows end in %, but not this. Mark all alike.")
    found = [_Stated("%", True, marked=True)] * any(marked)
    found += _in_header(column.title, name)
    labels = list(table.preamble)
    for other in table.others:
        texts = distinct(other)
        if long_role(other.title) != "unit":
            labels += texts * (len(texts) == 1)
        elif len(texts) > 1:
            raise InputError(
                f"{table.name}, column {other.title!r}: the rows are in {listing(texts)}. "
                f"Put them in one unit, or keep some with {table.key('rows')}."
            )
        else:
            found += [_Stated(x, True) for x in texts]
    for label in labels:
        title, _, text = label.replace("=", ":").partition(":")
        if long_role(title) == "unit":
            found.append(_Stated(text.strip(" ,;"), True))
    return found + [_Stated(x, False, False) for text in labels for x in _BRACKETED.findall(text)]


def _factor(given: _Unit, wanted: _Unit, target: Target, *, trusted: bool) -> float:
    """NaN where it cannot be told."""
    if (given.time, given.length) != (wanted.time, wanted.length):
        return math.nan
    if given.share and not (wanted.share or given.time):
        return given.size if target.is_share and trusted else math.nan
    if given.size != 1 and not (target.unit or given.share):
        return math.nan
    return given.size / wanted.size


def conversion(
    table: Table, column: Column, name: str, target: Target, values: Floats
) -> Conversion:
    wanted = _parsed(target.unit)
    rates = (wanted.time, wanted.length) == (-1, 0) or not (target.unit or target.is_share)
    for stated in _stated(table, column, name, values):
        if (given := _parsed(stated.text, letters=stated.only_unit, rates=rates)).known:
            break
    else:
        return Conversion(note=f"It is taken to be in “{target.unit}”." * bool(target.unit))
    opening = f"{table.name}, column {column.title!r}: {name} seems to be in {stated.text!r}"
    remedy = f"Set {table.key('factor')} to the number that converts it, or to 1 if none is needed."
    trusted = stated.marked or bool((np.abs(values) > 1).any())  # shares are often headed %
    factor, own = _factor(given, wanted, target, trusted=trusted), stated.own and not given.vague
    if given.degrees and (wanted.degrees or "celsius") != given.degrees:
        factor = math.nan
        remedy = f"Convert the column or, for a difference, set {table.key('factor')}."
    if math.isclose(factor, 1) or stated.text == target.unit:
        return Conversion()
    if own and not math.isnan(factor) and (wanted.known or not (given.time or given.length)):
        said = f"It is in “{stated.text}”, so each value is multiplied by {factor:.6g}."
        return Conversion(factor, said)
    if own and given.share and target.is_share and not trusted:
        raise InputError(f"{opening}, but no value is above 1: are they shares already? {remedy}")
    if own and stated.only_unit and wanted.known:
        raise InputError(f"{opening}, but the model's is in {target.unit!r}. {remedy}")
    if not target.unit and given.size == 1 and given.time <= 0 and given.degrees in ("", "celsius"):
        return Conversion()
    model = f"is in {target.unit!r}" if target.unit else "states no unit, and its time is in days"
    return Conversion(
        doubt=f"{opening}, but is used as it stands. The model's {model}; by default it is "
        f"{target.default:g}. {remedy}"
    )
