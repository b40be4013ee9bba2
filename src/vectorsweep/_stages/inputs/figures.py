"""The climate against its data."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from vectorsweep._contract.job import Results
from vectorsweep._figures import style
from vectorsweep._figures.style import Canvas, Drawing
from vectorsweep._inputs.drivers.series import driver_of
from vectorsweep._inputs.population import GAIN, LOSS, SIZE
from vectorsweep._stages.inputs import STEP, Inputs


def draw(canvas: Canvas, results: Results) -> Iterator[Drawing]:
    if results.model.climate:
        observed = results.read("inputs/observed") if results.has("inputs/observed") else None
        yield climate(canvas, results.read("inputs/climate"), observed)
    if results.model.drivers:
        yield drivers(canvas, results.facts(STEP))


def drivers(canvas: Canvas, facts: Inputs) -> Drawing:
    every = {str(driver_of(key)): rows for key, rows in facts.drivers.items()}
    shown = {name: rows for name, rows in every.items() if name not in (GAIN, LOSS)}
    figure, panels = canvas.gallery(len(shown), 1, 0.2, sharex=True)
    data = []
    for axes, (name, rows) in zip(panels, shown.items(), strict=True):
        days = [*rows.days, max(rows.days[-1], facts.days)]
        values = np.array([*rows.values, rows.values[-1]]) * (
            facts.parameters["N"] if name == SIZE else 1
        )
        dates = np.datetime64(facts.start) + np.array(days)
        axes.plot(
            dates, values, color=style.BLACK, drawstyle="default" if rows.linear else "steps-post"
        )
        data.append(pd.DataFrame({"driver": name, "date": dates, "value": values}))
        label = canvas.parameter(name) if name in canvas.model.parameters else style.verbatim(name)
        axes.set(ylabel=label, xlim=np.datetime64(facts.start) + np.array([0, facts.days]))
    caption = "The tables that the model followed, after any transform."
    return Drawing("drivers", "The drivers", figure, caption, pd.concat(data), background=True)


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
    if observed is not None:
        given = observed[list(style.CLIMATE)].add_suffix("_data").assign(date=middle.dt.floor("D"))
        seen = seen.merge(given, "left", "date")
    return Drawing("climate", "The climate", figure, caption, seen, background=True)
