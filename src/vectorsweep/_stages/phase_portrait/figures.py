"""The runs, whole and near their end."""

from collections.abc import Iterator

from vectorsweep._contract.job import Results
from vectorsweep._figures import style
from vectorsweep._figures.style import Canvas, Drawing, number, verbatim
from vectorsweep._stages.phase_portrait import STEP


def draw(canvas: Canvas, results: Results) -> Iterator[Drawing]:
    asked = results.facts(STEP).asked
    table = results.read("curves/phase", columns=list(dict.fromkeys(["scenario", *asked.axes])))
    (x, y), runs = asked.axes, table.groupby("scenario", sort=False)
    figure, (whole, late) = canvas.gallery(2, 2, 0.42)
    handles = []
    for n, (_, rows) in enumerate(runs):
        look, tail = style.line(n), rows.iloc[len(rows) * 3 // 4 :]
        handles += whole.plot(rows[x], rows[y], **look)
        whole.plot(rows[x].iloc[0], rows[y].iloc[0], "o", color=look["color"], mfc="white", ms=5)
        late.plot(tail[x], tail[y], **look)
        for axes in (whole, late):
            axes.plot(rows[x].iloc[-1], rows[y].iloc[-1], "s", color=look["color"], ms=4)
    for axes, title in ((whole, "Whole run"), (late, "Last quarter of the run")):
        axes.set(xlabel=canvas.compartment(x), ylabel=canvas.compartment(y), title=title)
    style.legend_below(figure, handles, [verbatim(name) for name, _ in runs])
    fixed = ", ".join(f"{name} = {number(value)}" for name, value in asked.parameters.items())
    caption = f"Runs from {len(runs)} starts{f' at {fixed}' if fixed else ''}. "
    caption += "Circles begin them, squares end them."
    yield Drawing("phase_portrait", "Phase portrait", figure, caption, table)
