"""A whole study, with every stage's keys, and whether it suits its model."""

from collections.abc import Iterator

from vectorsweep._analysis.size import check_size
from vectorsweep._contract.checks import Problem, changes, unusable
from vectorsweep._contract.driving import driven
from vectorsweep._contract.planning import Planning
from vectorsweep._errors import InputError
from vectorsweep._models.view import ModelView
from vectorsweep._stages import STAGES
from vectorsweep._study.axes import DAY, Day
from vectorsweep._study.study import Basis

_MOST_PROBLEMS = 10
_KEYS = list(dict.fromkeys(stage.keys for stage in STAGES.values()))
_WIDEST = tuple(keys for keys in _KEYS if sum(issubclass(other, keys) for other in _KEYS) == 1)
Study: type[Basis] = type(
    "Study",
    _WIDEST[::-1],
    {
        "__doc__": "A vectorsweep study. A section left out is a stage not run.",
        "__module__": __name__,
    },
)


def agreed_model(planning: Planning[Basis]) -> ModelView:
    """The model with the study's drivers in it, once the study is found to suit that."""
    check_size(planning.model)
    study, document = planning.study, planning.document
    model = driven(planning, {name for stage in STAGES.values() for name in stage.drivers(study)})
    problems = list(_values(study, model)) or list(_sections(study, model))
    if problems:
        raise InputError("\n".join(document.describe(*p) for p in problems[:_MOST_PROBLEMS]))
    return model


def _values(study: Basis, model: ModelView) -> Iterator[Problem]:
    in_stages = [given for stage in STAGES.values() for given in stage.values(study)]
    for place, values, smooth, holds in (*changes(("parameters",), study.parameters), *in_stages):
        name = str(place[-1])
        if problem := unusable(study, model, name, driving=holds):
            yield place, problem
            continue
        declared = model.parameters[name]
        if declared.whole and smooth:
            yield place, f"{name} takes whole numbers only, so it cannot vary smoothly. Sweep it."
        for value in dict.fromkeys(values):
            if isinstance(value, Day) and declared.unit != DAY:
                yield place, f"{name} is not a day of the run, so it cannot be a date."
            elif not declared.allows(value):
                yield place, f"{value:g} is out of range. Allowed: {declared.allowed}."


def _sections(study: Basis, model: ModelView) -> Iterator[Problem]:
    if study.places and "place" in (*model.parameters, *model.compartments, *model.counts):
        yield (
            ("places",),
            f"adds a column `place`, and {model.name} uses that name. Rename it there.",
        )
    if study.freeze_day is not None and study.freeze_day > study.days:
        yield ("freeze_day",), f"is after the last day, {study.days}. Lower it, or raise `days`."
    for stage in STAGES.values():
        yield from stage.problems(study, model)
