"""The check of `incidence`. Its key is a source, since it can give the population."""

from collections.abc import Iterator

from vectorsweep._analysis.catalogue import reported_count
from vectorsweep._contract.checks import Problem
from vectorsweep._models.view import ModelView
from vectorsweep._study.study import Basis


def problems(study: Basis, model: ModelView) -> Iterator[Problem]:
    if study.incidence and "N" not in model.parameters:
        yield ("incidence",), f"{model.name} has no population N. Remove the section."
    if study.incidence and not reported_count(model):
        yield ("incidence",), f"{model.name} counts no `cases`. Remove the section."
