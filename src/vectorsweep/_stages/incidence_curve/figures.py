"""The four fitted curves against the cases."""

from collections.abc import Iterator

import pandas as pd

from vectorsweep._contract.job import Results
from vectorsweep._figures import style
from vectorsweep._figures.style import Canvas, Drawing, number, verbatim
from vectorsweep._stages.incidence_curve import STEP


def draw(canvas: Canvas, results: Results) -> Iterator[Drawing]:
    tables = results.read("incidence_curve/fit"), results.read("incidence_curve/ranking")
    yield incidence_curves(canvas, *tables, results.facts(STEP).file)


def incidence_curves(
    canvas: Canvas, fit: pd.DataFrame, ranking: pd.DataFrame, source: str
) -> Drawing:
    figure, panels = canvas.gallery(4, 2, 0.3, sharex=True, sharey=True)
    for axes, (kind, rows) in zip(panels, fit.groupby("importation"), strict=True):
        place = ranking[ranking["importation"] == kind].iloc[0]
        axes.fill_between(
            rows["week"],
            rows["lower"],
            rows["upper"],
            color=style.PALE,
            label="95% confidence band",
        )
        axes.plot(rows["week"], rows["fitted"], color=style.BLUE, label="fitted curve")
        axes.plot(rows["week"], rows["observed"], "o", ms=2.5, color=style.BLACK, label="cases")
        score = f"score {number(place['selection_score'])}, rank {place['rank']}"
        axes.set(
            title=f"Importation {kind}: {place['description']}\n{score}",
            xlabel="week",
            ylabel="cases per week",
        )
        axes.label_outer()
    figure.suptitle(verbatim(source), fontsize="medium")
    style.legend_below(figure, *panels[0].get_legend_handles_labels())
    caption = (
        "The curve fitted under each kind of importation. A lower score means surer estimates."
    )
    return Drawing("incidence_curves", "Incidence curves", figure, caption, fit)
