"""Which columns of a weather table hold temperature and rain."""

import re

from vectorsweep._inputs.tables.dates import DATE_ROLES
from vectorsweep._inputs.tables.header import Vocabulary
from vectorsweep._inputs.tables.periods import SPAN_ROLES, when_role
from vectorsweep._inputs.tables.places import PLACE_ROLES, place_role
from vectorsweep._inputs.tables.shapes import across_role, long_role
from vectorsweep._inputs.tables.table import Column, Table
from vectorsweep._inputs.tables.words import MONTHS, WORDS, fold, words

_QUANTITIES = ("temperature", "temperature_max", "temperature_min", "rain")
_TEMPERATURE = re.compile(
    r"(?:temperaturas?|temperatures?|temp|t2m|tas|tair|tar|t)(max|min|mean|med|media|avg|moy|c)?"
    r"|(max|min|mean|avg|air)temp(?:erature)?"
)
_RAIN, _HIGH, _LOW, _MEAN = (WORDS[kind] for kind in ("rain", "high", "low", "mean"))


def quantity(header: str) -> str | None:
    said = set(words(header))
    if said & WORDS["not_weather"]:
        return None
    if said & _RAIN:
        # Mosqlimate's precip_med is the mean of a day's readings, an eighth of its total.
        return None if said & (_HIGH | _LOW) else "rain_mean" if said & _MEAN else "rain"
    matches = [match for word in said if (match := _TEMPERATURE.fullmatch(word))]
    if not matches:
        return None
    said |= {match[1] or match[2] for match in matches}
    return "temperature" + ("_max" if said & _HIGH else "_min" if said & _LOW else "")


def _role(header: str) -> str | None:
    named = long_role(header) or when_role(header) or place_role(header)
    across = across_role(header) if fold(header) in MONTHS else None
    return across or named or quantity(header)


def _enough(roles: set[str]) -> bool:
    if sum(role.startswith("across ") for role in roles) == 12:
        return True
    measured = roles & {*_QUANTITIES, "rain_mean"} or roles >= {"label", "value"}
    return bool(roles & {*DATE_ROLES, *SPAN_ROLES} and measured)


WEATHER = Vocabulary(
    _role,
    _enough,
    (*DATE_ROLES, *SPAN_ROLES, *_QUANTITIES, *PLACE_ROLES, "label", "value"),
    "a date, a temperature and rain",
    in_rows=_QUANTITIES,
)


def rain_column(table: Table, monthly: bool) -> Column:
    if monthly and not table.has("rain") and table.has("rain_mean"):
        return table.column("rain_mean")
    # A service may give one quantity twice: with and without snow, or as a total and as a rate.
    names = {words(column.title)[:2]: column for column in table.columns if column.role == "rain"}
    for total, part in [
        (("precipitation", "sum"), ("rain", "sum")),
        (("prectotcorr", "sum"), ("prectotcorr",)),
    ]:
        if set(names) == {total, part}:
            return names[total]
    return table.column("rain")
