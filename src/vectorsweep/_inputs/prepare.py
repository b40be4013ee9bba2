"""Everything a study takes from files and downloads, in the form that the later stages use."""

import datetime as dt
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from vectorsweep._errors import InputError
from vectorsweep._files import checksum
from vectorsweep._inputs.cases import reported
from vectorsweep._inputs.drivers.series import Series
from vectorsweep._inputs.forcing import Forcing
from vectorsweep._inputs.population import reading as population
from vectorsweep._inputs.population.interpolation import course, interpolate
from vectorsweep._inputs.remote import ibge
from vectorsweep._inputs.remote.services import LAST_CENSUS, wanted
from vectorsweep._inputs.tables.archives import File
from vectorsweep._inputs.tables.reading import Reading
from vectorsweep._inputs.weather import climate
from vectorsweep._inputs.weather.cosine import fit_curves
from vectorsweep._inputs.weather.reading import read_weather
from vectorsweep._study.fields import listed
from vectorsweep._study.sources import Sources


@dataclass
class Inputs:
    forcing: Forcing | None = None
    """None where the model's cosine curves give the climate."""
    filled: pd.DataFrame | None = None
    """`temperature_filled` and `rainfall_filled`, for day 0 to the last."""
    observed: pd.DataFrame | None = None
    """The data behind the climate: `date`, `days`, `temperature` and `rain_mm`."""
    population: pd.DataFrame | None = None
    """`year`, `population` and `interpolated`."""
    parameters: dict[str, float] = field(default_factory=dict)
    """The parameters that the inputs set."""
    drivers: dict[str, Series] = field(default_factory=dict)
    reported: dict[str, Any] | None = None
    """`cases`, `incidence`, `population` (None if unknown), `first_year`, `last_year`, `label`."""
    warnings: list[str] = field(default_factory=list)
    readings: list[Reading] = field(default_factory=list)
    credits: list[dict[str, str]] = field(default_factory=list)


def _local(sources: Sources, role: str) -> list[File]:
    paths = getattr(getattr(sources, role), "path", None) or []
    return [File(path, str(path)) for path in listed(paths)]


def _add_climate(inputs: Inputs, sources: Sources, files: list[File]) -> None:
    source = sources.placed(sources.climate)
    weather = read_weather(files, source)
    inputs.readings += weather.readings
    if source.source != "seasonal" and not source.dry:
        climate.check_rain(weather, sources.start, sources.end)
    inputs.observed = climate.observed(weather, sources.start, sources.end)
    inputs.warnings += weather.warnings
    if source.fit:
        curves, warnings = fit_curves(weather, sources.start, sources.end)
        inputs.parameters |= curves
        inputs.warnings += warnings
    elif source.source != "seasonal":
        made = climate.tabulate(weather, sources.start, sources.days, source.max_gap)
        inputs.forcing, inputs.filled = made.forcing, made.filled
        inputs.warnings += made.warnings
    elif inputs.observed["temperature"].isna().all():
        inputs.warnings.append(f"{weather.name} has no data in the study's period to draw.")


def _add_reported(inputs: Inputs, sources: Sources, files: list[File]) -> None:
    assert sources.incidence
    source = sources.placed(sources.incidence)
    if not source.zone and sources.population and sources.population.zone != "total":
        source = source.model_copy(update={"zone": sources.population.zone})
    if files:
        inputs.reported, warnings = reported.read_reported(
            files[0], source, sources.start.year, inputs.readings
        )
        inputs.warnings += warnings
    else:
        inputs.reported = reported.given_outright(source)


def _add_population(inputs: Inputs, sources: Sources, files: list[File]) -> None:
    assert sources.population
    source = sources.placed(sources.population)
    if source.source == "incidence":
        assert inputs.reported
        name, count = inputs.reported["label"], inputs.reported["population"]
        if not count:
            raise InputError(
                f"There were no cases of {name}, so they give no population. "
                "Choose another `incidence.disease`, or another `population.source`."
            )
        first, last = inputs.reported["first_year"], inputs.reported["last_year"]
        if not first <= sources.start.year <= last:
            inputs.warnings.append(f"The population is that of {name}, not of the study's start.")
        counts = {(first + last) // 2: float(count)}
        source = source.model_copy(update={"extrapolate": "constant"})
    else:
        tables = {}
        for path, name in files:
            with ibge.readable(path) as plain:
                tables[name] = population.read_counts(plain, source, name, inputs.readings)
        name = " with ".join(tables)
        if source.source == "ibge":
            source = source.model_copy(update={"duplicates": "first"})  # Censuses over estimates.
        counts = population.merged(tables, source)
        if source.source == "ibge" and not source.estimates and "table 6579" in files[-1].name:
            censuses = {year for file in files[:-1] for year in tables[file.name]}
            counts = {y: n for y, n in counts.items() if y in censuses or y > LAST_CENSUS}
    people = interpolate(counts, source, name, sources.start, sources.end)
    inputs.population, inputs.parameters["N"] = people.by_year, float(people.at_start)
    if source.follow:
        inputs.drivers |= course(counts, source, name, sources.start, sources.end)
    if source.source != "incidence":
        inputs.warnings += people.warnings


def _read(sources: Sources, files: dict[str, list[File]]) -> Inputs:
    """Read the sections in `files`. One that is left out is still to be downloaded."""
    inputs = Inputs()
    if files.get("climate"):
        _add_climate(inputs, sources, files["climate"])
    if sources.incidence and "incidence" in files:
        _add_reported(inputs, sources, files["incidence"])
    if sources.population:
        needs = "incidence" if sources.population.source == "incidence" else "population"
        if needs in files:
            _add_population(inputs, sources, files[needs])
    return inputs


_ROLES = ("climate", "population", "incidence")


def check(sources: Sources) -> Inputs:
    """Read what needs no network, raising `InputError` for whatever is wrong with it."""
    requests = wanted(sources)
    for request in requests:
        if request.last and request.last >= str(dt.date.today()):
            raise InputError(
                f"The study runs to {request.last}, and {request.name} is on record for past "
                "days only. Choose an earlier `start` or fewer `days`."
            )
    remote = {request.role for request in requests}
    return _read(sources, {role: _local(sources, role) for role in _ROLES if role not in remote})


def prepare(sources: Sources, replies: Mapping[str, Path]) -> Inputs:
    """`replies` gives the downloaded file for the key of each request that the study wanted."""
    files = {role: _local(sources, role) for role in _ROLES}
    local = [(role, file.path) for role in _ROLES for file in files[role]]
    credits, requests = [], wanted(sources)
    for request in requests:
        path = Path(replies[request.key])
        files[request.role].append(File(path, request.name))
        record = json.loads(path.with_suffix(".json").read_text(encoding="utf-8"))
        record["retrieved"] = record.pop("date")
        credits.append({"role": request.role, "name": request.name, **record})
    inputs = _read(sources, files)
    served = {request.role for request in requests if request.service != "url"}
    for reading in inputs.readings:  # a service was asked for this very place
        reading.matched |= reading.section in served
    for role, path in local:
        inputs.credits.append({"role": role, "name": path.name, "checksum": checksum(path)})
        # Warnings go into reports, which are shared: they name the file but not its folder.
        inputs.warnings = [text.replace(str(path), path.name) for text in inputs.warnings]
        for reading in inputs.readings:
            reading.omit_folder(path)
    inputs.credits += credits
    inputs.warnings += [credit["warning"] for credit in credits if "warning" in credit]
    return inputs
