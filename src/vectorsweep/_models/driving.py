"""A model in which a parameter follows a table, or is scaled by one."""

import math
from collections.abc import Mapping
from dataclasses import fields, is_dataclass, replace
from functools import cache
from typing import Any

from vectorsweep._inputs.drivers.series import key_of
from vectorsweep._models.expr import TIME, Expr, exp, rewrite_all, walk
from vectorsweep._models.parts import Check, Driven, Parameter
from vectorsweep._models.view import ModelView, from_text
from vectorsweep._study.axes import DAY


def driver(name: str) -> Expr:
    return Expr("driver", TIME, value=key_of(name))


def effect_of(name: str) -> str:
    return f"{name}_effect"


def settled(model: ModelView, **changes: Any) -> ModelView:
    return from_text(replace(model, **changes).text)


def substituted(model: ModelView, parameter: str, formula: Expr) -> ModelView:
    """With the formula wherever the parameter stood."""
    symbol, found = Expr("parameter", value=parameter), dict[Expr, Expr]()

    def mapped(part: Any) -> Any:
        if isinstance(part, Expr):
            return found.setdefault(part, part)
        if isinstance(part, Mapping):
            return {key: mapped(item) for key, item in part.items()}
        if is_dataclass(part) and not isinstance(part, type):
            return replace(part, **{f.name: mapped(getattr(part, f.name)) for f in fields(part)})
        return tuple(map(mapped, part)) if isinstance(part, tuple) else part

    mapped(model)  # gathers the formulas
    changed = rewrite_all(found, lambda node: formula if node is symbol else node)
    found.update(zip(list(found), changed, strict=True))
    return mapped(model)


def undrivable(model: ModelView, parameter: str) -> str | None:
    """Why a parameter cannot change during a run, if it cannot."""
    dates = [
        *model.periods,
        *(x for p in model.pulses for x in (p.first, p.every) if x is not None),
    ]
    if model.parameters[parameter].unit == DAY or any(
        parameter in x.names("parameter") for x in dates
    ):
        return f"{parameter} is a date or a period, so it cannot change during a run."
    return None


@cache
def only_at_first(model: ModelView, name: str) -> str | None:
    """A warning, if a driver sets a start and its later values can be expected to move that too."""
    node = driver(name)
    started = [key for key, x in model.compartments.items() if node in set(walk([x.start]))]
    later = [
        *(x.rate for x in model.flows),
        *(x.amount for x in model.pulses),
        *(x.formula for x in model.counts.values()),
        *(formula for x in model.delays for formula in (x.days, x.loss)),
    ]
    if started and name == "N":
        return (
            f"N follows its table in the rates, but {started[0]} only starts from it, so the "
            "people need not add up to N. To make them, use `population` with `follow: true`."
        )
    if started and node not in set(walk(later)):
        return f"{name} only sets the start of {started[0]}, so its later values change nothing."
    return None


@cache
def following(model: ModelView, name: str, repeats: bool) -> ModelView:
    driven = Driven(model.parameters[name].default, repeats)
    return settled(substituted(model, name, driver(name)), drivers={**model.drivers, name: driven})


def scaled(model: ModelView, name: str, parameter: str, repeats: bool) -> ModelView:
    effect, declared = effect_of(name), model.parameters[parameter]
    value = Expr("parameter", value=parameter) * exp(Expr("parameter", value=effect) * driver(name))
    meaning = f"change in log {parameter} for each unit of {name}"
    new = Parameter(effect, 0.0, "", meaning, -math.inf, math.inf, False, False, "")
    model = substituted(model, parameter, value)
    problem = f"{name} scales {parameter} out of its range ({declared.allowed})"
    limits = [value <= declared.high] * (0 < abs(declared.high) < math.inf)
    limits += [value >= declared.low] * (0 < abs(declared.low) < math.inf)
    return settled(
        model,
        parameters={**model.parameters, effect: new},
        requirements=(*model.requirements, *(Check(limit, problem) for limit in limits)),
        drivers={**model.drivers, name: Driven(1.0, repeats)},
    )
