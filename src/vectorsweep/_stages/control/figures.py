"""The least control: each alone, and frontiers for pairs."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from vectorsweep._contract.job import Results
from vectorsweep._figures import style
from vectorsweep._figures.style import Canvas, Drawing
from vectorsweep._stages.control import STEP

_MOST_PAIRS = 15


def draw(canvas: Canvas, results: Results) -> Iterator[Drawing]:
    if len(table := results.read("control_frontier")):
        facts = results.facts(STEP)
        drawing = frontiers(canvas, table, facts.ranges, facts.criterion)
        more = " That stops an invasion; ending an established disease takes more." * facts.bistable
        yield replace(drawing, caption=drawing.caption + more)


def frontiers(
    canvas: Canvas, table: pd.DataFrame, ranges: dict[str, list[float]], criterion: str
) -> Drawing:
    pairs = list(table.groupby(["control_1", "control_2"], sort=False))[:_MOST_PAIRS]
    figure, panels = canvas.gallery(len(pairs), 3, 0.32 if len(pairs) > 2 else 0.45)
    for axes, ((first, second), rows) in zip(panels, pairs, strict=True):
        x, y = rows["value_1"].to_numpy(), rows["value_2"].to_numpy()
        if np.isnan(y).all():
            style.say(axes, "no allowed mix\nis enough")
        else:
            axes.plot(x, y, color=style.BLUE, clip_on=False)
            beyond = np.append(x, ranges[first][1]), np.append(y, y[-1])
            axes.fill_between(*beyond, ranges[second][1], color=style.PALE, lw=0)
        axes.set(xlabel=canvas.parameter(first), ylabel=canvas.parameter(second))
        axes.set(xlim=ranges[first], ylim=ranges[second])
        axes.locator_params(nbins=4)
    handles = [Line2D([], [], color=style.BLUE), Patch(color=style.PALE)]
    style.legend_below(figure, handles, [f"just enough: {criterion} = 1", "more than enough"])
    caption = (
        f"The pairs of controls that bring {criterion} down to 1. Each axis runs from the study's "
        "own value to the furthest allowed."
    )
    return Drawing("control_frontiers", "Least control, two at a time", figure, caption, table)
