"""What each outcome depends on, and how that was found."""

import math
from collections.abc import Iterator

from vectorsweep._contract.job import Results
from vectorsweep._contract.prose import joined
from vectorsweep._contract.records import Story
from vectorsweep._stages.sensitivity import SOBOL, Index

_MINOR_INDEX, _LISTED = 0.05, 3


def tell(results: Results) -> Story:
    facts = results.facts(SOBOL)
    design = facts.design
    bounds = results.model.in_order(design.bounds)
    ranges = ", ".join(f"{name} {a:.4g} to {b:.4g}" for name, (a, b) in bounds.items())
    method = (
        "Sobol indices use the design of Saltelli (2002) in SALib, by Herman and Usher (2017), "
        f"with {design.samples:,} base samples and seed {design.seed}, uniform over {ranges}."
    )
    return Story(list(_leading(facts.indices)), [method], list(bounds))


def _leading(indices: list[Index]) -> Iterator[str]:
    known = [row for row in indices if math.isfinite(row.ST)]
    for outcome in dict.fromkeys(row.outcome for row in known):
        rows = sorted((row for row in known if row.outcome == outcome), key=lambda row: -row.ST)
        major = [row for row in rows[:_LISTED] if row.ST >= _MINOR_INDEX] or rows[:1]
        names = [f"{row.parameter} ({row.ST:.2f})" for row in major]
        doubt = "" if rows[0].converged else ", though these have not converged"
        yield f"{outcome} depends most on {joined(names)}, by total Sobol index{doubt}."
