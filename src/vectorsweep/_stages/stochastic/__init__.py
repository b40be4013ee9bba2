"""Chance: runs in whole individuals, and how often an introduction dies out."""

from collections.abc import Iterator

import numpy as np

from vectorsweep._analysis import floquet
from vectorsweep._analysis.chance import branching
from vectorsweep._contract.planning import Planning
from vectorsweep._contract.records import Facts, PointSet
from vectorsweep._contract.stage import Batch, Lazy, Stage, Step
from vectorsweep._stages import bifurcation, scenarios, sweep
from vectorsweep._stages.stochastic.records import Cases, Chance, Question, Risk, Settings
from vectorsweep._stages.stochastic.section import Keys, Stochastic, problems

__all__ = ["STAGE", "Keys", "Stochastic"]

_RUN, _LINE = 7e-8, 3e-6
"""The seconds that a day takes: for each flow of a run, and for the branching process."""


def _cases(planning: Planning[Keys]) -> Cases | None:
    if not planning.study.stochastic:
        return None
    named, swept = scenarios.runs(planning.study), sweep.points(planning)
    size = (len(named) or 1) + (swept.size if swept else 0)
    return Cases(points=PointSet(columns=[], size=size), scenarios=named, swept=swept)


def _settings(planning: Planning[Keys]) -> Settings | None:
    cases, section = _cases(planning), planning.study.stochastic
    if not cases or not section:
        return None
    if (size := cases.points.size * section.runs) > planning.max_points:
        raise planning.document.error(
            ("stochastic", "runs"),
            f"means {size:,} runs in all, and the limit is {planning.max_points:,}. Use fewer, or "
            "raise the limit with `--config max_points=...`.",
        )
    return Settings(
        points=PointSet(columns=[], size=size),
        scenarios=cases.scenarios,
        swept=cases.swept,
        order=list(cases.scenarios),
        section=section,
    )


def _question(planning: Planning[Keys]) -> Question | None:
    study, model = planning.study, planning.model
    if not study.stochastic:
        return None
    search, held = bifurcation.search(planning), {}
    name, swept = search.parameter if search else None, sweep.swept(planning)
    for other, axis in (study.sweep or {}).items():
        values = axis.at(np.unique(np.linspace(0, axis.size - 1, 1001).round().astype(np.int64)))
        own = study.parameters.get(other, model.parameters[other].default)
        if other != name and name in swept:
            held[other] = values[np.abs(values - own).argmin()]
    span = (swept[name][0], swept[name][-1]) if name in swept else None
    return Question(search=search, span=span, held=held)


def _line_seconds(planning: Planning[Keys], _: object) -> float:
    return _LINE * planning.study.days if floquet.is_seasonal(planning.model) else 1e-3


def _run_seconds(planning: Planning[Keys], settings: Settings) -> float:
    exact = 1 if settings.section.leap else 5
    return _RUN * exact * len(planning.model.flows) * planning.study.days


def _remarks(planning: Planning[Keys]) -> Iterator[str]:
    if planning.study.stochastic:
        yield from branching.blind_spots(planning.model)


BRANCHING = Step(
    "branching",
    Lazy(__name__, "jobs.gather_chances"),
    Cases,
    lambda planning: None if branching.obstacle(planning.model) else _cases(planning),
    Facts,
    needs=(sweep.TABLE,),
    batch=Batch(
        "branching",
        Lazy(branching.__package__, "branching.extinction"),
        _line_seconds,
        "branching-process chances",
        simulates=False,
        works=Lazy(__name__, "works.points"),
    ),
)
RISK = Step(
    "introduction",
    Lazy(__name__, "risk.run"),
    Question,
    _question,
    Risk,
    tables=("introduction",),
    seconds=lambda planning, _: 50 * _line_seconds(planning, _),
)
STEP = Step(
    "stochastic",
    Lazy(__name__, "jobs.gather_runs"),
    Settings,
    _settings,
    Chance,
    tables=("stochastic",),
    needs=(sweep.TABLE, BRANCHING),
    batch=Batch(
        "stochastic",
        Lazy(branching.__package__, "runs.outcomes"),
        _run_seconds,
        "stochastic runs",
        works=Lazy(__name__, "works.runs"),
    ),
)
STAGE = Stage(
    (BRANCHING, RISK, STEP),
    Keys,
    problems=problems,
    remarks=_remarks,
    wording=Lazy(__name__, "wording.tell"),
    figures=Lazy(__name__, "figures.draw"),
    drawing_seconds=2,
    heading="Chance",
)
