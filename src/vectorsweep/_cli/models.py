"""`vectorsweep models`: the models, as Markdown tables that read well in a terminal too."""

from collections.abc import Sequence

from vectorsweep._analysis.catalogue import all_outcomes
from vectorsweep._models.loading import built_in, view
from vectorsweep._models.view import ModelView


def table(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [rows[0], ["-" * width for width in widths], *rows[1:]]
    return "\n".join("| " + " | ".join(map(str.ljust, line, widths)) + " |" for line in lines)


def describe(model: ModelView) -> str:
    rows = [("Parameter", "Default", "Unit", "Allowed", "Meaning", "Source")]
    rows += [
        (p.name, f"{p.default:.6g}", p.unit, p.allowed, p.meaning, p.source)
        for p in model.parameters.values()
    ]
    parts = ", ".join(f"{name} ({part.meaning})" for name, part in model.compartments.items())
    return f"Compartments: {parts}.\n\nOutcomes: {', '.join(all_outcomes(model))}.\n\n{table(rows)}"


def run(model: str | None) -> None:
    if model:
        loaded = view(model)
        print(f"{loaded.name}: {loaded.title}\n\n{describe(loaded)}")
        return
    rows = [(m.name, m.title, m.reference) for m in map(view, built_in())]
    print(table([("Model", "What it is", "After"), *rows]))
    print("\nFor one model's parameters, units and defaults: vectorsweep models NAME")
