"""How much control is enough."""

import math
from collections.abc import Iterator

from vectorsweep._contract.job import Results
from vectorsweep._contract.prose import figure, joined
from vectorsweep._contract.records import Story
from vectorsweep._stages.control import STEP, Amount, Least


def tell(results: Results) -> Story:
    method = "The least control is defined as by Kawahama et al. (2023)."
    facts = results.facts(STEP)
    return Story([*_findings(facts), *(_ending(facts) if facts.bistable else ())], [method])


def _ending(control: Least) -> Iterator[str]:
    alone = [row for row in control.amounts if row.strategy == "alone"]
    enough = [
        f"{x.control} = {figure(x.value_to_end)}" for x in alone if math.isfinite(x.value_to_end)
    ]
    needs = f"takes {' or '.join(enough)}" if enough else "takes more than any one control allows"
    yield (
        "The model is bistable, so R0 below 1 only stops an invasion. To end an established "
        f"disease {needs}."
    )


def _findings(control: Least) -> Iterator[str]:
    rows, aim = control.amounts, f"bring {control.criterion} down to 1"
    if all(row.status == "none needed" for row in rows):
        against = " against an invasion" * control.bistable
        yield f"No control is needed{against}: {control.criterion} is not above 1."
        return

    def settings(chosen: list[Amount]) -> list[str]:
        return [f"{row.control} = {figure(row.value)}" for row in chosen]

    alone = [row for row in rows if row.strategy == "alone"]
    if enough := [row for row in alone if row.status == "ok"]:
        yield f"To {aim} with one control alone takes {' or '.join(settings(enough))}."
    for status in dict.fromkeys(row.status for row in alone if row.status != "ok"):
        names = [row.control for row in alone if row.status == status]
        yield f"Of {joined(names)} alone, {status}."
    if mix := [row for row in rows if row.strategy != "alone"]:
        if mix[0].status == "ok":
            used = joined(settings([row for row in mix if row.amount > 0]))
            yield f"The cheapest mix is {used}, at a cost of {figure(sum(r.cost for r in mix))}."
        else:
            yield f"Even of all the controls together, {mix[0].status}."
