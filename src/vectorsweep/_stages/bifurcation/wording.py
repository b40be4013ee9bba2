"""The thresholds, in words."""

import math
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from vectorsweep._contract.job import Results
from vectorsweep._contract.prose import figure, interval, joined
from vectorsweep._contract.records import Panel, Story
from vectorsweep._stages.bifurcation import BRANCHES, CURVES, THRESHOLDS, explorer

_METHOD = "Branches of equilibria and orbits were followed by the continuation of Keller (1977)."
_EVENTS = {
    "hopf": "Cycles begin or end (Hopf points)",
    "period_doubling": "The period doubles",
    "torus": "A second, slower rhythm sets in (a torus point)",
}


def tell(results: Results) -> Story:
    if not results.ran(BRANCHES):
        return Story()
    template = Path(__file__).with_name("explorer.html")
    return Story(
        [*_threshold(results), *_branches(results), *_spread(results)],
        [_METHOD],
        varied=list(results.facts(BRANCHES).own),
        panels=[Panel("explorer", "Explorer", template, partial(explorer.content, results))]
        * results.ran(CURVES),
    )


def _threshold(results: Results) -> Iterator[str]:
    curves = results.facts(BRANCHES)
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


def _branches(results: Results) -> Iterator[str]:
    facts, watched = results.facts(BRANCHES), results.model.watched
    name, kind = facts.parameter, "seasonal" if facts.attractor else "frozen"
    threshold = facts.thresholds.get(f"{name}_{kind}", math.nan)
    for low, high in facts.bistable["with_health"]:
        text = (
            f"From {name} = {figure(low)} to {figure(high)} there is bistability: a rare "
            "introduction dies out, but an established disease lasts."
        )
        near, far = sorted((low, high), key=lambda end: abs(end - threshold))
        if abs(near - threshold) < 1e-3 * (facts.span[1] - facts.span[0]):
            side = "below" if far < near else "above"
            text += (
                f" Stopping an invasion takes {name} {side} {figure(near)}; ending the disease "
                f"takes {name} {side} {figure(far)}."
            )
        yield text
    if not facts.bistable["with_health"] and (both := facts.bistable["main"]):
        spans = joined([f"{figure(low)} to {figure(high)}" for low, high in both[:3]])
        yield f"For {name} from {spans}, several endemic states are stable; the start decides."
    for event, words in _EVENTS.items():
        if places := [figure(x.value) for x in facts.special if x.type == event]:
            yield f"{words} at {name} = {joined(places)}."
    for row in facts.settled:
        least, most = (figure(row[f"{word}_{watched}"]) for word in ("min", "max"))
        counts = [
            f", with {figure(row[f'{x}_per_year'])} {x} a year"
            for x in list(results.model.counts)[:1]
        ]
        yield (
            f"At {name} = {figure(facts.own[name])} an established disease settles into a cycle in "
            f"which {watched} runs from {least} to {most}{''.join(counts)}."
        )


def _spread(results: Results) -> Iterator[str]:
    if results.ran(THRESHOLDS):
        column, ends = list(results.facts(THRESHOLDS).extremes.items())[-1]
        if len(set(ends)) > 1:
            yield f"Across the sweep, {column} runs from {figure(ends[0])} to {figure(ends[1])}."
