"""Equilibria, thresholds and reproduction numbers along the bifurcation parameter."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.lines import Line2D

from vectorsweep._contract.job import Results
from vectorsweep._figures import style
from vectorsweep._figures.contours import contours
from vectorsweep._figures.style import Canvas, Drawing, number, symbol
from vectorsweep._stages.bifurcation import BRANCHES, Followed
from vectorsweep._stages.bifurcation.branch_figures import Picture, two_parameters
from vectorsweep._stages.bifurcation.marks import KINDS, Marks


def draw(canvas: Canvas, results: Results) -> Iterator[Drawing]:
    facts, tables = results.facts(BRANCHES), list(map(results.read, BRANCHES.tables))
    for seasons in (True, False) if facts.attractor else (False,):
        yield Picture(canvas, facts, tables[0], tables[1], seasons).draw()
    diagrams = Diagrams(canvas, facts, Marks(facts))
    for name, drawing in (
        ("two_parameters", partial(two_parameters, canvas, facts)),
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
    curves: Followed
    marks: Marks

    def _shown(self, table: pd.DataFrame) -> pd.DataFrame:
        hidden = set(self.canvas.model.compartments) - set(self.curves.compartments)
        return table[[name for name in table if name not in hidden]]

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
            f"Where an established disease settles, against {self.curves.parameter}"
            f"{self.marks.climate}; a line breaks where that jumps. "
            "Each row moves one parameter from the study's values."
        )
        return Drawing(
            f"equilibrium_vs_{self.curves.parameter}",
            "How the equilibrium moves",
            figure,
            caption,
            self._shown(table),
        )

    def reproduction(self, table: pd.DataFrame) -> Drawing:
        figure, (whole, near) = self.canvas.gallery(2, 2, 0.36)
        kinds = [
            k for k in KINDS if f"r0_{k}" in table and (self.curves.seasonal or k != "seasonal")
        ]
        for axes in (whole, near):
            axes.axhline(1, color=style.GREY, lw=0.6)
            for kind in kinds:
                axes.plot(
                    table[self.curves.parameter], table[f"r0_{kind}"], **style.line(KINDS[kind][2])
                )
            for kind, value in self.marks.shown().items():
                axes.plot(value, 1, **self.marks.look(kind))
            axes.set(
                xlabel=self.canvas.parameter(self.curves.parameter, True),
                ylabel="$R_0$",
                xlim=self.curves.span,
            )
        whole.set(title="Whole range", ylim=(0, None))
        near.set(title="Near the threshold", ylim=(0, 2))
        if marks := list(self.marks.shown().values()):
            room = max(np.ptp(marks) / 2, np.ptp(self.curves.span) / 10)
            near.set_xlim(
                max(self.curves.span[0], min(marks) - room),
                min(self.curves.span[1], max(marks) + room),
            )
        handles, labels = [], []
        for kind in kinds:
            handles.append(
                Line2D(
                    [],
                    [],
                    **self.marks.look(kind) | {"ls": style.line(KINDS[kind][2])["linestyle"]},
                )
            )
            mark = self.marks.shown().get(kind)
            at = "" if mark is None else f": 1 at {symbol(self.curves.parameter)} = {number(mark)}"
            labels.append(f"{KINDS[kind][0]} (r0_{kind}){at}" if len(kinds) > 1 else f"$R_0${at}")
        style.legend_below(figure, handles, labels, 2)
        meanings = {
            "frozen": f"r0_frozen is the next-generation number{self.marks.climate}",
            "seasonal": "r0_seasonal follows the seasons, and decides whether infection lasts",
            "normalised": "r0_normalised is the paper's own number, on day 0",
        }
        caption = "; ".join(meanings[kind] for kind in kinds) + "."
        return Drawing("reproduction_numbers", "Reproduction numbers", figure, caption, table)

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
            f"The threshold ({column}) over pairs of parameters, the rest at the study's values. "
            "Hatching means that there is none."
        )
        return Drawing("threshold_maps", "Maps of the threshold", figure, caption, table)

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
            "equilibrium_through_year",
            "The equilibrium through the year",
            figure,
            caption,
            self._shown(table),
        )
