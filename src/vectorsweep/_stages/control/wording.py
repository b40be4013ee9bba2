"""How much control is enough."""

import math
from collections.abc import Iterator

from vectorsweep._contract.job import Results
from vectorsweep._contract.prose import described, figure, joined, setting, term
from vectorsweep._contract.records import Answer, Story
from vectorsweep._models.view import ModelView
from vectorsweep._stages.control import STEP, Amount, Least


def tell(results: Results) -> Story:
    method = "The least control is defined as by Kawahama et al. (2023)."
    facts = results.facts(STEP)
    least = list(_findings(results.model, facts))
    ending = list(_ending(results.model, facts)) if facts.bistable else []
    answer = Answer(8, " ".join(least[:1] + ending), "control_frontiers")
    return Story(least + ending, [method], list(facts.ranges), answer=answer)


def _ending(model: ModelView, control: Least) -> Iterator[str]:
    alone = [row for row in control.amounts if row.strategy == "alone"]
    enough = [
        setting(model, x.control, x.value_to_end) for x in alone if math.isfinite(x.value_to_end)
    ]
    needs = f"takes {' or '.join(enough)}" if enough else "takes more than any one control allows"
    yield (
        "The model is bistable, so R0 below 1 only stops an invasion. To end an established "
        f"disease {needs}."
    )


def _findings(model: ModelView, control: Least) -> Iterator[str]:
    rows, number = control.amounts, term(model, control.criterion)
    aim = f"bring {number} down to 1"
    if all(row.status == "none needed" for row in rows):
        against = " against an invasion" * control.bistable
        yield f"No control is needed{against}: {number} is not above 1."
        return

    def settings(chosen: list[Amount]) -> list[str]:
        return [described(model, row.control, row.value) for row in chosen]

    alone = [row for row in rows if row.strategy == "alone"]
    if enough := [row for row in alone if row.status == "ok"]:
        yield f"To {aim} with one control alone takes {' or '.join(settings(enough))}."
    for status in dict.fromkeys(row.status for row in alone if row.status != "ok"):
        names = [term(model, row.control) for row in alone if row.status == status]
        yield f"Of {joined(names)} alone, {status}."
    if mix := [row for row in rows if row.strategy != "alone"]:
        if mix[0].status == "ok":
            used = joined(settings([row for row in mix if row.amount > 0]))
            yield f"The cheapest mix is {used}, at a cost of {figure(sum(r.cost for r in mix))}."
        else:
            yield f"Even of all the controls together, {mix[0].status}."
