"""What the scenarios avert."""

import math

from vectorsweep._contract.job import Results
from vectorsweep._contract.prose import figure, interval
from vectorsweep._contract.records import Answer, Story
from vectorsweep._stages.scenarios import STEP


def tell(results: Results) -> Story:
    facts = results.facts(STEP)
    totals = {name: total for name, total in facts.totals.items() if math.isfinite(total)}
    if facts.baseline is None or not (total := totals.pop(facts.baseline, 0)) or not totals:
        return Story()
    count = next(iter(results.model.counts))
    parts = [
        f"“{name}” {figure(total - totals[name])}{interval(results, name, f'{count}_averted')}"
        for name in sorted(totals, key=totals.__getitem__)[:6]
    ]
    whole = f"Of the {figure(total)} {count} in “{facts.baseline}”"
    text = f"{whole}, the scenarios avert: {'; '.join(parts)}."
    return Story([text], answer=Answer(6, text, f"{count}_averted"))
