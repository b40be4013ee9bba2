"""The whole analysis in one process, with no cache."""

from functools import partial
from typing import get_args

from vectorsweep._analysis.experiment import Experiment, Table
from vectorsweep._analysis.size import stretch
from vectorsweep._contract.planning import Planning
from vectorsweep._models.calculus import Array
from vectorsweep._stages.sensitivity import methods, planning, runs, summary
from vectorsweep._stages.sensitivity.records import Found, Settings
from vectorsweep._stages.sensitivity.section import Keys, Method


def _evaluate(experiment: Experiment, asked: Settings, x: Array) -> tuple[Table, list[str]]:
    size, names = stretch(experiment.model), asked.points.columns
    points = (
        dict(zip(names, x[n : n + size].T.copy(), strict=True)) for n in range(0, len(x), size)
    )
    pieces = (runs.compute(experiment, some, *asked.options) for some in points)
    return methods.kept(asked, experiment.model, len(x), pieces)


def analyse(study: Planning[Keys], experiment: Experiment) -> list[Found]:
    model, screening, found, last = experiment.model, planning.screening(study), [], None
    own = planning.around(experiment, screening) if screening else {}
    for asked in filter(None, [planning.settings(method, study) for method in get_args(Method)]):
        design = asked.design.settled(own, model)
        settled, x = asked.model_copy(update={"design": design}), methods.samples(design, model)
        found.append(methods.analyse(settled, model, x, partial(_evaluate, experiment, settled)))
        if samples := found[-1].tables.get(f"{design.method}_samples"):
            last = design, samples, asked.outcomes
    return [*found, summary.summarise(*last)] if last else found
