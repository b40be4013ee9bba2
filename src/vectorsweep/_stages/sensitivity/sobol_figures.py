"""Sobol indices, their course in time, their interactions and their convergence."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from vectorsweep._contract.job import Results
from vectorsweep._figures import style
from vectorsweep._figures.style import Canvas, Drawing, symbol
from vectorsweep._stages.sensitivity import SOBOL

_STRONGEST_PAIRS, _MOST_LINES = 6, 7
_NEGATIVE = (
    " A negative index is sampling error: the true one is zero, or too small to tell from it."
)


def draw(canvas: Canvas, results: Results) -> Iterator[Drawing]:
    single, pairs, history, daily = map(results.read, SOBOL.tables[:4])
    yield _indices(canvas, single)
    if len(daily):
        yield _over_time(canvas, daily)
    if pairs["S2"].notna().any():
        yield _pairs(canvas, pairs.dropna())
    if len(history):
        yield _convergence(canvas, history)


def label(name: str) -> str:
    """A group's name is the user's own text."""
    return symbol(style.verbatim(name))


def _leading(table: pd.DataFrame) -> list[str]:
    largest = table.groupby("parameter", sort=False)["ST"].max()
    return [name for name in largest.index if name in largest.fillna(0).nlargest(_MOST_LINES)]


def _lines(axes: Axes, rows: pd.DataFrame, along: str, names: list[str], **look: Any) -> None:
    for n, name in enumerate(names):
        steps, own = rows[rows["parameter"] == name], style.line(n)
        x, y, margin = steps[along], steps["ST"], steps["ST_conf"]
        axes.plot(x, y, label=label(name), **look, **own)
        axes.fill_between(x, y - margin, y + margin, color=own["color"], alpha=0.12, lw=0)


def _over_time(canvas: Canvas, table: pd.DataFrame) -> Drawing:
    outcomes, names = table.groupby("outcome", sort=False), _leading(table)
    figure, panels = canvas.gallery(len(outcomes), 2, 0.36, sharey=True)
    for axes, (outcome, rows) in zip(panels, outcomes, strict=True):
        _lines(axes, rows, "day", names, marker=".", ms=3)
        axes.set(title=symbol(outcome), xlabel="day", xlim=(0, rows["day"].max()))
        if rows["ST"].isna().all():
            style.say(axes, "no indices:\nsee the warnings")
    panels[0].set(ylabel="total index", ylim=(-0.02, min(1.5, max(1.02, panels[0].get_ylim()[1]))))
    style.legend_below(figure, *panels[0].get_legend_handles_labels(), across=7)
    caption = (
        "The leading total indices on each marked day, with 95% intervals. Each is a share of "
        "that day's variance; swings between the marked days are not shown."
    )
    return Drawing("sobol_time", "Indices over time", figure, caption, table)


def _indices(canvas: Canvas, table: pd.DataFrame) -> Drawing:
    outcomes = table.groupby("outcome", sort=False)
    height = 0.18 + 0.035 * table["parameter"].nunique()
    figure, panels = canvas.gallery(len(outcomes), 3, height, sharex=True, sharey=True)
    for axes, (outcome, rows) in zip(panels, outcomes, strict=True):
        places = np.arange(len(rows))
        bars = [
            axes.barh(
                places + shift,
                rows[index],
                0.38,
                xerr=rows[f"{index}_conf"],
                color=fill,
                edgecolor=style.BLUE,
                error_kw={"lw": 1},
            )
            for index, shift, fill in (("S1", -0.19, style.PALE), ("ST", 0.19, "#5a9fcf"))
        ]
        missing = rows["ST"].isna().all()
        doubt = "" if rows["converged"].all() or missing else "\n(not converged)"
        axes.set_yticks(places, map(label, rows["parameter"]))
        axes.set(
            title=canvas.outcome(outcome) + doubt,
            xlabel="share of the variance",
            ylim=(len(rows) - 0.4, -0.6),
        )
        if missing:
            style.say(axes, "no indices:\nsee the warnings")
    panels[0].set_xlim(
        min(0, np.nan_to_num((table["S1"] - table["S1_conf"]).min())),
        max(1, np.nan_to_num(table["ST"].max())),
    )
    style.legend_below(figure, bars, ["first order: alone", "total: with its interactions"])
    caption = (
        "The share of each outcome's variance that each parameter accounts for, with 95% intervals."
    )
    return Drawing(
        "sobol_indices",
        "Sobol indices",
        figure,
        caption + _NEGATIVE * bool((table["S1"] < 0).any()),
        table,
    )


def _pairs(canvas: Canvas, table: pd.DataFrame) -> Drawing:
    outcomes = table.groupby("outcome", sort=False)
    figure, panels = canvas.gallery(len(outcomes), 3, 0.32, sharex=True)
    for axes, (outcome, rows) in zip(panels, outcomes, strict=True):
        top = rows.nlargest(_STRONGEST_PAIRS, "S2")
        names = [
            f"{label(a)} × {label(b)}"
            for a, b in zip(top["parameter_1"], top["parameter_2"], strict=True)
        ]
        axes.axvline(0, color=style.GREY, lw=0.6)
        axes.errorbar(
            top["S2"], range(len(top)), xerr=top["S2_conf"], fmt="o", ms=4, color=style.BLUE
        )
        axes.set_yticks(range(len(top)), names)
        axes.set(
            title=canvas.outcome(outcome),
            xlabel="share of the variance",
            ylim=(len(top) - 0.5, -0.5),
        )
    caption = "The strongest second-order indices, with 95% intervals."
    return Drawing(
        "sobol_interactions",
        "Interactions",
        figure,
        caption + _NEGATIVE * bool((table["S2"] < 0).any()),
        table,
    )


def _convergence(canvas: Canvas, table: pd.DataFrame) -> Drawing:
    outcomes = table.groupby("outcome", sort=False)
    figure, panels = canvas.gallery(len(outcomes), 3, 0.34, sharey=True)
    for axes, (outcome, rows) in zip(panels, outcomes, strict=True):
        _lines(axes, rows, "samples", _leading(table), marker=".")
        ticks = np.unique(rows["samples"])[::-2]
        axes.set_xscale("log", base=2)
        axes.set_xticks(ticks, map(str, ticks))
        axes.minorticks_off()
        axes.set(title=canvas.outcome(outcome), xlabel="base samples")
    panels[0].set(ylabel="total index", ylim=(-0.02, min(1.5, panels[0].get_ylim()[1])))
    style.legend_below(figure, *panels[0].get_legend_handles_labels(), across=6)
    caption = "Total indices against sample size, with 95% intervals. Converged ones lie flat."
    return Drawing("sobol_convergence", "Convergence of the indices", figure, caption, table)
