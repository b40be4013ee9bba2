"""An outcome as lines, or as maps."""

from collections.abc import Iterator

import pandas as pd

from vectorsweep._analysis.meanings import meaning
from vectorsweep._analysis.units import units
from vectorsweep._contract.job import Results
from vectorsweep._contract.prose import capital
from vectorsweep._figures import style
from vectorsweep._figures.contours import contours
from vectorsweep._figures.style import Canvas, Drawing, number, verbatim
from vectorsweep._stages.plots import STEP, Plot


def draw(canvas: Canvas, results: Results) -> Iterator[Drawing]:
    for n, asked in enumerate(results.facts(STEP).plots, 1):
        unit = units(results.model).get(asked.outcome, "")
        yield plot(canvas, n, results.read(f"curves/plot_{n}"), asked, unit)


def plot(canvas: Canvas, index: int, table: pd.DataFrame, asked: Plot, unit: str) -> Drawing:
    outcome, names = asked.outcome, list(table.columns[1:-1])
    lines, label = (
        table.groupby("line", sort=False),
        style.with_unit(canvas.outcome(outcome, 40), unit),
    )
    if len(names) == 1:
        figure, panels = canvas.gallery(1, 1, 0.42)
        for n, (_, rows) in enumerate(lines):
            panels[0].plot(rows[names[0]], rows[outcome], **style.line(n))
        panels[0].set(ylabel=label, xlim=asked.over[names[0]])
        if 20 * table[outcome].median() < table[outcome].max() < 1e5 * table[outcome].min():
            panels[0].set_yscale("log")
        if asked.lines:
            style.legend_below(figure, panels[0].get_lines(), [verbatim(name) for name, _ in lines])
    else:
        figure, panels = canvas.gallery(len(lines), 2, 0.42 if len(lines) > 1 else 0.55)
        sheets = [rows.pivot(index=names[1], columns=names[0], values=outcome) for _, rows in lines]
        contours(figure, panels, sheets, label)
        for axes, (name, _) in zip(panels, lines, strict=True):
            axes.set(title=verbatim(name), ylabel=canvas.parameter(names[1], True))
    for axes in panels:
        axes.set_xlabel(canvas.parameter(names[0], True))
    fixed = ", ".join(f"{name} = {number(value)}" for name, value in asked.parameters.items())
    title = f"{capital(meaning(canvas.model, outcome))} against {' and '.join(names)}"
    caption = f"{title}{f', with {fixed}' if fixed else ''}. Gaps are where it has no value."
    return Drawing(f"plot_{index}_{outcome}", title, figure, caption, table)
