"""The climate against its data."""

from collections.abc import Iterator

import pandas as pd

from vectorsweep._contract.job import Results
from vectorsweep._figures import style
from vectorsweep._figures.style import Canvas, Drawing


def draw(canvas: Canvas, results: Results) -> Iterator[Drawing]:
    if results.model.climate:
        observed = results.read("inputs/observed") if results.has("inputs/observed") else None
        yield climate(canvas, results.read("inputs/climate"), observed)


def climate(canvas: Canvas, seen: pd.DataFrame, observed: pd.DataFrame | None) -> Drawing:
    figure, panels = canvas.gallery(2, 1, 0.24, sharex=True)
    caption, entries = "The temperature and rain that the model saw.", {}
    for axes, (name, label) in zip(panels, style.CLIMATE.items(), strict=True):
        if observed is not None:
            middle = observed["date"] + pd.to_timedelta((observed["days"] - 1) / 2, "D")
            size = 1 if len(observed) > 400 else 3
            entries["data"] = axes.plot(
                middle, observed[name], "o", ms=size, color=style.BLUE, mfc="none"
            )[0]
        entries["model"] = axes.plot(seen["date"], seen[name], color=style.BLACK, lw=1)[0]
        filled = seen[seen[f"{name}_filled"]]
        if len(filled):
            entries["filled in"] = axes.plot(
                filled["date"], filled[name], "x", ms=4, color=style.RED
            )[0]
        axes.set(ylabel=label, xlim=(seen["date"].min(), seen["date"].max()))
    panels[1].set_ylim(0, None)
    if observed is not None:
        caption += " Rain in the data is drawn as 30 times its daily mean over each month."
    if len(entries) > 1:
        style.legend_below(figure, list(entries.values()), list(entries))
    return Drawing("climate", "The climate", figure, caption, background=True)
