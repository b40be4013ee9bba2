"""The chance of an outbreak, and what the runs of each scenario came to."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator, PercentFormatter

from vectorsweep._analysis.chance.branching import BY_END, EVER
from vectorsweep._contract.job import Results
from vectorsweep._figures import style
from vectorsweep._figures.style import Canvas, Drawing, number, symbol, verbatim
from vectorsweep._stages.stochastic import RISK, STEP
from vectorsweep._stages.stochastic.records import Chance, Risk
from vectorsweep._stages.stochastic.wording import outbreak_words

_MOST, _BINS = 8, 36
Groups = dict[str, pd.DataFrame]


def draw(canvas: Canvas, results: Results) -> Iterator[Drawing]:
    facts, risk = results.facts(STEP), results.facts(RISK)
    if name := risk.parameter:
        curve = results.read("curves/chance") if results.has("curves/chance") else None
        swept = _slice(results.read("stochastic"), canvas, risk)
        if curve is not None or len(swept):
            yield chance(canvas, curve, swept, risk, facts)
        dated = results.read("introduction")
        if name in dated and name not in ("day", "date", "lasting"):
            sheet = dated.pivot(index=name, columns="date", values="lasting")
            if min(sheet.shape) > 1 and (sheet.max(axis=1) - sheet.min(axis=1)).max() > 0.005:
                yield by_date(canvas, sheet, dated, risk)
    if not facts.named:
        return

    def groups(table: str) -> Groups:
        rows = results.read(f"curves/{table}")
        return {x.name: rows[rows["scenario"] == x.name] for x in facts.named[:_MOST]}

    yield fans(canvas, banded := groups("fans"), facts)
    yield sizes(canvas, groups("sizes"), facts)
    if any(row.extinct > 0 for row in facts.named):
        yield elimination(
            canvas, groups("elimination"), facts, banded[facts.named[0].name]["day"].max()
        )


def _slice(table: pd.DataFrame, canvas: Canvas, risk: Risk) -> pd.DataFrame:
    """The points of the sweep that lie on the curve."""
    others = [x for x in table if x in canvas.model.parameters and x != risk.parameter]
    if risk.parameter not in table or set(others) - set(risk.held):
        return table[:0]
    rows = table.dropna(subset=[risk.parameter, "outbreak"])
    return rows[np.isclose(rows[others], [risk.held[x] for x in others], atol=0).all(axis=1)]


def _held(risk: Risk) -> str:
    values = ", ".join(f"{name} = {number(value)}" for name, value in risk.held.items())
    return f" Here {values}, the swept values nearest to the study's own." * risk.moved


def _title(name: str) -> str:
    return style.wrapped(verbatim(name), 30) or "The study's own values"


def _counted(facts: Chance) -> str:
    more = f" The first {_MOST} scenarios are drawn." * (len(facts.named) > _MOST)
    return f" From {facts.section.runs:,} runs{' each' * (len(facts.named) > 1)}.{more}"


def chance(
    canvas: Canvas, curve: pd.DataFrame | None, swept: pd.DataFrame, risk: Risk, facts: Chance
) -> Drawing:
    (figure, (axes,)), name = canvas.gallery(1, 1, 0.48), str(risk.parameter)
    caption = "The chance that those infected at the start lead to an outbreak."
    if curve is not None:
        for n, (column, label) in enumerate(((EVER, "takes hold"), (BY_END, "lasts to the end"))):
            if curve[column].notna().any():
                axes.plot(
                    curve["value"],
                    1 - curve[column],
                    label=f"branching process: {label}",
                    **style.line(n),
                )
        caption += " The lines have no sampling noise, and take everyone to stay susceptible."
    if len(swept):
        share = swept["outbreak"]
        axes.errorbar(
            swept[name],
            share,
            [share - swept["outbreak_lower"], swept["outbreak_upper"] - share],
            fmt="o",
            ms=3,
            lw=0.8,
            color=style.RED,
            label=f"runs with {verbatim(outbreak_words(canvas.model, facts))}",
        )
        caption += (
            f" Each dot is {facts.section.runs:,} runs, with a 95% interval. Near the threshold an "
            "outbreak that takes hold can be too slow to reach that size in time."
        )
    if axes.get_xlim()[0] <= risk.threshold <= axes.get_xlim()[1]:
        label = f"threshold: {symbol(name)} = {number(risk.threshold)}"
        axes.axvline(risk.threshold, color=style.GREY, lw=0.8, ls=":", label=label)
    axes.set(xlabel=canvas.parameter(name, True), ylabel="chance", ylim=(-0.02, 1.02))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    style.legend_below(figure, *axes.get_legend_handles_labels(), across=2)
    dots = swept.filter([name, "outbreak", "outbreak_lower", "outbreak_upper"])
    data = dots if curve is None else pd.concat([curve.rename(columns={"value": name}), dots])
    return Drawing(
        "outbreak_chance", "The chance of an outbreak", figure, caption + _held(risk), data
    )


def by_date(canvas: Canvas, sheet: pd.DataFrame, table: pd.DataFrame, risk: Risk) -> Drawing:
    figure, (axes,) = canvas.gallery(1, 1, 0.45)
    levels = MaxNLocator(10).tick_values(0, sheet.max().max())
    filled = axes.contourf(sheet.columns, sheet.index, sheet.to_numpy(), levels, cmap="YlOrRd")
    figure.colorbar(filled, label="chance of an outbreak", format=PercentFormatter(1), aspect=30)
    caption = "The chance that one case starts a lasting chain of infection, by its date."
    if sheet.index[0] < risk.threshold < sheet.index[-1]:
        axes.axhline(risk.threshold, color=style.BLACK, lw=0.8, ls=":")
        caption += " The dotted line is the threshold."
    axes.set(xlabel="date of the introduction", ylabel=canvas.parameter(str(risk.parameter), True))
    return Drawing("risk_by_date", "The risk by date", figure, caption + _held(risk), data=table)


def fans(canvas: Canvas, groups: Groups, facts: Chance) -> Drawing:
    figure, panels = canvas.gallery(len(groups), 2, 0.3 if len(groups) > 2 else 0.42)
    for axes, (name, rows) in zip(panels, groups.items(), strict=True):
        for low, high, alpha, label in (
            ("q05", "q95", 0.15, "90% of runs"),
            ("q25", "q75", 0.3, "half of runs"),
        ):
            axes.fill_between(
                rows["day"], rows[low], rows[high], color=style.BLUE, alpha=alpha, lw=0, label=label
            )
        axes.plot(rows["day"], rows["q50"], color=style.BLUE, label="median run")
        axes.plot(
            rows["day"], rows["equations"], color=style.BLACK, ls="--", lw=1, label="equations"
        )
        axes.set(
            title=_title(name), xlabel="day", ylabel=canvas.compartment(canvas.model.watched.value)
        )
    style.legend_below(figure, *panels[0].get_legend_handles_labels(), across=4)
    caption = (
        "The spread of the stochastic runs on each day, about the deterministic curve. Runs that "
        "died out count as zero, so the median can lie far below that curve."
    )
    data = pd.concat(groups.values())
    return Drawing(
        "stochastic_fans", "What chance does to a run", figure, caption + _counted(facts), data=data
    )


def sizes(canvas: Canvas, groups: Groups, facts: Chance) -> Drawing:
    figure, panels = canvas.gallery(len(groups), 2, 0.26 if len(groups) > 2 else 0.38, sharex=True)
    values = pd.concat(groups.values())["value"]
    least, most = np.floor(values.min()), np.floor(values.max()) + 1
    wide = least >= 0 and most > 30 * (least + 1)
    edges = (
        np.geomspace(least + 1, most + 1, _BINS) - 1 if wide else np.linspace(least, most, _BINS)
    )
    edges = np.unique(edges.round())
    for axes, (name, rows) in zip(panels, groups.items(), strict=True):
        shares = np.histogram(rows["value"], edges, weights=rows["share"])[0]
        axes.stairs(shares, edges, fill=True, color="#5a9fcf")
        if wide:
            axes.set_xscale("symlog", linthresh=1, linscale=0.3)
            axes.xaxis.set_major_formatter("{x:,.0f}")
        if least < facts.section.outbreak < most:
            axes.axvline(facts.section.outbreak, color=style.GREY, lw=0.8, ls=":")
        axes.set(
            title=_title(name), xlabel=f"{verbatim(facts.size)} in a run", ylabel="share of runs"
        )
        axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
        axes.tick_params(labelbottom=True)
    caption = f"How large the runs became. An outbreak is {outbreak_words(canvas.model, facts)}."
    data = pd.concat(groups.values()).rename(columns={"value": facts.size})
    return Drawing(
        "outbreak_sizes", "The sizes of outbreaks", figure, caption + _counted(facts), data=data
    )


def elimination(canvas: Canvas, groups: Groups, facts: Chance, last: int) -> Drawing:
    figure, (axes,) = canvas.gallery(1, 1, 0.42)
    for n, rows in enumerate(groups.values()):
        ended = rows[np.isfinite(rows["value"])]
        shares = [0, *ended["share"].cumsum(), ended["share"].sum()]
        axes.step(
            [0, *ended["value"], last],
            shares,
            where="post",
            label=_title(list(groups)[n]),
            **style.line(n),
        )
    axes.set(xlabel="day", ylabel="runs with nobody infected", xlim=(0, last), ylim=(-0.02, 1.02))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    style.legend_below(figure, axes.get_lines(), list(map(_title, groups)))
    caption = "The share of runs in which nobody is infected from that day to the end."
    data = pd.concat(groups.values()).rename(columns={"value": "day"})
    return Drawing("elimination", "Time to elimination", figure, caption + _counted(facts), data)
