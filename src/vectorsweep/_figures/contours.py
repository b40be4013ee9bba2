"""Contour maps that share one scale."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator

from vectorsweep._figures import style
from vectorsweep._figures.style import number


def _levels(values: np.ndarray) -> np.ndarray:
    """Round numbers that span the values, on a log scale where these span a wide range."""
    low, high = values.min(), values.max()
    if 8 * low < high < 1e3 * low:
        for steps in ((1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1,)):
            ticks = np.array(LogLocator(subs=steps, numticks=15).tick_values(low, high))
            ticks = ticks[
                np.searchsorted(ticks, low, "right") - 1 : np.searchsorted(ticks, high) + 1
            ]
            if 2 < len(ticks) <= 14:
                return ticks
    return np.array(MaxNLocator(10).tick_values(low, max(high, low + 1e-6 * (abs(low) or 1))))


def contours(
    figure: Figure, panels: Sequence[Axes], sheets: list[pd.DataFrame], label: str
) -> None:
    values = np.concatenate([sheet.to_numpy().ravel() for sheet in sheets])
    values = values[np.isfinite(values)]
    if not len(values):
        for axes in panels:
            style.say(axes, "no values")
        return
    levels = _levels(values)
    colours = colormaps["viridis"]
    norm = BoundaryNorm(levels, colours.N)
    for axes, sheet in zip(panels, sheets, strict=True):
        grid = sheet.columns, sheet.index, np.ma.masked_invalid(sheet.to_numpy())
        axes.patch.set(hatch="////", edgecolor="#bbbbbb")
        filled = axes.contourf(*grid, levels, cmap=colours, norm=norm)
        if grid[2].count() and np.ptp(grid[2].compressed()) > 0:
            lines = axes.contour(*grid, levels[1:], colors="white", linewidths=0.5)
            for text in axes.clabel(
                lines, fmt=number, fontsize="x-small", colors="black", inline=False
            ):
                text.set(bbox={"fc": "white", "ec": "none", "pad": 0.6, "alpha": 0.85}, rotation=0)
    ticks = FuncFormatter(lambda value, _: number(value))
    figure.colorbar(
        filled, ax=list(panels), label=label.strip(), ticks=levels, format=ticks, aspect=30
    )
