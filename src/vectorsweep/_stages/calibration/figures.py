"""The fit against the cases that it was fitted to."""

from collections.abc import Iterator

import pandas as pd

from vectorsweep._contract.job import Results
from vectorsweep._figures import style
from vectorsweep._figures.style import Canvas, Drawing, verbatim
from vectorsweep._stages.calibration import STEP


def draw(canvas: Canvas, results: Results) -> Iterator[Drawing]:
    yield calibration(canvas, results.read("calibration/fit"), results.facts(STEP).file)
    if names := results.facts(STEP).yearly:
        yield by_year(canvas, results.read("calibration/estimates"), names)


def by_year(canvas: Canvas, estimates: pd.DataFrame, names: list[str]) -> Drawing:
    figure, panels = canvas.gallery(len(names), 1, 0.3, sharex=True)
    for axes, name in zip(panels, names, strict=True):
        rows = estimates[estimates["parameter"] == name]
        axes.vlines(rows["year"], rows["lower"], rows["upper"], color=style.BLUE)
        axes.plot(rows["year"], rows["estimate"], "o", color=style.BLUE)
        axes.set(xlabel="year", ylabel=canvas.parameter(name))
        axes.locator_params("x", integer=True)
    caption = "The value fitted to each year, with its 95% interval."
    return Drawing(
        "fitted_by_year",
        "Fitted values by year",
        figure,
        caption,
        estimates[estimates["parameter"].isin(names)],
    )


def calibration(canvas: Canvas, table: pd.DataFrame, source: str) -> Drawing:
    figure, (axes,) = canvas.gallery(1, 1, 0.45)
    middle, held = table["start"] + (table["end"] - table["start"]) / 2, table["held_out"]
    if len(table) < 8:
        axes.vlines(
            middle,
            table["lower"],
            table["upper"],
            color=style.PALE,
            lw=12,
            label="95% predictive band",
        )
        axes.plot(middle, table["predicted"], "_", ms=14, color=style.BLUE, label="prediction")
    else:
        axes.fill_between(
            middle, table["lower"], table["upper"], color=style.PALE, label="95% predictive band"
        )
        axes.plot(middle, table["predicted"], color=style.BLUE, label="prediction")
    axes.plot(
        middle[~held],
        table["observed"][~held],
        "o",
        ms=3,
        color=style.BLACK,
        label="reported, fitted",
    )
    if held.any():
        axes.plot(
            middle[held],
            table["observed"][held],
            "^",
            ms=4,
            color=style.RED,
            mfc="white",
            label="reported, held out",
        )
        axes.axvline(table["start"][held].min(), color=style.GREY, lw=0.6)
    days = set((table["end"] - table["start"]).dt.days + 1)
    period = (
        "day"
        if days == {1}
        else "week"
        if days == {7}
        else "month"
        if days <= {28, 29, 30, 31}
        else "period"
    )
    axes.set(ylabel=f"cases per {period}", ylim=(0, None), title=verbatim(source))
    style.legend_below(figure, *axes.get_legend_handles_labels(), across=4)
    caption = (
        "The median prediction, and a band that holds both the uncertainty of the parameters and "
        "the noise of reporting."
    )
    return Drawing("calibration", "The fit to reported cases", figure, caption, table)
