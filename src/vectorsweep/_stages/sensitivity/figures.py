"""The figures of each method, and of the outcomes' spread. Each states its inputs."""

import textwrap
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from vectorsweep._contract.job import Results
from vectorsweep._figures import style
from vectorsweep._figures.style import Canvas, Drawing
from vectorsweep._stages.sensitivity import MORRIS, PRCC, SOBOL, sobol_figures
from vectorsweep._stages.sensitivity.records import Design
from vectorsweep._stages.sensitivity.sobol_figures import label

_MOST_BARS, _LEADING, _MOST_DOTS, _MOST_ROWS = 15, 3, 1500, 6
_NOTE_POINTS = 6.5


def _stated(canvas: Canvas, drawing: Drawing, design: Design) -> Drawing:
    text, figure = f"Inputs: {design.statement}.", drawing.figure
    lines = textwrap.wrap(style.verbatim(text), int(canvas.width * 72 / _NOTE_POINTS / 0.56))
    figure.set_figheight(figure.get_figheight() + len(lines) * _NOTE_POINTS * 1.25 / 72)
    figure.suptitle("\n".join(lines), x=0.01, ha="left", fontsize=_NOTE_POINTS, color=style.GREY)
    return replace(drawing, caption=f"{drawing.caption} {text}")


def draw(canvas: Canvas, results: Results) -> Iterator[Drawing]:
    if results.ran(SOBOL):
        for drawing in sobol_figures.draw(canvas, results):
            yield _stated(canvas, drawing, results.facts(SOBOL).design)
    for step, bars in ((PRCC, _tornado), (MORRIS, _effects)):
        if results.ran(step):
            yield _stated(canvas, bars(canvas, results.read(step.name)), results.facts(step).design)
    for step in [step for step in (PRCC, SOBOL) if results.ran(step)][:1]:
        design, samples = results.facts(step).design, results.read(f"{step.name}_samples")
        yield _stated(canvas, _spread(canvas, samples, design), design)


def _ranked(
    canvas: Canvas, table: pd.DataFrame, column: str
) -> tuple[Figure, list[tuple[Axes, pd.DataFrame]]]:
    """A panel for each outcome, with its largest rows in order."""
    outcomes = table.groupby("outcome", sort=False)
    height = 0.19 + 0.028 * min(_MOST_BARS, table["parameter"].nunique())
    (figure, panels), found = canvas.gallery(len(outcomes), 3, height), []
    for axes, (outcome, rows) in zip(panels, outcomes, strict=True):
        top = rows.loc[rows[column].abs().dropna().nlargest(_MOST_BARS).index].reset_index()
        axes.set_yticks(top.index, map(label, top["parameter"]))
        axes.set(title=canvas.outcome(outcome), ylim=(max(1, len(top)) - 0.4, -0.6))
        if top.empty:
            style.say(axes, "none:\nsee the warnings")
        found.append((axes, top))
    return figure, found


def _of_all(table: pd.DataFrame) -> str:
    count = table["parameter"].nunique()
    return f" The {_MOST_BARS} largest of {count} are shown." * (count > _MOST_BARS)


def _tornado(canvas: Canvas, table: pd.DataFrame) -> Drawing:
    figure, panels = _ranked(canvas, table, "prcc")
    for axes, rows in panels:
        errors = np.abs([rows["prcc"] - rows["lower"], rows["upper"] - rows["prcc"]])
        fills = np.where(rows["prcc"] > 0, "#5a9fcf", "#eba877")
        axes.barh(rows.index, rows["prcc"], 0.7, xerr=errors, color=fills, error_kw={"lw": 1})
        for row in rows.index[~rows["monotone"]]:
            side = "right" if rows["prcc"][row] > 0 else "left"
            at = -0.08 if side == "right" else 0.08
            axes.text(
                at, row, "not monotone", ha=side, va="center", color=style.RED, size="x-small"
            )
        axes.axvline(0, color=style.GREY, lw=0.6)
        axes.set(xlabel="PRCC", xlim=(-1.02, 1.02))
    caption = (
        "Partial rank correlations, with 95% intervals: how steadily each outcome rises or falls "
        f"with each parameter.{_of_all(table)}"
    )
    return Drawing("prcc", "Partial rank correlations", figure, caption, table)


def _effects(canvas: Canvas, table: pd.DataFrame) -> Drawing:
    dot: dict[str, Any] = {"marker": "D", "ms": 3.5, "color": style.RED, "ls": ""}
    figure, panels = _ranked(canvas, table, "mu_star")
    for axes, rows in panels:
        errors = rows["mu_star_conf"]
        axes.barh(
            rows.index, rows["mu_star"], 0.7, xerr=errors, color="#5a9fcf", error_kw={"lw": 1}
        )
        axes.plot(rows["sigma"], rows.index, **dot)
        axes.locator_params("x", nbins=3)
        axes.set(xlabel="change in the outcome", xlim=(0, None))
    handles = [Patch(color="#5a9fcf"), Line2D([], [], **dot)]
    style.legend_below(figure, handles, ["μ*: mean size of the effect", "σ: its spread"])
    caption = (
        "Morris's elementary effects, scaled to a parameter's whole range, with 95% intervals. A "
        f"large σ means a curved response or interactions.{_of_all(table)}"
    )
    return Drawing("morris", "Morris screening", figure, caption, table)


def _explained(x: pd.Series, y: pd.Series) -> float:
    """The variance of the outcome's mean rank over twenty slices of the parameter."""
    slices = np.ceil(x.rank(pct=True) * 20)
    return float(np.nan_to_num(y.rank(pct=True).groupby(slices).transform("mean").var()))


def _spread(canvas: Canvas, samples: pd.DataFrame, design: Design) -> Drawing:
    names = [name for name in samples if name in design.bounds]
    outcomes, across = (
        [x for x in samples if x not in names][:_MOST_ROWS],
        min(_LEADING, len(names)),
    )
    figure, grid = canvas.panels(len(outcomes), 1 + across, 0.25, sharey="row")
    for (first, *others), outcome in zip(grid, outcomes, strict=True):
        known = samples[np.isfinite(samples[outcome])]
        y, dots = known[outcome], known[:_MOST_DOTS]
        first.set(ylabel=canvas.outcome(outcome, 21), xlabel="share of samples")
        leading = sorted(names, key=lambda name: -_explained(known[name], y))
        for axes, name in zip(others, leading, strict=False):
            axes.plot(
                dots[name],
                dots[outcome],
                ".",
                ms=2,
                alpha=0.35,
                mew=0,
                color=style.BLUE,
                rasterized=True,
            )
            axes.set(xlabel=canvas.parameter(name))
            if design.bounds[name].distribution == "loguniform":
                axes.set_xscale("log")
                axes.tick_params("x", which="minor", labelbottom=False)
                axes.set_xticks(ends := design.bounds[name].support, map(style.number, ends))
            else:
                axes.locator_params("x", nbins=3)
        if y.nunique() < 2:
            style.say(first, "no values" if y.empty else "constant")
            continue
        bins = np.linspace(y.min(), y.max(), 31)
        if y.min() > 0 and y.max() > 1000 * y.min() and y.max() > 30 * y.median():
            first.set_yscale("log")
            bins = np.geomspace(y.min(), y.max(), 31)
        first.stairs(
            np.histogram(y, bins)[0] / len(y),
            bins,
            orientation="horizontal",
            fill=True,
            color="#5a9fcf",
        )
        for axes in (first, *others) if outcome.startswith("r0_") and y.min() < 1 < y.max() else ():
            axes.axhline(1, color=style.RED, lw=0.8, ls="--")
    caption = (
        "Each outcome's distribution, and its value against the parameters that it follows most "
        "closely. A dashed line marks a reproduction number of 1."
    ) + f" The dots are the first {_MOST_DOTS:,} samples." * (len(samples) > _MOST_DOTS)
    return Drawing(
        "outcome_spread", "What the uncertainty means", figure, caption, samples[:_MOST_DOTS]
    )
