"""The workflow's analyses as functions that return DataFrames.

`model` is a built-in model's name, the path of a model file, or a Model. Further keywords are
keys of a study: parameters, start, days, freeze_day, tolerance, climate, population, place and
drivers.
"""

import tempfile
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from vectorsweep import _arguments
from vectorsweep._analysis import equilibria as branches
from vectorsweep._analysis import thresholds
from vectorsweep._analysis.continuation import tables
from vectorsweep._analysis.continuation.diagram import diagram
from vectorsweep._analysis.continuation.line import Line
from vectorsweep._analysis.experiment import Experiment, Table
from vectorsweep._analysis.frozen import frozen
from vectorsweep._analysis.outcomes import (
    assumed_signed,
    has_numbers,
    outcomes,
    status_words,
    trajectories,
)
from vectorsweep._analysis.points import Grid
from vectorsweep._analysis.size import check_size, in_stretches
from vectorsweep._contract.checks import unusable
from vectorsweep._contract.drivers import read_drivers
from vectorsweep._contract.driving import held_and_repeated
from vectorsweep._contract.planning import Planning
from vectorsweep._contract.stage import Lazy
from vectorsweep._errors import InputError, suggest
from vectorsweep._files import user_cache
from vectorsweep._inputs.drivers.series import key_of
from vectorsweep._inputs.prepare import prepare
from vectorsweep._inputs.remote.fetch import download
from vectorsweep._inputs.remote.services import wanted
from vectorsweep._models.loading import view
from vectorsweep._models.model import Model
from vectorsweep._models.view import ModelView
from vectorsweep._pipeline.papers import Conditions
from vectorsweep._pipeline.study import Study, agreed_model
from vectorsweep._stages import STAGES, stochastic
from vectorsweep._stages.sensitivity import section as sampling
from vectorsweep._stages.sweep import Keys
from vectorsweep._study.study import Basis, parse

AnyModel = Model | str | Path
Points: TypeAlias = Mapping[str, Any] | pd.DataFrame
_KEYS = (
    "parameters",
    "start",
    "days",
    "freeze_day",
    "tolerance",
    "climate",
    "population",
    "place",
    "drivers",
)


def parameters(model: AnyModel) -> pd.DataFrame:
    """A model's parameters, with their defaults, units, valid ranges, meanings and sources."""
    rows = [
        (p.name, p.default, p.unit, p.allowed, p.meaning, p.source)
        for p in _loaded(model).parameters.values()
    ]
    columns = ["parameter", "default", "unit", "allowed", "meaning", "source"]
    return pd.DataFrame(rows, columns=columns).set_index("parameter")


def simulate(
    model: AnyModel,
    parameters: Mapping[str, Any] | None = None,
    *,
    runs: int | None = None,
    seed: int | None = None,
    leap: float | None = None,
    **study: Any,
) -> pd.DataFrame:
    """One run: a row a day, with each compartment and each cumulative count.

    With `runs`, so many stochastic runs, numbered in the column `run`.
    """
    chance = {k: x for k, x in (("runs", runs), ("seed", seed), ("leap", leap)) if x is not None}
    if chance:
        if runs is None:
            raise InputError("`seed` and `leap` are for stochastic runs. Give `runs` too.")
        keys = study | {"parameters": parameters}
        experiment, parsed, _ = _prepared(model, None, keys, sections={"stochastic": chance})
        table, doubts = Lazy(stochastic.__name__, "direct.daily")(experiment, parsed)
        for text in doubts:
            warnings.warn(text, stacklevel=2)
        return pd.DataFrame(table)
    experiment, parsed, _ = _prepared(model, None, study | {"parameters": parameters})
    table, status = trajectories(experiment, {})
    if (word := status_words(experiment.model, status)[0]) != "ok":
        if not has_numbers(experiment.model, word):
            raise InputError(f"These parameters give no run ({word}).")
        warnings.warn(f"This run is doubtful ({word}).", stacklevel=2)
    for text in assumed_signed(experiment, {f"final_{name}": x[-1] for name, x in table.items()}):
        warnings.warn(text, stacklevel=2)
    frame = pd.DataFrame(table).drop(columns="run")
    frame.insert(1, "date", np.datetime64(parsed.start) + table["day"])
    return frame


def sweep(model: AnyModel, points: Points, **study: Any) -> pd.DataFrame:
    """The rows of sweep.parquet. A mapping is a grid, as in a study; a DataFrame is a run a row."""
    experiment, _, values = _prepared(model, points, study)
    table = in_stretches(experiment.model, values, partial(outcomes, experiment))
    for text in assumed_signed(experiment, table):
        warnings.warn(text, stacklevel=2)
    table["status"] = status_words(experiment.model, table["status"])
    return pd.DataFrame(values | table, index=getattr(points, "index", None))


def equilibria(model: AnyModel, points: Points | None = None, **study: Any) -> pd.DataFrame:
    """The rows of equilibria.parquet: each point's equilibria and their stability."""
    experiment, _, values = _prepared(model, points, study, analysed=True)
    table = branches.Search(experiment).complete(values, branches.analyse(experiment, values))
    del table[branches.ROW]
    return pd.DataFrame(table | {"branch": np.array(branches.BRANCHES)[table["branch"]]})


def threshold(
    model: AnyModel, parameter: str | None = None, points: Points | None = None, **study: Any
) -> pd.DataFrame:
    """The rows of thresholds.parquet: where each reproduction number is 1. NaN means nowhere."""
    experiment, parsed, values = _prepared(model, points, study, analysed=True)
    name = _arguments.parameter_name(parameter) or experiment.model.bifurcation
    if problem := unusable(parsed, experiment.model, name):
        raise InputError(problem)
    if name in values:
        raise InputError(f"The threshold is found in {name}, so leave it out of the points.")
    span = thresholds.default_span(experiment, name)
    return pd.DataFrame(values | thresholds.thresholds(experiment, values, name, span))


class Bifurcation(NamedTuple):
    branches: pd.DataFrame
    bifurcations: pd.DataFrame


def bifurcation(
    model: AnyModel, parameter: str | None = None, span: Iterable[Any] | None = None, **study: Any
) -> Bifurcation:
    """The rows of branches.parquet and of bifurcations.parquet, for the span (low, high)."""
    name = _arguments.parameter_name(parameter) or _loaded(model).bifurcation
    ends = None if span is None else {name: span}
    experiment, _, values = _prepared(model, ends, study, analysed=True)
    if name not in experiment.base:
        raise InputError(f"The model has no parameter {name!r}. {suggest(name, experiment.base)}")
    if span is None:
        found = thresholds.thresholds(
            experiment, {}, name, thresholds.default_span(experiment, name)
        )
        values = {name: thresholds.span_around(experiment, name, [x[0] for x in found.values()])}
    if len(values[name]) != 2 or values[name][0] >= values[name][1]:
        raise InputError("The span is two values, the lower first, like (0, 10).")
    drawn = diagram(Line(experiment, name, (float(values[name][0]), float(values[name][1]))))
    for text in drawn.doubts:
        warnings.warn(text, stacklevel=2)
    return Bifurcation(
        pd.DataFrame(tables.branches(drawn)), pd.DataFrame(tables.bifurcations(drawn))
    )


class Sensitivity(NamedTuple):
    """The tables of the same names. Those of a method that was not asked for are empty."""

    sobol: pd.DataFrame
    sobol_pairs: pd.DataFrame
    sobol_convergence: pd.DataFrame
    sobol_time: pd.DataFrame
    sobol_samples: pd.DataFrame
    prcc: pd.DataFrame
    prcc_samples: pd.DataFrame
    morris: pd.DataFrame
    outcome_spread: pd.DataFrame
    missing_outcomes: pd.DataFrame


def sensitivity(
    model: AnyModel, bounds: Mapping[str, Any] | None = None, **keys: Any
) -> Sensitivity:
    """Keywords are the keys of a study's `sensitivity` section, and those of the study."""
    own = {key: keys.pop(key) for key in sampling.Sensitivity.model_fields if key in keys}
    section = {key: x for key, x in (own | {"bounds": bounds}).items() if x is not None}
    experiment, parsed, _ = _prepared(model, None, keys, sections={"sensitivity": section})
    assert isinstance(parsed, sampling.Keys)
    planning = Planning(parsed, experiment.model, _arguments.ARGUMENTS, {}, 0)
    found = Lazy(sampling.__package__, "direct.analyse")(planning, experiment)
    for text in (*STAGES["sensitivity"].remarks(planning), *(x for f in found for x in f.warnings)):
        warnings.warn(text, stacklevel=2)
    made = {name: table for part in found for name, table in part.tables.items()}
    return Sensitivity(*(pd.DataFrame(made.get(name)) for name in Sensitivity._fields))


def _loaded(model: AnyModel) -> ModelView:
    return view(model if isinstance(model, Model) else _arguments.model_name(model))


def _prepared(
    given: AnyModel,
    points: Points | None,
    keys: dict[str, Any],
    *,
    analysed: bool = False,
    sections: dict[str, Any] | None = None,
) -> tuple[Experiment, Basis, Table]:
    model = _loaded(given)
    for key in keys.keys() - set(_KEYS):
        raise InputError(f"{key!r} is not a keyword here. {suggest(key, _KEYS)}")
    check_size(model)
    if analysed and (obstacle := frozen(model).obstacle()):
        raise InputError(f"There are no equilibria or thresholds, because {obstacle}.")
    document = _arguments.document(keys | (sections or {}), points, model.parameters)
    study = parse(Study, document, Path.cwd())
    model = agreed_model(Planning(study, model, document, {}, 0))
    if isinstance(points, pd.DataFrame):
        values = _columns(study, model, points)
    else:
        assert isinstance(study, Keys)
        axes = Grid(model.in_order(study.sweep or {}))
        if axes.size > _arguments.MOST_POINTS:
            raise InputError(f"{axes.size:,} points are too many to hold. Run them as a study.")
        values = axes.rows(0, axes.size)
    with tempfile.TemporaryDirectory() as folder:
        replies = {request.key: Path(folder, f"{request.key}.reply") for request in wanted(study)}
        for request in wanted(study):
            download(request, user_cache() / "downloads", replies[request.key])
        inputs = prepare(study, replies)
    experiment = Conditions.of(study).experiment(model).changed(inputs.parameters)
    experiment = replace(experiment, forcing=inputs.forcing)
    drivers = read_drivers(study.drivers or {}, experiment, study.start, study.place)
    experiment = experiment.changed(
        drivers.series | {key_of(k): x for k, x in inputs.drivers.items()}
    )
    if analysed and model.drivers:
        warnings.warn(
            held_and_repeated(model, experiment.base, experiment.freeze_day), stacklevel=3
        )
    for text in inputs.warnings + drivers.warnings + experiment.doubts(values):
        warnings.warn(text, stacklevel=3)
    return experiment, study, values


def _columns(study: Basis, model: ModelView, points: pd.DataFrame) -> Table:
    for name in points.columns:
        if problem := unusable(study, model, str(name)):
            raise InputError(problem)
    return _arguments.columns(points, model.parameters, study.start)
