"""The fitted values, and how well they predict."""

from collections.abc import Iterator

from vectorsweep._contract.job import Results
from vectorsweep._contract.prose import figure, joined
from vectorsweep._contract.records import Listing, Story
from vectorsweep._stages.calibration import STEP, Fitted


def tell(results: Results) -> Story:
    facts = results.facts(STEP)
    method = (
        "Parameters were fitted under a negative-binomial likelihood by the method of "
        "Storn and Price (1997); intervals are posterior quantiles from the sampler of "
        f"ter Braak (2006), with seed {facts.seed}."
    )
    rows = [
        [e.parameter, figure(e.estimate), f"{figure(e.lower)} to {figure(e.upper)}", e.note]
        for e in facts.estimates
    ]
    headings = ["Parameter", "Best fit", "95% interval", "Note"]
    listing = Listing("estimates", "Fitted values", headings, rows)
    return Story(list(_findings(facts)), [method], list(facts.parameters), [listing])


def _findings(calibration: Fitted) -> Iterator[str]:
    fitted = [row for row in calibration.estimates if row.parameter in calibration.parameters]
    values = [
        f"{r.parameter} = {figure(r.estimate)} ({figure(r.lower)} to {figure(r.upper)})"
        for r in fitted
    ]
    yield f"Fitted to {calibration.file}, with 95% intervals: {joined(values)}."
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
