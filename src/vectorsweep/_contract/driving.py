"""A study's drivers: what they make of its model, and their values."""

from collections.abc import Container, Iterator, Mapping

from vectorsweep._analysis.people import following_counts
from vectorsweep._contract.checks import Problem, unusable
from vectorsweep._contract.planning import Planning
from vectorsweep._contract.records import Record
from vectorsweep._contract.stage import Lazy
from vectorsweep._errors import InputError
from vectorsweep._inputs.drivers.series import key_of, series_in
from vectorsweep._inputs.population import GAIN, LOSS, SIZE
from vectorsweep._models import driving
from vectorsweep._models.view import ModelView
from vectorsweep._study.drivers import Driver
from vectorsweep._study.study import Basis


class Seasons(Record):
    drivers: list[str]
    """Those that have any."""


def problems(study: Basis, model: ModelView, drivers: Mapping[str, Driver]) -> Iterator[Problem]:
    """Each place starts at the driver's name."""
    for name, driver in drivers.items():
        target = driver.scales or name
        place = (name, "scales") if driver.scales else (name,)
        if not name.isidentifier() or name.startswith("_"):
            yield (name,), "cannot be a name. Use letters, digits and underscores."
        elif driver.scales and {name, driving.effect_of(name)} & {
            *model.parameters,
            *model.compartments,
            *model.counts,
        }:
            yield (name,), f"{model.name} has {name} or {name}_effect already. Rename the driver."
        elif problem := unusable(study, model, target, driving=True):
            unused = " To scale a parameter, add `scales:`. If nothing uses this driver, remove it."
            yield place, problem + unused * (not driver.scales)
        elif problem := driving.undrivable(model, target):
            yield place, problem
        elif driver.scales in drivers:
            yield place, f"{target} follows a table of its own. Remove one of the two."
        elif model.parameters[target].whole and (driver.scales or driver.between == "linear"):
            yield place, f"{target} takes whole numbers only, so it can only change in steps."
        elif name == "N" and study.population:
            yield place, "`population` sets N too. Remove this, and use `population.follow`."


def driven(planning: Planning[Basis], used: Container[str] = ()) -> ModelView:
    """A driver that a stage has `used` in its own way need not touch the model."""
    study, model, document = planning.study, planning.model, planning.document
    drivers = {
        name: driver
        for name, driver in (study.drivers or {}).items()
        if name not in used or driver.scales or name in model.parameters
    }
    for place, problem in problems(study, model, drivers):
        raise document.error(("drivers", *place), problem)
    if drivers:
        survey = Lazy(__package__, "sources.seasons")
        seasonal = planning.survey(survey, Seasons, "drivers", placed=False).drivers
    for name, driver in sorted(drivers.items()):
        repeats = name in seasonal if driver.repeats is None else driver.repeats
        if driver.scales:
            model = driving.scaled(model, name, driver.scales, repeats)
        else:
            model = driving.following(model, name, repeats)
    if study.population and study.population.follow and "N" in model.parameters:
        try:
            model = following_counts(model)
        except InputError as error:
            raise document.error(("population", "follow"), str(error)) from None
    return model


def held_and_repeated(model: ModelView, values: Mapping[str, float], day: float) -> str:
    """What thresholds and attractors make of the drivers."""
    held, repeated = [], []
    for name, driver in model.drivers.items():
        series = series_in(values, key_of(name))
        if driver.repeats:
            repeated.append(f"repeat the first {series.cycle:,} days of {name}")
        elif name == SIZE:
            held.append(f"{name} at {values['N'] * series.at(day):,.0f}")
        elif name not in (GAIN, LOSS):
            held.append(f"{name} at {series.at(day):.3g}")
    parts = [f"hold {' and '.join(held)}, as on day {day:g}"] * bool(held) + repeated
    return f"Thresholds, equilibria and attractors {', and '.join(parts)}." if parts else ""
