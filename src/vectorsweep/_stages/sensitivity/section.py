"""The key `sensitivity`."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, PlainValidator, TypeAdapter, WithJsonSchema

from vectorsweep._analysis import attractor, thresholds
from vectorsweep._analysis.catalogue import all_outcomes
from vectorsweep._contract import checks
from vectorsweep._contract.checks import Problem, among
from vectorsweep._contract.stage import Lazy
from vectorsweep._models.parts import Parameter
from vectorsweep._models.view import ModelView
from vectorsweep._stages import sweep
from vectorsweep._stages.sensitivity.distribution import BOXED, Distribution, Given
from vectorsweep._study.fields import Number, Section, Whole, listed
from vectorsweep._study.forms import TEXT, Also, Bare, Names, Seed

MOST_SAMPLES, _LEAST_MASS = 2**18, 1e-6
Method = Literal["sobol", "prcc", "morris"]
Count = Annotated[Whole, Field(ge=2, le=MOST_SAMPLES)]


def _samples(given: Any) -> Any:
    try:
        return given if given == "auto" else TypeAdapter(Count).validate_python(given)
    except ValueError:
        raise ValueError(f"should be a whole number from 2 to {MOST_SAMPLES:,}, or auto.") from None


Samples = Annotated[
    int | Literal["auto"],
    PlainValidator(_samples),
    WithJsonSchema({"anyOf": [{"type": "integer", "minimum": 2}, {"const": "auto"}]}),
]


class Sensitivity(Section):
    """Which parameters matter: Sobol indices, partial rank correlations and Morris screening."""

    methods: (
        Annotated[list[Method], Field(min_length=1), BeforeValidator(listed), Also(TEXT)] | None
    ) = None
    """By default `sobol`; or `morris`, with no bounds and no sweep."""
    samples: Samples = 8192
    """Base samples for Sobol, and runs for PRCC. `auto` doubles Sobol's until they converge."""
    max_samples: Count | None = None
    """Where `samples: auto` stops; by default 65,536, or as many as the limit on runs allows."""
    trajectories: Count | None = None
    """For Morris; by default `samples`, up to 256."""
    seed: Seed = 1
    """For the samples and for the confidence intervals."""
    outcomes: Names | None = None
    """Columns of sweep.parquet, `r0_seasonal`, a threshold like `k_seasonal`, `cases_per_year`."""
    bounds: dict[str, Given] | None = None
    """The parameters, each with two bounds or a distribution; by default the sweep's ranges."""
    spread: Annotated[Number, Field(gt=0, lt=1)] | None = None
    """With no bounds and no sweep, the share by which every parameter varies; 0.2 by default."""
    groups: dict[str, Names] | None = None
    """Parameters that share one Sobol index and one Morris effect."""
    over_time: Names | None = None
    """Compartments or counts whose Sobol indices are followed through the run."""


class Keys(sweep.Keys):
    sensitivity: Annotated[Sensitivity | None, Bare] = None
    """Sensitivity analysis."""


def values(study: Keys) -> Iterator[checks.Given]:
    bounds = study.sensitivity.bounds if study.sensitivity else None
    for name, given in (bounds or {}).items():
        # A curve's own ends are never drawn, so they may be those of an open range.
        ends = [x for x in (given.low, given.high) if x is not None]
        open_end = given.distribution not in BOXED
        yield checks.Given(("sensitivity", "bounds", name), [x for x in ends if x or not open_end])


def _outside(given: Distribution, declared: Parameter) -> str | None:
    low, high = given.support
    least = max(declared.low, 0) if declared.positive else declared.low
    cuts = [f"`from: {least:g}`"] * (low < least) + [f"`to: {declared.high:g}`"] * (
        high > declared.high
    )
    if cuts:
        return (
            f"this distribution reaches outside {declared.name}'s range ({declared.allowed}). "
            f"Add {' and '.join(cuts)}, or narrower ends."
        )
    cut = given.distribution not in (*BOXED, "beta") and (given.low, given.high) != (None, None)
    if cut and not Lazy(__package__, "space.mass")(given) > _LEAST_MASS:
        return "almost none of this distribution lies between `from` and `to`. Check their units."
    return None


def problems(study: Keys, model: ModelView) -> Iterator[Problem]:
    if not (section := study.sensitivity):
        return
    for name, given in (section.bounds or {}).items():
        if problem := _outside(given, model.parameters[name]):
            yield ("sensitivity", "bounds", name), problem
    methods, ranged = section.methods or [], bool(section.bounds or study.sweep or study.points)
    if not ranged and "morris" not in (methods or ["morris"]):
        yield ("sensitivity",), "needs `bounds`, or a sweep to take them from; or `morris`."
    methods = methods or ["sobol" if ranged else "morris"]
    for key, applies, need in (
        ("over_time", "sobol" in methods, "`sobol` among the `methods`"),
        ("groups", set(methods) != {"prcc"}, "`sobol` or `morris` among the `methods`"),
        ("trajectories", "morris" in methods, "`morris` among the `methods`"),
        ("max_samples", section.samples == "auto", "`samples: auto`"),
        ("spread", not ranged, "a study with no `bounds` and no sweep"),
    ):
        if getattr(section, key) and not applies:
            yield ("sensitivity", key), f"needs {need}. Change that, or remove it."
    asked = section.outcomes or ()
    known = all_outcomes(model) + attractor.names(model)
    for name in model.parameters:
        if name == model.bifurcation or any(x.startswith(f"{name}_") for x in asked):
            known += [f"{name}_{kind}" for kind in thresholds.kinds(model)]
    yield from among(("sensitivity", "outcomes"), asked, known, "an outcome")
    series = [*model.compartments, *model.counts]
    yield from among(
        ("sensitivity", "over_time"), section.over_time or (), series, "a compartment or a count"
    )
