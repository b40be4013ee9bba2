"""How often an introduction takes hold, and how the runs ended."""

import math
from collections.abc import Iterator

from vectorsweep._contract.job import Results
from vectorsweep._contract.prose import described, figure, percent
from vectorsweep._contract.records import Answer, Story
from vectorsweep._models.view import ModelView
from vectorsweep._stages.stochastic import RISK, STEP
from vectorsweep._stages.stochastic.records import Chance, Risk

_LISTED = 6


def tell(results: Results) -> Story:
    facts, risk, methods = results.facts(STEP), results.facts(RISK), []
    if (section := facts.section).runs:
        leaps = (
            f", with flows between large counts taken in the second-order leaps of "
            f"Hu et al. (2011), each changing a count by at most {section.leap:.0%}"
        )
        methods.append(
            f"Each point had {section.runs:,} stochastic runs with seed {section.seed}, by the "
            f"method of Gillespie (1977){leaps * bool(section.leap)}. Rates were held at their "
            "means over spans of at most a day. Shares have the intervals of Wilson (1927)."
        )
    if math.isfinite(risk.mean):
        methods.append(
            "The chance that an introduction dies out is that of the branching process about the "
            "disease-free solution, after Bacaër and Ait Dads (2014)."
        )
    findings = [*_risk(results.model, risk), *_runs(results.model, facts)]
    shown = "outbreak_chance" if risk.parameter else "stochastic_fans"
    answer = Answer(9, findings[0], shown) if findings else None
    return Story(findings, methods, [risk.parameter] if risk.parameter else [], answer=answer)


def _risk(model: ModelView, risk: Risk) -> Iterator[str]:
    if not math.isfinite(risk.mean):
        return
    at = f"At {described(model, risk.parameter, risk.own)}, one" if risk.parameter else "One"
    if risk.mean < 1e-6:
        yield f"{at} imported case always dies out in the end, though it may infect others first."
        return
    dates = [f"{percent(x.chance)} on {x.date.day} {x.date:%B}" for x in risk.extremes]
    span = f": from {dates[0]} to {dates[1]}, by its date in the first year" if dates else ""
    yield f"{at} imported case starts an outbreak {percent(risk.mean)} of the time{span}."


def outbreak_words(model: ModelView, facts: Chance) -> str:
    what = facts.size if facts.size in model.counts else "infected at once"
    return f"{figure(facts.section.outbreak)} {what} or more"


def _runs(model: ModelView, facts: Chance) -> Iterator[str]:
    for n, row in enumerate(facts.named[:_LISTED] if model.infected else ()):
        runs = f"{facts.section.runs:,} stochastic runs" if n == 0 else "runs"
        half = f", half of all runs by day {row.elimination:,.0f}" * math.isfinite(row.elimination)
        yield (
            f"Of the {runs}{f' of “{row.name}”' * bool(row.name)}, {percent(row.outbreak)} reach "
            f"{outbreak_words(model, facts)}, and {percent(row.extinct)} end with nobody "
            f"infected{half}."
        )
