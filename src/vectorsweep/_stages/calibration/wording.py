"""The fitted values, and how well they predict."""

import math
from collections.abc import Iterator

from vectorsweep._analysis.meanings import meaning
from vectorsweep._contract.job import Results
from vectorsweep._contract.prose import figure, joined, setting
from vectorsweep._contract.records import Answer, Listing, Story
from vectorsweep._models.view import ModelView
from vectorsweep._stages.calibration import STEP, Fitted


def tell(results: Results) -> Story:
    facts = results.facts(STEP)
    method = (
        "Parameters were fitted under a negative-binomial likelihood by the method of "
        "Storn and Price (1997); intervals are posterior quantiles from the sampler of "
        f"ter Braak (2006), with seed {facts.seed}."
    )
    if facts.yearly:
        method = (
            "Parameters were fitted under a negative-binomial likelihood by the damped "
            "Gauss–Newton steps of Marquardt (1963), with weak priors towards the middle of the "
            "bounds and towards the year before; intervals come from the curvature there. Held-out "
            "years were predicted from the last fitted year, and only then given their own values."
        )
    rows = [
        [
            e.parameter + f" in {e.year:.0f}" * math.isfinite(e.year),
            figure(e.estimate),
            f"{figure(e.lower)} to {figure(e.upper)}",
            e.note,
        ]
        for e in facts.estimates
    ]
    headings = ["Parameter", "Best fit", "95% interval", "Note"]
    listing = Listing("estimates", "Fitted values", headings, rows)
    found = list(_findings(results.model, facts))
    answer = Answer(7, " ".join(dict.fromkeys(found[:1] + found[-1:])), "calibration")
    return Story(found, [method], list(facts.parameters), [listing], answer=answer)


def _findings(declared: ModelView, calibration: Fitted) -> Iterator[str]:
    fitted = [row for row in calibration.estimates if row.parameter in calibration.parameters]
    fitted = [row for row in fitted if row.parameter not in calibration.yearly]
    values = [
        f"{setting(declared, r.parameter, r.estimate)} ({figure(r.lower)} to {figure(r.upper)}"
        + f"; {meaning(declared, r.parameter)})".replace(f"; {r.parameter})", ")")
        for r in fitted
    ]
    if values:
        yield f"Fitted to {calibration.file}, with 95% intervals: {joined(values)}."
    for name in calibration.yearly:
        years = [row for row in calibration.estimates if row.parameter == name]
        low, high = (pick(years, key=lambda row: row.estimate) for pick in (min, max))
        typical = figure(calibration.parameters[name])
        yield (
            f"By year, {name} runs from {figure(low.estimate)} in {low.year:.0f} "
            f"to {figure(high.estimate)} in {high.year:.0f}."
        ) + f" Other results use its typical {typical}, with no interval." * calibration.applied
    for part in ("training", "held out"):
        if rows := [row for row in calibration.scores if row.part == part]:
            model, *baselines = rows
            error = model.mean_absolute_error
            against = [
                f"{'better' if error < row.mean_absolute_error else 'no better'} than the "
                f"{row.method} ({figure(row.mean_absolute_error)})"
                for row in baselines
            ]
            yield (
                f"On the {model.reports} {part.replace(' ', '-')} reports the mean absolute "
                f"error is {figure(error)} cases, {joined(against)}; "
                f"the 95% band holds {model.coverage:.0%} of them."
            )
