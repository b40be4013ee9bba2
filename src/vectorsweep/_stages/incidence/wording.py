"""The two incidences side by side."""

import math

from vectorsweep._contract.job import Results
from vectorsweep._contract.prose import figure
from vectorsweep._contract.records import Story
from vectorsweep._stages.incidence import STEP


def tell(results: Results) -> Story:
    facts = results.facts(STEP)
    text = (
        f"From {facts.first_date} to {facts.last_date} the simulated incidence is "
        f"{figure(facts.incidences[0])} per 100,000 a year"
    )
    others = [value for value in facts.incidences[1:] if math.isfinite(value)]
    text += f", and at most {figure(max(others))} in the scenarios" if others else ""
    text += f"; the reported one is {figure(facts.reported.incidence)} ({facts.reported.label})."
    return Story([text], ["Incidence is defined as by Rorato et al. (2023)."])
