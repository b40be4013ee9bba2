"""The study's own run, and how its numbers are defined."""

import math

from vectorsweep._contract.job import Results
from vectorsweep._contract.prose import figure, interval, setting, term
from vectorsweep._contract.records import Answer, Story
from vectorsweep._stages import bifurcation
from vectorsweep._stages.overview import STEP


def tell(results: Results) -> Story:
    facts, methods = results.facts(STEP), []
    seasonal = facts.seasonal and "r0_seasonal" in facts.outcomes
    if "r0_frozen" in facts.outcomes:
        methods.append(
            "Reproduction numbers follow van den Driessche and Watmough (2002). Equilibria were "
            "found by Newton's method, without imported infections, and their stability from the "
            "eigenvalues of the linearised model."
        )
    if seasonal:
        methods.append(
            "The seasonal number follows Wang and Zhao (2008): it comes from the Floquet "
            "multiplier about the periodic disease-free solution."
        )
    number = "r0_seasonal" if seasonal else "r0_frozen"
    findings = [_own_run(results, number)] if facts.status == "ok" else []
    answer = Answer(1, findings[0]) if findings else None
    return Story([facts.held] * bool(facts.held) + findings, methods, answer=answer)


def _own_run(results: Results, number: str) -> str:
    own, model, at = results.facts(STEP).outcomes, results.model, ""
    peak = figure(own[f"peak_{model.watched}"])
    watched = term(model, model.watched.value)
    parts = [f"the number of {watched} peaks at {peak} on day {own['peak_day']:.0f}"]
    parts += [f"the run has {figure(own[count])} {count}" for count in list(model.counts)[:1]]
    if math.isfinite(own.get(number, math.nan)):
        side = "above 1" if own[number] > 1 else "not above 1"
        value = figure(own[number]) + interval(results, "", number)
        parts.insert(0, f"{term(model, number)} is {value}, {side}")
    if results.ran(bifurcation.BRANCHES):
        curves = results.facts(bifurcation.BRANCHES)
        at = f" ({setting(model, curves.parameter, curves.own[curves.parameter])})"
    return f"At the study's own values{at}, {'; '.join(parts)}."
