"""The association, whatever it is, and what it is not."""

import math

from vectorsweep._contract.job import Results
from vectorsweep._contract.prose import counted, figure
from vectorsweep._contract.records import Answer, Listing, Story
from vectorsweep._stages.association import STEP, Slope


def _interval(row: Slope) -> str:
    known = math.isfinite(row.lower)
    return f"{figure(row.lower)} to {figure(row.upper)}" if known else "unknown"


def _verdict(row: Slope, term: str) -> str:
    name = row.response if row.response == "incidence" else f"fitted {row.response}"
    if not math.isfinite(row.lower):
        return f"nothing can be said of {name}, for too few places or years differ in {term}"
    found = "rises" if row.lower > 0 else "falls" if row.upper < 0 else "has no clear association"
    return (
        f"{name} {found} with {term} (slope {figure(row.estimate)}, 95% interval {_interval(row)})"
    )


def tell(results: Results) -> Story:
    facts = results.facts(STEP)
    strict = [row for row in facts.slopes if row.effects == "place and year"]
    finding = (
        f"Within places and years, over {counted(strict[0].places, 'place')}, "
        f"{'; '.join(_verdict(row, facts.term) for row in strict)}. That is association, not "
        "cause: disease can also act on a driver, as malaria slows clearing."
    )
    method = (
        f"The logarithms of fitted {facts.of} and of (cases + 1)/population were regressed on "
        f"{facts.term}, by calendar year, with intervals clustered by place as in Cameron and "
        "Miller (2015). The fit smooths its years, which shrinks the first slope a little. On "
        "causes that run both ways, see MacDonald and Mordecai (2019)."
    )
    rows = [
        [f"log {x.response}", x.effects, figure(x.estimate), _interval(x)] for x in facts.slopes
    ]
    headings = ["Response", "Effects taken out", "Slope", "95% interval"]
    listing = Listing("association", f"The association with {facts.term}", headings, rows)
    return Story(
        [finding], [method], [facts.of], [listing], answer=Answer(11, finding, "association")
    )
