"""The checks of `climate` and `population`, whose keys every study has."""

from collections.abc import Iterator

from vectorsweep._contract.checks import (
    CURVE_PARAMETERS,
    Problem,
)
from vectorsweep._models.view import ModelView
from vectorsweep._study.study import Basis


def problems(study: Basis, model: ModelView) -> Iterator[Problem]:
    if not model.climate and study.climate.model_dump(exclude_defaults=True):
        yield ("climate",), f"{model.name} does not use a climate. Remove the section."
    if study.population and "N" not in model.parameters:
        yield ("population",), f"{model.name} has no population N. Remove the section."
    set_by = {"N": "population"} if study.population else {}
    set_by |= dict.fromkeys(CURVE_PARAMETERS if study.climate.fit else (), "climate.fit")
    for name in set_by.keys() & study.parameters.keys():
        yield ("parameters", name), f"`{set_by[name]}` sets {name} too. Remove one of them."
