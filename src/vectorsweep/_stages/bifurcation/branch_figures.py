"""The bifurcation diagrams: every branch, with its special points and whatever is in doubt."""

from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from vectorsweep._analysis.continuation.tables import column
from vectorsweep._analysis.size import LARGE
from vectorsweep._figures import style
from vectorsweep._figures.style import Canvas, Drawing, number, symbol, verbatim
from vectorsweep._stages.bifurcation import Followed
from vectorsweep._stages.bifurcation.marks import Marks

_SPECIAL = {
    "fold": ("fold", "D"),
    "hopf": ("Hopf point", "*"),
    "period_doubling": ("period doubling", "P"),
    "torus": ("torus point", "X"),
    "transcritical": ("branches cross", "o"),
}
_SHADE = "#f6e7c8"
_ORBITS = (style.BLUE, style.RED, *style.COLOURS[3:6])


class Picture:
    """Of the seasons' orbits, or else of the equilibria and the cycles born from them."""

    def __init__(
        self,
        canvas: Canvas,
        facts: Followed,
        branches: pd.DataFrame,
        special: pd.DataFrame,
        seasons: bool,
    ) -> None:
        self.canvas, self.facts, self.seasons, self.marks = canvas, facts, seasons, Marks(facts)
        self.x, self.legend = column(canvas.model, facts.parameter), dict[str, Any]()
        kinds = ["orbit"] if seasons else ["equilibrium"] + ["orbit"] * (not facts.attractor)
        self.branches, self.special = (t[t["kind"].isin(kinds)] for t in (branches, special))
        self.main = seasons or not facts.attractor

    def _named(self, rows: pd.DataFrame) -> tuple[str, str]:
        if not rows[[f"max_{state}" for state in self.canvas.model.infected]].to_numpy().any():
            return "disease-free", style.BLACK
        if rows["kind"].iloc[0] == "equilibrium":
            return "endemic", style.BLUE
        if not self.seasons:
            return "cycle", style.RED
        laps = round(rows["period"].iloc[0] / self.branches["period"].min())
        return "endemic" + f", period × {laps}" * (laps > 1), _ORBITS[(laps - 1) % len(_ORBITS)]

    def _branches(self, axes: Axes, mean: str, band: list[str]) -> None:
        for _, rows in self.branches.groupby("branch"):
            (name, colour), stable = self._named(rows), rows["stable"].to_numpy()
            for solid, steps in groupby(range(len(rows) - 1), lambda n, s=stable: s[n] | s[n + 1]):  # type: ignore[misc]
                places = list(steps)
                part, dash = rows.iloc[places[0] : places[-1] + 2], "-" if solid else "--"
                axes.plot(part[self.x], part[mean], color=colour, ls=dash, zorder=2 + solid)
                label = f"{name}, {'stable' if solid else 'unstable'}"
                self.legend[label] = Line2D([], [], color=colour, ls=dash)
                if (
                    band
                    and rows["kind"].iloc[0] == "orbit"
                    and np.any(part[band[1]] > 1.001 * part[band[0]])
                ):
                    if solid:
                        axes.fill_between(
                            part[self.x], *(part[x] for x in band), color=colour, alpha=0.17, lw=0
                        )
                        self.legend["trough to peak"] = Patch(color=style.GREY, alpha=0.3, lw=0)
                    else:
                        axes.plot(part[self.x], part[band], color=colour, ls=":", lw=0.7)
                        self.legend["trough and peak, unstable"] = Line2D(
                            [], [], color=style.GREY, ls=":", lw=0.7
                        )

    def _points(self, axes: Axes, mean: str) -> None:
        shown = self.marks.shown(self.seasons)
        for kind, rows in self.special.groupby("type"):
            if kind == "transcritical":  # a threshold has a mark of its own
                rows = rows[
                    [not np.isclose(x, list(shown.values()), 1e-3).any() for x in rows[self.x]]
                ]
            if len(rows) and mean in rows:
                word, marker = _SPECIAL[str(kind)]
                look: dict[str, Any] = {
                    "marker": marker,
                    "ms": 9 if marker == "*" else 5.5,
                    "color": style.BLACK,
                    "mfc": "white",
                    "ls": "",
                }
                axes.plot(rows[self.x], rows[mean], zorder=5, **look)
                where = ", ".join(map(number, rows[self.x])) if len(rows) < 4 else ""
                self.legend[f"{word}: {where}".rstrip(": ")] = Line2D([], [], **look)
        top: dict[str, Any] = {"transform": axes.get_xaxis_transform(), "clip_on": False}
        for kind, value in shown.items():
            look = self.marks.look(kind)
            axes.axvline(value, color=look["color"], lw=0.6, alpha=0.6, zorder=0)
            axes.plot(value, 1, **top, **look)
            self.legend[self.marks.label(kind, value)] = Line2D([], [], **look)
        for label, marker, places in (
            ("runs that end on no branch", "x", self.facts.stray * self.main),
            (
                "a branch is lost",
                "$?$",
                [x for kind, x in self.facts.lost if kind in set(self.branches["kind"])],
            ),
        ):
            if places:
                look = {"marker": marker, "color": style.RED, "ls": ""}
                axes.plot(places, [1] * len(places), **top, **look)
                self.legend[label] = Line2D([], [], **look)
        for low, high in self.facts.bistable["main" if self.main else "frozen"]:
            if low < self.facts.span[1] and high > self.facts.span[0]:
                axes.axvspan(low, high, color=_SHADE, lw=0, zorder=-1)
                self.legend["bistable"] = Patch(color=_SHADE)

    def draw(self) -> Drawing:
        canvas, facts, model = self.canvas, self.facts, self.canvas.model
        counts = list(model.counts)[: self.seasons]
        across = 3 if len(facts.compartments) + len(counts) == 3 else 2
        figure, panels = canvas.gallery(len(facts.compartments) + len(counts), across, 0.44)
        for axes, name in zip(panels, [*facts.compartments, *counts], strict=True):
            counted = name in counts
            mean, band = (
                (f"{name}_per_year", [])
                if counted
                else (f"mean_{name}", [f"min_{name}", f"max_{name}"])
            )
            self._branches(axes, mean, band)
            self._points(axes, mean)
            if counted:
                axes.set_title(
                    style.wrapped(verbatim(model.counts[name].meaning.capitalize()), 26), pad=9
                )
                axes.set_ylabel(f"{verbatim(name)} a year")
            else:
                axes.set_title(canvas.meaning(name), pad=9)
                axes.set_ylabel(canvas.compartment(name, star=not self.seasons))
            values = self.branches[[mean, *band]].to_numpy()
            low, high = values.min(initial=0), values.max(initial=0) or 1
            axes.set(xlim=facts.span, ylim=(low - 0.04 * (high - low), high + 0.06 * (high - low)))
            axes.set_xlabel(canvas.parameter(facts.parameter, True))
        if self.legend:
            style.legend_below(figure, list(self.legend.values()), list(self.legend), 3)
        name, title = "bifurcation", "Bifurcation diagram"
        if self.seasons:
            name, title = "seasonal_attractor", "What the seasons settle into"
        shown = [f"{word}_{x}" for x in facts.compartments for word in ("min", "mean", "max")]
        shown += [f"{x}_per_year" for x in counts]
        data = self.branches[["kind", "branch", self.x, "stable", *shown]]
        return Drawing(name, title, figure, self._caption(), data)

    def _caption(self) -> str:
        facts = self.facts
        if self.seasons:
            text = (
                f"The cycle that runs settle into against {facts.parameter}: its mean, and a band "
                f"from trough to peak. The seasons repeat every {number(facts.period)} days."
            )
        else:
            text = f"Equilibria against {facts.parameter}{self.marks.climate}."
            text += " Cycles have their mean and range." * ("orbit" in set(self.branches["kind"]))
        text += " Stable branches are solid, unstable ones dashed."
        text += " Where it is shaded, the start decides the end." * ("bistable" in self.legend)
        if facts.without_endemic and not self.seasons:
            text += f" There is no endemic branch: {facts.without_endemic}."
        elif len(self.marks.shown(self.seasons)) > 1:
            text += " The branches cross at the frozen threshold; the others are marked beside it."
        if (size := len(self.canvas.model.compartments)) > LARGE:
            text += f" Of the {size:,} compartments, `bifurcation: compartments` chooses which."
        if self.main and facts.runs and not facts.stray:
            text += f" All {facts.runs} long runs that were tried end on these branches."
        return " ".join([text, *(facts.warnings if self.main else ())])


def two_parameters(canvas: Canvas, facts: Followed, table: pd.DataFrame) -> Drawing:
    marks, others = Marks(facts), table.groupby("parameter", sort=False)
    figure, panels = canvas.gallery(len(others), 2, 0.33 if len(others) > 2 else 0.45)
    looks = {
        kind: (marks.label(kind), style.line(n)) for n, kind in enumerate(("seasonal", "frozen"))
    } | {"fold": ("fold", style.line(2)), "hopf": ("Hopf point", style.line(3))}
    legend = {}
    for axes, (other, rows) in zip(panels, others, strict=True):
        side = np.unique(rows["value"])
        for kind, curves in rows.dropna().groupby("type", sort=False):
            found = [curves["crossing"][curves["value"] == value].to_numpy() for value in side]
            label, look = looks[str(kind)]
            # Neighbours are joined only where they have as many points, which then pair off.
            for count, steps in groupby(range(len(side)), lambda n, f=found: len(f[n])):  # type: ignore[misc]
                if count:
                    at = list(steps)
                    axes.plot(side[at], np.array([found[n] for n in at]), marker=".", ms=3, **look)
                    legend[label] = Line2D([], [], **look)
        own: dict[str, Any] = {"marker": "+", "ms": 9, "color": style.GREY, "ls": ""}
        axes.plot(facts.own[str(other)], facts.own[facts.parameter], **own)
        highest = min(
            facts.span[1],
            1.15
            * max(np.nan_to_num(rows["crossing"].max(), nan=np.inf), facts.own[facts.parameter]),
        )
        axes.set(
            xlim=side[[0, -1]],
            ylim=(facts.span[0], highest if highest > facts.span[0] else facts.span[1]),
        )
        axes.set(xlabel=canvas.parameter(str(other), True), ylabel=symbol(facts.parameter))
        axes.locator_params(nbins=5)
    legend["this study"] = Line2D([], [], **own)
    style.legend_below(figure, list(legend.values()), list(legend))
    caption = (
        f"Where the outcome changes, in {facts.parameter} and each other parameter in turn. Folds "
        f"and Hopf points are those of the equilibria{marks.climate}"
    )
    caption += "." if {"fold", "hopf"} & set(table["type"]) else "; none was found."
    return Drawing("two_parameter_map", "Thresholds in two parameters", figure, caption, table)
