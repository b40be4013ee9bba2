"""What each map shows, and in which classes. The figures and the report's map share them."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from vectorsweep._contract.job import Results
from vectorsweep._contract.prose import figure
from vectorsweep._contract.records import Record
from vectorsweep._stages.atlas import STEP, Atlas

NO_VALUE = "#d9d9d9"
_RISING = ("#440154", "#443983", "#31688e", "#21918c", "#35b779", "#90d743", "#fde725")
_ABOUT = ("#2166ac", "#67a9cf", "#d1e5f0", "#fddbc7", "#ef8a62", "#b2182b")
"""Viridis, and Brewer's blue to red."""


class Layer(Record):
    name: str
    title: str
    caption: str
    column: str
    values: list[float | None]
    classes: list[int]
    """Of each place; −1 for one without a value."""
    labels: list[str]
    colours: list[str]


def _classed(
    values: np.ndarray, edges: list[float], colours: tuple[str, ...], unit: str, **words: str
) -> Layer:
    known, shown = np.isfinite(values), [f"{edge:g}{unit}".replace("-", "−") for edge in edges]
    labels = [f"{low} to {high}" for low, high in pairwise(shown)]
    return Layer(
        values=[float(f"{x:.4g}") if math.isfinite(x) else None for x in values],
        classes=np.where(known, np.searchsorted(edges, values, "right"), -1).tolist(),
        labels=[f"below {shown[0]}", *labels, f"{shown[-1]} or more"],
        colours=[colours[round(n)] for n in np.linspace(0, len(colours) - 1, len(edges) + 1)],
        **words,
    )


def _rising(values: np.ndarray, unit: str = "", **words: str) -> Layer:
    cuts = np.nanquantile(values, np.arange(1, len(_RISING)) / len(_RISING))
    for digits in (2, 3, 4):
        if len(edges := sorted({float(f"{x:.{digits}g}") for x in cuts})) > 3:
            break
    words["caption"] += " The classes hold about equal numbers of places."
    return _classed(values, edges, _RISING, unit, **words)


def _about(values: np.ndarray, middle: float, unit: str, flipped: bool, **words: str) -> Layer:
    if not middle and np.nanmin(values) * np.nanmax(values) > 0:  # all change the same way
        return _rising(values, unit, **words)
    reach = float(f"{np.nanquantile(np.abs(values - middle), 0.8) / 2:.1g}") or 1
    reach = min(reach, 0.4) if middle else reach
    edges = [round(middle + n * reach, 12) for n in range(-2, 3)]
    return _classed(values, edges, _ABOUT[:: -1 if flipped else 1], unit, **words)


def _of_thresholds(atlas: Atlas, known: dict[str, np.ndarray]) -> Iterator[Layer]:
    name = atlas.parameter
    if (column := f"{name}_{atlas.kind}") in known:
        caption = f"The value of {name} at which the disease can just persist."
        caption += " Places without a fit have the study's own parameters." * bool(atlas.fitted)
        title = f"The {atlas.kind} threshold of {name}"
        yield _rising(known[column], name="threshold", title=title, caption=caption, column=column)
    if (column := f"{name}_fitted") in known:
        caption = f"The value of {name} that fits the cases; of several years, the typical one."
        title = f"Fitted {name}"
        yield _rising(known[column], name="fitted", title=title, caption=caption, column=column)
    if (column := "distance") in known:
        caption = "A ratio near 1 means that a small change would start or end local transmission."
        title = f"Fitted {name} over its threshold"
        yield _about(
            known[column], 1, "", False, name=column, title=title, caption=caption, column=column
        )
    if (column := "warming_change") in known:
        yield _about(
            100 * known[column],
            0,
            "%",
            True,
            name="warming",
            title=f"Change in the threshold under {figure(atlas.warming or 0)} °C of warming",
            caption="Every day is that much warmer; rain and all else stay as they are.",
            column=column,
        )


def numbers(results: Results) -> dict[str, np.ndarray]:
    """The atlas's columns that have any."""
    return {
        name: np.array(column, float)
        for name, column in results.columns("atlas").items()
        if any(isinstance(x, float) and math.isfinite(x) for x in column)
    }


def layers(results: Results) -> list[Layer]:
    atlas, known, model = results.facts(STEP), numbers(results), results.model
    found = list(_of_thresholds(atlas, known))
    if (column := "season_score") in known:
        years = "that were not fitted" if atlas.held_out else "that were fitted, which flatters it"
        found.append(
            _classed(
                known[column],
                [-0.5, -0.25, 0, 0.25, 0.5],
                _ABOUT[::-1],
                "",
                name="season",
                title="The score of the predicted season",
                caption="The correlation of predicted with reported cases by calendar month, in "
                f"the years {years}. Trust the model less where it is low.",
                column=column,
            )
        )
    column = next(iter(model.counts), f"peak_{model.watched}")
    if column in known and not atlas.fitted:
        title, caption = f"Simulated {column}", "Over the whole run, at the study's own values."
        found.append(
            _rising(known[column], name="outcome", title=title, caption=caption, column=column)
        )
    return found
