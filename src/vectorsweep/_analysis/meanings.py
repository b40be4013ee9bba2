"""Result columns in words."""

import re

from vectorsweep._analysis import floquet
from vectorsweep._models.view import ModelView

_KINDS = {
    "seasonal": "the seasonal {}",
    "frozen": "the fixed-climate {}",
    "normalised": "the paper's normalised {}",
}
_FIXED = {
    "growth_rate": "the early growth rate",
    "doubling_time": "the doubling time",
    "peak_day": "the day of the peak",
    "extinct_branching": "the chance of dying out",
    "extinct_branching_by_end": "the chance of dying out by the last day",
}


def meaning(model: ModelView, column: str) -> str:
    """A phrase to stand in a sentence; the name itself where nothing better is known."""
    for declared in (model.parameters, model.compartments):
        if column in declared:
            return re.split("[:;]", declared[column].meaning)[0].strip() or column
    if column in model.counts:
        return f"the total of {model.counts[column].meaning or column}"
    (prefix, _, rest), (name, _, kind) = column.partition("_"), column.rpartition("_")
    if kind in _KINDS and (name == "r0" or name in model.parameters):
        plain = kind != "normalised" and not floquet.is_seasonal(model)
        what = "reproduction number" if name == "r0" else f"threshold of {name}"
        return f"the {what}" if plain else _KINDS[kind].format(what)
    if prefix in ("peak", "final") and rest in model.compartments:
        return f"the {prefix} number of {meaning(model, rest)}"
    if (count := column.removesuffix("_per_year")) in model.counts:
        return f"the long-run yearly total of {model.counts[count].meaning or count}"
    return _FIXED.get(column, column)
