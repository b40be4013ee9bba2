"""Each method's samples and analysis, for the workflow and for Python alike."""

from collections.abc import Iterable

import numpy as np

from vectorsweep._analysis.experiment import Table
from vectorsweep._engine.verdicts import OK, statuses
from vectorsweep._models.calculus import Array
from vectorsweep._models.system import system
from vectorsweep._models.view import ModelView
from vectorsweep._stages.sensitivity import morris, prcc, sobol
from vectorsweep._stages.sensitivity.records import Design, Evaluate, Found, Settings
from vectorsweep._stages.sensitivity.runs import on_day
from vectorsweep._stages.sensitivity.space import Space


def samples(design: Design, model: ModelView) -> Array:
    """[run, parameter]."""
    draw = {"sobol": sobol.design, "prcc": prcc.design, "morris": morris.design}[design.method]
    return draw(Space.of(design, model), design.samples, design.seed)


def analyse(settings: Settings, model: ModelView, runs: Array, evaluate: Evaluate) -> Found:
    method = {"sobol": sobol.study, "prcc": prcc.study, "morris": morris.study}
    return method[settings.design.method](
        settings, Space.of(settings.design, model), runs, evaluate
    )


def kept(
    settings: Settings, model: ModelView, size: int, pieces: Iterable[Table]
) -> tuple[Table, list[str]]:
    """The wanted columns of so many results, and the statuses of those that failed."""
    series = [on_day(name, day) for name in settings.over_time for day in settings.days]
    table, done = {name: np.empty(size) for name in ("status", *settings.outcomes, *series)}, 0
    for piece in pieces:
        rows = len(piece["status"])
        for name, column in table.items():
            column[done : done + rows] = piece[name]
        done += rows
    words = statuses(system(model))
    return table, [words[int(code)] for code in np.unique(table.pop("status")) if code != OK]
