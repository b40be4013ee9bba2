"""The model's rates against the climate."""

from collections.abc import Iterator

import pandas as pd

from vectorsweep._contract.job import Results
from vectorsweep._figures import style
from vectorsweep._figures.style import Canvas, Drawing, verbatim

_MOST_PANELS = 18


def draw(canvas: Canvas, results: Results) -> Iterator[Drawing]:
    if results.has("curves/rates"):
        yield rates(canvas, results.read("curves/rates"))


def rates(canvas: Canvas, table: pd.DataFrame) -> Drawing:
    curves = table.groupby(["driver", "rate"], sort=False)
    ordered = sorted(list(curves)[:_MOST_PANELS], key=lambda curve: curve[0][0] != "temperature")
    figure, panels = canvas.gallery(len(ordered), 3, 0.26)
    for axes, ((driver, name), rows) in zip(panels, ordered, strict=True):
        rate, inside = canvas.model.rates[name], rows["driver_value"][rows["in_climate"]]
        axes.plot(rows["driver_value"], rows["value"], color=style.BLACK)
        if len(inside):
            axes.axvspan(inside.min(), inside.max(), color=style.PALE, zorder=0)
        axes.set(xlabel=style.CLIMATE[driver], title=style.wrapped(verbatim(rate.meaning), 28))
        axes.set_ylabel(
            style.with_unit(
                style.symbol(name) if name.isidentifier() else verbatim(name), rate.unit
            )
        )
    caption = (
        "Each rate against temperature or rain, with the other at its mean. The shaded band is the "
        "range that this study's climate covers."
    )
    if len(curves) > len(ordered):
        caption += f" The first {len(ordered)} of {len(curves):,} are drawn."
    return Drawing("rates", "Rates against the climate", figure, caption, table, background=True)
