"""The look that all figures share. Lines differ in dash as well as colour, so grey will do."""

import math
import re
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from vectorsweep._analysis.meanings import meaning
from vectorsweep._models.view import ModelView

# Okabe and Ito's palette, less its yellow.
COLOURS = ("#000000", "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#777777")
DASHES = ((), (5, 1.5), (1, 1.2), (5, 1.5, 1, 1.5), (2.5, 2.5), (8, 1.5, 1, 1.5, 1, 1.5), (9, 3))
BLACK, BLUE, RED = COLOURS[:3]
PALE, GREY = "#dbe7f0", "#666666"
CLIMATE = {"temperature": "temperature (°C)", "rainfall": "rain (mm per month)"}
_GREEK = "alpha beta gamma delta epsilon theta kappa lambda mu nu rho sigma tau phi omega"


@dataclass(frozen=True)
class Drawing:
    name: str
    title: str
    figure: Figure
    caption: str
    data: pd.DataFrame
    """What it shows."""
    background: bool = False
    """Whether it shows what went in, and so comes after the results."""


def settings(font_size: float) -> dict[Any, Any]:
    return {
        "font.size": font_size,
        "axes.titlesize": font_size,
        "axes.titley": 1.0,  # or each drawing searches for room, which is slow
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.formatter.limits": (-4, 7),
        "axes.formatter.useoffset": False,
        "legend.frameon": False,
        "legend.fontsize": font_size - 1,
        "legend.title_fontsize": font_size - 1,
        "legend.handlelength": 3,
        "lines.linewidth": 1.5,
        "date.converter": "concise",
        "pdf.fonttype": 42,
    }


def clear_titles(figure: Figure) -> None:
    """Raise those that would run into an axis's power of ten."""
    for axes in figure.axes:
        size, linear = max(map(abs, axes.get_ylim())), axes.get_yscale() == "linear"
        if axes.get_title() and linear and not 1e-3 <= size < 1e7:
            axes.set_title(axes.get_title(), pad=1.7 * float(axes.title.get_fontsize()))


def line(index: int) -> dict[str, Any]:
    dashes = DASHES[index % len(DASHES)]
    return {"color": COLOURS[index % len(COLOURS)], "linestyle": (0, dashes) if dashes else "-"}


def verbatim(text: object) -> str:
    """A user's text, which Matplotlib must not read as mathematics."""
    return str(text).replace("$", r"\$")


def symbol(name: str, star: bool = False) -> str:
    """`mu_H` as μ with a subscript; a name that is a word stays as it is."""
    match = re.fullmatch(r"([A-Za-z]+)(?:_([A-Za-z0-9]{1,2}|min|prime)|(\d{1,3}))?", name)
    if not match or (len(match[1]) > 1 and match[1] not in _GREEK.split()):
        return name + "*" * star
    letter, index = f"\\{match[1]}" if len(match[1]) > 1 else match[1], match[2] or match[3]
    if index == "prime":
        return f"${letter}\\,'$" + "*" * star
    return "$" + letter + (rf"_{{\mathrm{{{index}}}}}" if index else "") + "^*" * star + "$"


def number(value: float) -> str:
    """Short, and as 1/120 where that is how it was most likely written."""
    if 0 < value < 0.05 and abs(1 / value - round(1 / value)) < 1e-9 and len(f"{value:g}") > 6:
        return f"1/{round(1 / value)}"
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.3g}"


@dataclass(frozen=True)
class Canvas:
    model: ModelView
    width: float

    def panels(self, rows: int, columns: int, height: float, **shared: Any) -> tuple[Figure, Any]:
        """`height` is that of a row, as a share of the width."""
        figure = Figure((self.width, self.width * (rows * height + 0.06)), layout="constrained")
        return figure, figure.subplots(rows, columns, squeeze=False, **shared)

    def gallery(
        self, count: int, across: int, height: float, **shared: Any
    ) -> tuple[Figure, list[Axes]]:
        across = min(count, across)
        figure, grid = self.panels(math.ceil(count / across), across, height, **shared)
        for spare in grid.flat[count:]:
            spare.remove()
        return figure, list(grid.flat[:count])

    def parameter(self, name: str, meaning: bool = False) -> str:
        declared = self.model.parameters[name]
        short = re.split("[:;]", declared.meaning)[0] if meaning else ""
        text = f"{symbol(name)}, {verbatim(short)}" if short else symbol(name)
        return with_unit(text, declared.unit)

    def compartment(self, name: str, star: bool = False) -> str:
        return with_unit(symbol(name, star), self.model.compartments[name].unit)

    def outcome(self, name: str, width: int = 30) -> str:
        """In words, with its column's name."""
        words = verbatim(meaning(self.model, name).removeprefix("the "))
        return textwrap.fill(f"{wrapped(words, width)} ({name})", width) if words != name else name

    def meaning(self, name: str) -> str:
        text = verbatim(self.model.compartments[name].meaning)
        return wrapped(text if text == name else text[:1].upper() + text[1:], 30)


def with_unit(text: str, unit: str) -> str:
    return f"{text} ({verbatim(unit)})" if unit else text


def wrapped(text: str, width: int) -> str:
    return textwrap.fill(text, width, max_lines=3, placeholder="…")


def legend_below(
    figure: Figure, handles: Sequence[Any], labels: Sequence[str], across: int = 3
) -> None:
    figure.legend(handles, labels, loc="outside lower center", ncols=min(across, len(labels)))


def say(axes: Axes, text: str) -> None:
    """Fill a panel that has nothing to draw with the reason."""
    axes.text(0.5, 0.5, text, ha="center", va="center", color=GREY, transform=axes.transAxes)
