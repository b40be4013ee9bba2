"""Equilibria, thresholds and reproduction numbers along the bifurcation parameter."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from vectorsweep._analysis.size import LARGE
from vectorsweep._contract.job import Results
from vectorsweep._figures import style
from vectorsweep._figures.contours import contours
from vectorsweep._figures.style import Canvas, Drawing, number, symbol
from vectorsweep._stages.bifurcation import CURVES, Curves

_KINDS = {  # how each is described, its marker, and its line
    "frozen": ("climate frozen", "o", 1),
    "seasonal": ("seasonal", "^", 0),
    "normalised": ("normalised", "s", 2),
}


def draw(canvas: Canvas, results: Results) -> Iterator[Drawing]:
    diagrams = Diagrams(canvas, results.facts(CURVES))
    for name, drawing in (
        ("bifurcation", diagrams.bifurcation),
        ("shifts", diagrams.shifts),
        ("reproduction", diagrams.reproduction),
        ("threshold_maps", diagrams.maps),
        ("year", diagrams.year),
    ):
        if results.has(f"curves/{name}"):
            yield drawing(results.read(f"curves/{name}"))


@dataclass(frozen=True)
class Diagrams:
    canvas: Canvas
    curves: Curves

    @property
    def _marks(self) -> dict[str, float]:
        """The thresholds that lie in view. Without seasons, the frozen one is the only one."""
        found = {key.rpartition("_")[2]: value for key, value in self.curves.thresholds.items()}
        found = (
            found if self.curves.seasonal else {k: x for k, x in found.items() if k != "seasonal"}
        )
        return {k: x for k, x in found.items() if self.curves.span[0] <= x <= self.curves.span[1]}

    @property
    def _climate(self) -> str:
        return (
            f", with conditions held as on day {self.curves.freeze_day:g}"
            if self.curves.seasonal
            else ""
        )

    def _marker(self, kind: str) -> dict[str, Any]:
        colour = style.line(_KINDS[kind][2])["color"]
        return {"marker": _KINDS[kind][1], "color": colour, "mfc": "white", "mew": 1.3, "ls": ""}

    def _threshold_label(self, kind: str, value: float) -> str:
        named = f", {_KINDS[kind][0]}" if self.curves.seasonal or kind == "normalised" else ""
        return f"threshold{named}: {symbol(self.curves.parameter)} = {number(value)}"

    def bifurcation(self, table: pd.DataFrame) -> Drawing:
        name = self.curves.parameter
        figure, panels = self.canvas.gallery(len(self.curves.compartments), 2, 0.42)
        crossing = self._marks.get("frozen")
        for axes, compartment in zip(panels, self.curves.compartments, strict=True):
            for branch, colour in (("disease_free", style.BLACK), ("endemic", style.BLUE)):
                rows = table[table["branch"] == branch]
                if branch == "endemic" and crossing is not None and len(rows):
                    start = (
                        table[table[name] == crossing].head(1).assign(stable=rows["stable"].iloc[0])
                    )
                    rows = pd.concat([rows, start]).sort_values(name)
                _branch(axes, rows[name], rows[compartment], rows["stable"], colour)
            for kind, value in self._marks.items():
                axes.axvline(value, color=self._marker(kind)["color"], lw=0.6, alpha=0.6, zorder=0)
                axes.plot(
                    value,
                    1,
                    transform=axes.get_xaxis_transform(),
                    clip_on=False,
                    **self._marker(kind),
                )
            axes.set(xlabel=self.canvas.parameter(name, True), xlim=self.curves.span)
            top = table[compartment].max()
            axes.set_ylim(np.array([-0.04, 1.06]) * (top if top > 0 else 1))
            axes.set_ylabel(self.canvas.compartment(compartment, star=True))
            axes.set_title(self.canvas.meaning(compartment), pad=9)
        endemic = {} if self.curves.without_endemic else {"endemic, stable": (style.BLUE, "-")}
        if not table["stable"][table["branch"] == "endemic"].all():
            endemic["endemic, unstable"] = (style.BLUE, "--")
        entries = {
            "disease-free, stable": (style.BLACK, "-"),
            "disease-free, unstable": (style.BLACK, "--"),
        }
        entries |= endemic
        handles = [Line2D([], [], color=colour, ls=dash) for colour, dash in entries.values()]
        handles += [Line2D([], [], **self._marker(kind)) for kind in self._marks]
        labels = [*entries, *(self._threshold_label(*mark) for mark in self._marks.items())]
        style.legend_below(figure, handles, labels, 2)
        caption = f"Equilibria against {name}{self._climate}. "
        caption += "Stable branches are solid, unstable ones dashed."
        if self.curves.without_endemic:
            caption += f" There is no endemic branch: {self.curves.without_endemic}."
        elif len(self._marks) > 1:
            caption += (
                " The branches cross at the frozen threshold; the others are marked beside it."
            )
        if (size := len(self.canvas.model.compartments)) > LARGE:
            caption += (
                f" The model has {size:,} compartments; name those to draw under "
                "bifurcation: compartments."
            )
        return Drawing("bifurcation", "Bifurcation diagram", figure, caption)

    def shifts(self, table: pd.DataFrame) -> Drawing:
        others = list(table["parameter"].unique()[:6])
        figure, grid = self.canvas.panels(
            len(others), len(self.curves.compartments), 0.25, sharex=True
        )
        for row, other in zip(grid, others, strict=True):
            for n, (value, rows) in enumerate(table[table["parameter"] == other].groupby("value")):
                for axes, name in zip(row, self.curves.compartments, strict=True):
                    axes.plot(
                        rows[self.curves.parameter],
                        rows[name],
                        label=number(value),
                        **style.line(n),
                    )
                    axes.set(ylabel=self.canvas.compartment(name, star=True), xlim=self.curves.span)
            title = self.canvas.parameter(other).replace(" (", "\n(")
            row[-1].legend(title=title, loc="center left", bbox_to_anchor=(1, 0.5))
        for top, bottom, name in zip(grid[0], grid[-1], self.curves.compartments, strict=True):
            top.set_title(self.canvas.meaning(name))
            bottom.set_xlabel(self.canvas.parameter(self.curves.parameter, True))
        caption = (
            f"The endemic equilibrium against {self.curves.parameter}, or the disease-free one "
            f"below the threshold{self._climate}. "
            "Each row moves one parameter from the study's values."
        )
        return Drawing(
            f"equilibrium_vs_{self.curves.parameter}", "How the equilibrium moves", figure, caption
        )

    def reproduction(self, table: pd.DataFrame) -> Drawing:
        figure, (whole, near) = self.canvas.gallery(2, 2, 0.36)
        kinds = [
            k for k in _KINDS if f"r0_{k}" in table and (self.curves.seasonal or k != "seasonal")
        ]
        for axes in (whole, near):
            axes.axhline(1, color=style.GREY, lw=0.6)
            for kind in kinds:
                axes.plot(
                    table[self.curves.parameter], table[f"r0_{kind}"], **style.line(_KINDS[kind][2])
                )
            for kind, value in self._marks.items():
                axes.plot(value, 1, **self._marker(kind))
            axes.set(
                xlabel=self.canvas.parameter(self.curves.parameter, True),
                ylabel="$R_0$",
                xlim=self.curves.span,
            )
        whole.set(title="Whole range", ylim=(0, None))
        near.set(title="Near the threshold", ylim=(0, 2))
        if marks := list(self._marks.values()):
            room = max(np.ptp(marks) / 2, np.ptp(self.curves.span) / 10)
            near.set_xlim(
                max(self.curves.span[0], min(marks) - room),
                min(self.curves.span[1], max(marks) + room),
            )
        handles, labels = [], []
        for kind in kinds:
            handles.append(
                Line2D(
                    [], [], **self._marker(kind) | {"ls": style.line(_KINDS[kind][2])["linestyle"]}
                )
            )
            mark = self._marks.get(kind)
            at = "" if mark is None else f": 1 at {symbol(self.curves.parameter)} = {number(mark)}"
            labels.append(f"r0_{kind}{at}")
        style.legend_below(figure, handles, labels)
        meanings = {
            "frozen": f"r0_frozen is the next-generation number{self._climate}",
            "seasonal": "r0_seasonal follows the seasons, and decides whether infection lasts",
            "normalised": "r0_normalised is the paper's own number, on day 0",
        }
        caption = "; ".join(meanings[kind] for kind in kinds) + "."
        return Drawing("reproduction_numbers", "Reproduction numbers", figure, caption)

    def maps(self, table: pd.DataFrame) -> Drawing:
        column = table.columns[-1]
        pairs = table.groupby(["parameter_1", "parameter_2"], sort=False)
        figure, panels = self.canvas.gallery(len(pairs), 3, 0.3 if len(pairs) > 2 else 0.42)
        for axes, ((x, y), _) in zip(panels, pairs, strict=True):
            axes.set(xlabel=self.canvas.parameter(x), ylabel=self.canvas.parameter(y))
            axes.locator_params(nbins=4)
        sheets = [
            rows.pivot(index="value_2", columns="value_1", values=column) for _, rows in pairs
        ]
        kind = column.rpartition("_")[2] if self.curves.seasonal else ""
        contours(
            figure,
            panels,
            sheets,
            f"{kind} threshold in {self.canvas.parameter(self.curves.parameter)}",
        )
        caption = (
            f"The {column} threshold over pairs of parameters, the rest at the study's values. "
            "Hatching means that there is none."
        )
        return Drawing("threshold_maps", "Maps of the threshold", figure, caption)

    def year(self, table: pd.DataFrame) -> Drawing:
        figure, panels = self.canvas.gallery(len(self.curves.compartments), 2, 0.36)
        for axes, name in zip(panels, self.curves.compartments, strict=True):
            for n, (value, rows) in enumerate(table.groupby(self.curves.parameter)):
                label = f"{symbol(self.curves.parameter)} = {number(value)}"
                axes.plot(rows["day"], rows[name], label=label, **style.line(n))
            axes.set(xlabel="day of the run", title=self.canvas.meaning(name))
            axes.set_ylabel(self.canvas.compartment(name, star=True))
        style.legend_below(figure, *panels[0].get_legend_handles_labels())
        caption = (
            "The equilibrium that each day's conditions would lead to if they lasted. A run lags "
            "behind this moving target, and need never reach it."
        )
        return Drawing(
            "equilibrium_through_year", "The equilibrium through the year", figure, caption
        )


def _branch(axes: Axes, x: pd.Series, y: pd.Series, stable: pd.Series, colour: str) -> None:
    changes = [0, *(np.flatnonzero(np.diff(stable.to_numpy())) + 1), len(x)]
    for start, stop in pairwise(changes if len(x) else []):
        dash = "-" if stable.iloc[start] else "--"
        axes.plot(x.iloc[start : stop + 1], y.iloc[start : stop + 1], color=colour, ls=dash)
