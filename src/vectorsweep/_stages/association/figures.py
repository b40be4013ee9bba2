"""The slopes, and the years behind the strictest of them."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from vectorsweep._contract.job import Results
from vectorsweep._figures import style
from vectorsweep._figures.style import Canvas, Drawing, verbatim
from vectorsweep._stages.association import STEP


def draw(canvas: Canvas, results: Results) -> Iterator[Drawing]:
    facts, years = results.facts(STEP), results.read("association_years")
    figure, grid = canvas.panels(2, 2, 0.3, height_ratios=(1, 2))
    x, term = years["driver_within"], verbatim(facts.term)
    responses = {facts.of: "fitted_within", "incidence": "incidence_within"}
    for (slopes, cloud), (response, column) in zip(grid.T, responses.items(), strict=True):
        rows = [row for row in facts.slopes if row.response == response]
        slopes.axvline(0, color=style.GREY, lw=0.6)
        slopes.hlines(range(3), [r.lower for r in rows], [r.upper for r in rows], color=style.BLUE)
        slopes.plot([row.estimate for row in rows], range(3), "o", color=style.BLUE)
        slopes.set_yticks(range(3), [row.effects for row in rows])
        slopes.set(ylim=(2.5, -0.5), title=f"log {verbatim(response)}", xlabel=f"slope on {term}")
        cloud.plot(x, years[column], ".", ms=2, color=style.GREY, alpha=0.5)
        ends = np.array([x.min(), x.max()])
        cloud.plot(ends, rows[-1].estimate * ends, color=style.RED)
        cloud.set(xlabel=f"{term}, within", ylabel=f"log {verbatim(response)}, within")
    grid[0, 0].set_ylabel("effects taken out")
    caption = (
        "Above, each slope with its 95% interval. Below, a dot for each place and year, once the "
        "means of its place and of its year are taken out, and the slope through them."
    )
    title = f"The association with {facts.driver}"
    yield Drawing(
        "association", title, figure, caption, data=pd.concat([results.read("association"), years])
    )
