"""The curves for the report's explorer, one for each combination of its sliders, last fastest."""

import math

from vectorsweep._contract.job import Results
from vectorsweep._contract.records import Record
from vectorsweep._stages.bifurcation import BRANCHES


class Slider(Record):
    name: str
    unit: str
    meaning: str
    values: list[float]
    own: float


class Plot(Record):
    name: str
    meaning: str
    unit: str
    y: list[float | None]


class Explorer(Record):
    parameter: str
    unit: str
    span: tuple[float, float]
    sliders: list[Slider]
    length: int
    x: list[float | None]
    threshold: list[float | None]
    fold: list[float | None]
    panels: list[Plot]


def _short(values: list[float | None]) -> list[float | None]:
    return [None if x is None or not math.isfinite(x) else float(f"{x:.5g}") for x in values]


def content(results: Results) -> Explorer:
    curves, table, model = (
        results.facts(BRANCHES),
        results.columns("curves/explorer"),
        results.model,
    )
    name = curves.parameter
    sliders = [
        Slider(
            name=key,
            unit=p.unit,
            meaning=p.meaning,
            values=sorted(set(table[key])),
            own=curves.own[key],
        )
        for key, p in model.parameters.items()
        if key in table and key != name
    ]
    length = len(table[name]) // math.prod(len(slider.values) for slider in sliders)
    shown = {key: model.compartments[key] for key in curves.compartments}
    return Explorer(
        parameter=name,
        unit=model.parameters[name].unit,
        span=curves.span,
        sliders=sliders,
        length=length,
        x=_short(table[name]),
        threshold=_short(table[f"{name}_frozen"][::length]),
        fold=_short(table["_fold"][::length]),
        panels=[
            Plot(name=k, meaning=c.meaning, unit=c.unit, y=_short(table[k]))
            for k, c in shown.items()
        ],
    )
