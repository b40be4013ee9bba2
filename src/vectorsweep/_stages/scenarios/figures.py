"""Runs through time: the scenarios, and cases averted."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from vectorsweep._contract.job import Results
from vectorsweep._figures import style
from vectorsweep._figures.style import Canvas, Drawing, verbatim
from vectorsweep._models.view import ModelView
from vectorsweep._stages.scenarios import STEP

_MOST_LINES, _MOST_FIGURES = 8, 6
_MOST_PANELS, _CHOSEN_PANELS = 18, 12
"""A figure that would have more than the most has a choice of them."""


def draw(canvas: Canvas, results: Results) -> Iterator[Drawing]:
    facts = results.facts(STEP)
    chosen = [
        name for names in _by_unit(results.model).values() for name in _choose(results.model, names)
    ]
    shown = results.read(
        "trajectories",
        columns=["scenario", "day", "date", *chosen],
        filters=[("scenario", "in", facts.order[:_MOST_LINES])],
    )
    yield from time_series(canvas, shown, facts.order)
    if facts.baseline is not None and results.model.counts and len(facts.order) > 1:
        yield averted(canvas, results, facts.order, facts.baseline)


def _by_unit(model: ModelView) -> dict[str, list[str]]:
    groups: dict[str, list[str]] = {}
    for name, compartment in model.compartments.items():
        unit = re.sub(r"\W+", "_", compartment.unit.lower())[:40] or "all"
        groups.setdefault(unit, []).append(name)
    if len(groups) > _MOST_FIGURES and len(model.compartments) > _MOST_PANELS:
        return {"all": list(model.compartments)}
    return groups


def _choose(model: ModelView, names: list[str]) -> list[str]:
    """Of too many, a few of each kind, evenly spaced. S1 and S2, or S_a and S_b, are of a kind."""
    if len(names) <= _MOST_PANELS:
        return names
    kinds: dict[str, list[str]] = {}
    for name in names:
        kinds.setdefault(re.split(r"[\d_]", name)[0], []).append(name)
    alike = list(kinds.values()) if len(kinds) <= _CHOSEN_PANELS else [names]
    each = _CHOSEN_PANELS // len(alike)
    chosen = [
        kind[place]
        for kind in alike
        for place in np.unique(np.linspace(0, len(kind) - 1, each).round().astype(int))
    ]
    watched = model.watched.value
    return [watched, *chosen] if watched in names and watched not in chosen else chosen


def time_series(canvas: Canvas, table: pd.DataFrame, order: list[str]) -> Iterator[Drawing]:
    """A figure for each unit, so one for people and one for mosquitoes."""
    shown = order[:_MOST_LINES]
    runs = [table[table["scenario"] == scenario] for scenario in shown]
    for group, every in _by_unit(canvas.model).items():
        names = _choose(canvas.model, every)
        across = 2 if len(names) in (2, 4) else 3
        figure, panels = canvas.gallery(len(names), across, 0.34 if len(names) < 4 else 0.29)
        for axes, name in zip(panels, names, strict=True):
            for n, rows in enumerate(runs):
                axes.plot(rows["day"], rows[name], **style.line(n))
            axes.set(xlabel="day", ylabel=canvas.compartment(name), title=canvas.meaning(name))
            axes.locator_params("x", nbins=4)
            peaks = [rows[name].max() for rows in runs]
            usual = max(rows[name].quantile(0.99) for rows in runs)
            if 0 < 20 * usual < max(peaks):  # a brief spike would flatten all the rest
                axes.set(yscale="log", ylim=(usual / 1e4, None))
        labels = [style.wrapped(verbatim(name), 34) for name in shown]
        style.legend_below(figure, panels[0].get_lines(), labels)
        caption = f"Each scenario from day 0, which is {table['date'].min():%Y-%m-%d}."
        if len(order) > len(shown):
            caption += f" The first {len(shown)} of {len(order)} are drawn."
        if len(every) > len(names):
            caption += (
                f" Of these {len(every):,} compartments, {len(names)} are drawn, spaced evenly in "
                "the model's order; trajectories.parquet has them all."
            )
        data = table[["scenario", "day", *names]]
        yield Drawing(f"time_series_{group}", f"Time series: {group}", figure, caption, data)


def averted(canvas: Canvas, results: Results, order: list[str], baseline: str) -> Drawing:
    count = next(iter(canvas.model.counts))
    column, names = f"{count}_averted", [name for name in order if name != baseline]
    values = results.read("scenarios").set_index("scenario").loc[names, column]
    figure, (axes,) = canvas.gallery(1, 1, 0.08 + 0.045 * len(names))
    axes.barh(range(len(names)), values, color=style.PALE, edgecolor=style.BLUE)
    caption = (
        f"The {count} of the scenario “{baseline}”, less those of each other, over the whole run."
    )
    spread = [found for name in names if (found := results.interval(name, column))]
    if spread:
        ends = [found.lower for found in spread], [found.upper for found in spread]
        axes.hlines(range(len(names)), *ends, color=style.BLACK)
        caption += " Bars are at the best fit; lines are 95% intervals from the calibration."
    axes.set_yticks(range(len(names)), [style.wrapped(verbatim(name), 34) for name in names])
    axes.invert_yaxis()
    axes.set_xlabel(f"{count} averted")
    data = values.reset_index()
    if len(spread) == len(names):
        data["lower"], data["upper"] = ends
    return Drawing(column, f"{count.capitalize()} averted", figure, caption, data)
