"""What each outcome depends on, how far it spreads, and how that was found."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from vectorsweep._analysis import thresholds
from vectorsweep._analysis.units import units
from vectorsweep._contract.job import Results
from vectorsweep._contract.prose import amount, capital, figure, joined, term
from vectorsweep._contract.records import Answer, Story
from vectorsweep._models.view import ModelView
from vectorsweep._stages.sensitivity import MORRIS, PRCC, SOBOL, SUMMARY

_MINOR, _LISTED = 0.05, 3
_METHODS = {
    SOBOL: (
        "Sobol indices use the design of Saltelli (2002) in SALib, by Herman and Usher (2017), "
        "with {:,} base samples"
    ),
    PRCC: (
        "Partial rank correlations follow Marino et al. (2008), with Fisher's intervals, on a "
        "Latin hypercube of {:,} runs"
    ),
    MORRIS: (
        "Elementary effects follow Morris (1991) in SALib, by Herman and Usher (2017), with {:,} "
        "trajectories on four levels"
    ),
}
_MEASURES = {
    SOBOL: ("ST", "total Sobol index", "{:.2f}".format),
    PRCC: ("prcc", "partial rank correlation", "{:+.2f}".format),
    MORRIS: ("mu_star", "mean absolute Morris effect", figure),
}


def tell(results: Results) -> Story:
    story = Story()
    for step in filter(results.ran, _METHODS):
        design = results.facts(step).design
        story.methods.append(f"{_METHODS[step].format(design.samples)} and seed {design.seed}.")
        found = list(_leading(results.model, results.columns(step.name), *_MEASURES[step]))
        story.findings.extend(found)
        if found and not story.answer:
            shown = "sobol_indices" if step is SOBOL else step.name
            story = replace(story, answer=Answer(4, " ".join(found[:_LISTED]), shown))
    design = results.facts(next(filter(results.ran, _METHODS))).design
    story.methods.append(f"The parameters were independent: {design.statement}.")
    story.varied.extend(design.bounds)
    if results.ran(SUMMARY):
        story.findings.extend(_spread(results))
        if results.columns("missing_outcomes")["outcome"]:
            story.methods.append("PAWN indices follow Pianosi and Wagener (2018).")
    return story


def _leading(
    model: ModelView,
    table: dict[str, list[Any]],
    column: str,
    measure: str,
    shown: Callable[[float], str],
) -> Iterator[str]:
    sizes = [abs(value or 0) for value in table[column]]
    for outcome in dict.fromkeys(table["outcome"]):
        rows = [n for n, name in enumerate(table["outcome"]) if name == outcome]
        turning = [n for n in rows if "monotone" in table and not table["monotone"][n]]
        if not (rows := sorted((n for n in rows if sizes[n]), key=lambda n: -sizes[n])):
            continue
        least = _MINOR * (sizes[rows[0]] if column == "mu_star" else 1)
        major = [n for n in rows[:_LISTED] if sizes[n] >= least] or rows[:1]
        names = [f"{term(model, table['parameter'][n])} ({shown(table[column][n])})" for n in major]
        doubt = ""
        if "converged" in table and not table["converged"][rows[0]]:
            doubt = ", though these have not converged"
        if turning:
            doubt = f", which misleads for {joined([table['parameter'][n] for n in turning])}"
        subject = capital(term(model, outcome))
        yield f"{subject} depends most on {joined(names)}, by {measure}{doubt}."


def _spread(results: Results) -> Iterator[str]:
    table, model = results.columns("outcome_spread"), results.model
    rows = [dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True)]
    spreads = [
        f"{term(model, x['outcome'])} {amount(x['median'], units(model).get(x['outcome'], ''))} "
        f"({figure(x['lower'])} to {figure(x['upper'])})"
        for x in rows
        if x["median"] is not None
    ]
    if spreads:
        yield f"Over the sampled parameters, the medians and 95% ranges are: {'; '.join(spreads)}."
    for row in (row for row in rows if row["above_1"] is not None):
        truest = f"r0_{thresholds.truest(model)}"
        caveat = f" What decides persistence is {term(model, truest)}: add it to the outcomes."
        yield (
            f"{capital(term(model, row['outcome']))} exceeds 1 with a chance of "
            f"{row['above_1']:.1%} (95% interval "
            f"{row['above_1_lower']:.1%} to {row['above_1_upper']:.1%})."
            + caveat
            * (truest not in table["outcome"])
        )
