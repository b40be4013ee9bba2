"""Reading drivers, for a study or for its scenarios."""

import datetime as dt
import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from vectorsweep._analysis.experiment import Experiment, Table
from vectorsweep._analysis.people import dead_among
from vectorsweep._errors import InputError
from vectorsweep._inputs.drivers.reading import read_driver
from vectorsweep._inputs.drivers.series import Series, key_of
from vectorsweep._inputs.drivers.units import Target
from vectorsweep._inputs.tables.reading import Reading
from vectorsweep._models.driving import only_at_first
from vectorsweep._study.drivers import Driver
from vectorsweep._study.sources import Place, placed


@dataclass
class Drivers:
    series: dict[str, Series] = field(default_factory=dict)
    """By their keys among the parameters."""
    tables: list[Table] = field(default_factory=list)
    readings: list[Reading] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def read_drivers(
    drivers: Mapping[str, Driver],
    experiment: Experiment,
    start: dt.date,
    place: Place | None,
    section: str = "drivers",
) -> Drivers:
    found, cycle = Drivers(), experiment.forcing.period if experiment.forcing else None
    found.warnings += dead_among(experiment.model) if section == "drivers" else []
    for name, source in drivers.items():
        target, declared = None, experiment.model.parameters.get(name)
        if declared:
            low = max(declared.low, math.ulp(0) if declared.positive else -math.inf)
            others = frozenset(experiment.model.parameters) - {name}
            target = Target(declared.unit, declared.default, low, declared.high, others)
        own = placed(place, source)
        read = read_driver(name, own, start, experiment.days, target, cycle=cycle, section=section)
        series = found.series[key_of(name)] = read.series
        if declared and declared.whole and (series.values % 1).any():
            raise InputError(f"{source.path}: {name} takes whole numbers only. Round its values.")
        if np.ptp(series.values) and (said := only_at_first(experiment.model, name)):
            found.warnings.append(said)
        found.tables.append(
            {
                "driver": np.full(len(series.days), name),
                "date": np.datetime64(start) + series.days,
                "given": read.given,
                "value": series.values,
            }
        )
        read.reading.omit_folder(source.path)
        found.readings.append(read.reading)
        found.warnings += [x.replace(str(source.path), source.path.name) for x in read.warnings]
    return found


def read_runs(
    runs: Mapping[str, Mapping[str, float | Driver]],
    experiment: Experiment,
    start: dt.date,
    place: Place | None,
) -> tuple[dict[str, dict[str, float]], Drivers]:
    """Each scenario's changes, with series for its tables; and what was read."""
    changes, every = {}, Drivers()
    for name, run in runs.items():
        tables = {key: x for key, x in run.items() if isinstance(x, Driver)}
        found = read_drivers(tables, experiment, start, place, f"scenarios.{name}")
        changes[name] = {key: x for key, x in run.items() if isinstance(x, float)} | found.series
        every.readings += found.readings
        every.warnings += found.warnings
    return changes, every
