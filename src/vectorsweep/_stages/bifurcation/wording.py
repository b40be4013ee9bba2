"""The thresholds, in words."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import islice
from pathlib import Path

from vectorsweep._analysis.meanings import meaning
from vectorsweep._analysis.units import units
from vectorsweep._contract.job import Results
from vectorsweep._contract.prose import amount, figure, interval, joined, marked, setting, term
from vectorsweep._contract.records import Answer, Panel, Story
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
        answer=_answer(results),
    )


def _answer(results: Results) -> Answer:
    facts, model = results.facts(BRANCHES), results.model
    name, kind = facts.parameter, "seasonal" if facts.seasonal else "frozen"
    value = facts.thresholds.get(key := f"{name}_{kind}", math.nan)
    shown = "seasonal_attractor" if facts.attractor else "bifurcation"
    if math.isnan(value) or facts.rising is None:
        return Answer(2, next(_threshold(results)), shown)
    everyone = len(model.infected) == len(model.compartments)
    living = everyone and model.compartments[model.watched.value].unit in (
        "individuals",
        "mosquitoes",
    )
    what, words = "population" if living else "infection", meaning(model, name)
    grows = (facts.own[name] > value) == facts.rising
    text = (
        f"The {what} can take hold once {name}{f' ({words})' * (words != name)} is "
        f"{'above' if facts.rising else 'below'} "
        f"{amount(value, model.parameters[name].unit)}{interval(results, '', key)}. This study has "
        f"{setting(model, name, facts.own[name])}, where an introduction "
        f"{'can grow' if grows else 'dies out in the end'}."
    )
    bistable = (x for x in _branches(results) if facts.bistable["with_health"])
    return Answer(5, " ".join([text, *islice(bistable, 1)]), shown)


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
    for kind, words in meanings.items():
        if (key := f"{name}_{kind}") in curves.thresholds:
            value = curves.thresholds[key]
            place = (
                f"at no valid {name}"
                if math.isnan(value)
                else f"at {setting(results.model, name, value)}"
            )
            parts.append((f"{place}{interval(results, '', key)} {words}".strip(), kind))
    (place, kind), *others = parts
    yield f"The threshold is {place}, where {term(results.model, f'r0_{kind}')} is 1."
    if others:
        yield f"It would be {joined([marked(place, f'r0_{kind}') for place, kind in others])}."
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
            f"which the number of {term(results.model, watched.value)} runs from {least} to "
            f"{most}{''.join(counts)}."
        )


def _spread(results: Results) -> Iterator[str]:
    if results.ran(THRESHOLDS):
        column, ends = list(results.facts(THRESHOLDS).extremes.items())[-1]
        if len(set(ends)) > 1:
            unit, what = units(results.model).get(column, ""), term(results.model, column)
            low, high = figure(ends[0]), amount(ends[1], unit)
            yield f"Across the sweep, {what} runs from {low} to {high}."
