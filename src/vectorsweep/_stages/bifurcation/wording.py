"""The thresholds, in words."""

import math
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from vectorsweep._contract.job import Results
from vectorsweep._contract.prose import figure, interval, joined
from vectorsweep._contract.records import Panel, Story
from vectorsweep._stages.bifurcation import CURVES, THRESHOLDS, explorer


def tell(results: Results) -> Story:
    if not results.ran(CURVES):
        return Story()
    template = Path(__file__).with_name("explorer.html")
    return Story(
        [*_threshold(results), *_spread(results)],
        varied=list(results.facts(CURVES).own),
        panels=[Panel("explorer", "Explorer", template, partial(explorer.content, results))],
    )


def _threshold(results: Results) -> Iterator[str]:
    curves = results.facts(CURVES)
    name = curves.parameter
    meanings = {
        "seasonal": "under the changing seasons",
        "frozen": f"if conditions stayed as on day {curves.freeze_day:g}",
        "normalised": "by the paper's normalised number",
    }
    if not curves.seasonal:
        meanings = {"frozen": "", "normalised": meanings["normalised"]}
    parts = []
    for kind, meaning in meanings.items():
        if (key := f"{name}_{kind}") in curves.thresholds:
            value = curves.thresholds[key]
            place = f"at no valid {name}" if math.isnan(value) else f"at {name} = {figure(value)}"
            parts.append(
                f"{place}{interval(results, '', key)} {meaning}".strip() + f" (r0_{kind} = 1)"
            )
    yield f"The threshold is {parts[0]}."
    if parts[1:]:
        yield f"It would be {joined(parts[1:])}."
    if curves.without_endemic:
        yield f"No endemic equilibrium is in the diagram's range: {curves.without_endemic}."


def _spread(results: Results) -> Iterator[str]:
    if results.ran(THRESHOLDS):
        column, ends = list(results.facts(THRESHOLDS).extremes.items())[-1]
        if len(set(ends)) > 1:
            yield f"Across the sweep, {column} runs from {figure(ends[0])} to {figure(ends[1])}."
