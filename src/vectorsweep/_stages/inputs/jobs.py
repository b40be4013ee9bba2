"""Downloads, the climate and the population."""

from dataclasses import replace

import numpy as np

from vectorsweep._analysis.daily import seen_climate
from vectorsweep._analysis.experiment import Table, concatenate
from vectorsweep._contract.drivers import read_drivers
from vectorsweep._contract.job import Job
from vectorsweep._contract.records import Credit
from vectorsweep._files import user_cache
from vectorsweep._inputs.drivers.series import key_of
from vectorsweep._inputs.prepare import prepare
from vectorsweep._inputs.remote import fetch as client
from vectorsweep._inputs.remote.services import Request, wanted
from vectorsweep._inputs.tables.reading import shared
from vectorsweep._inputs.weather.rain_totals import monthly_rain, yearly_rain
from vectorsweep._stages.inputs import FORCING, Inputs, Rain, Reported, Settings, download


def _download(job: Job[Settings], request: Request) -> None:
    client.download(request, user_cache() / "downloads", job.path(download(request.key)))


def fetch(job: Job[Settings], key: str) -> None:
    _download(job, job.settings.requests[key])


def interpolate(job: Job[Settings]) -> Inputs:
    sources, requests = job.settings.sources, list(job.settings.requests.values())
    if job.place:
        requests = wanted(sources := sources.at(job.place))
    replies = {request.key: job.path(download(request.key)) for request in requests}
    for request in requests:
        if client.intact(replies[request.key]) is None:
            _download(job, request)
    inputs = prepare(sources, replies)
    with job.writing(FORCING) as scratch, scratch.open("wb") as stream:
        np.savez(stream, **(vars(inputs.forcing) if inputs.forcing else {}))
    experiment = replace(job.experiment, forcing=inputs.forcing).changed(inputs.parameters)
    drivers = read_drivers(job.settings.drivers, experiment, job.start, sources.place)
    series = drivers.series | {key_of(name): x for name, x in inputs.drivers.items()}
    experiment = experiment.changed(series)
    if drivers.tables:
        job.write("inputs/drivers", concatenate(drivers.tables))
    seen = seen_climate(experiment) if job.model.climate else np.empty((0, 2))
    climate: Table = {"date": np.datetime64(job.start) + np.arange(len(seen))}
    climate |= {"temperature": seen[:, 0], "rainfall": seen[:, 1]}
    for flag in ("temperature_filled", "rainfall_filled"):
        climate[flag] = np.zeros(len(seen), bool) if inputs.filled is None else inputs.filled[flag]
    job.write("inputs/climate", climate)

    years = np.arange(job.start.year, sources.end.year + 1 if "N" in experiment.base else 0)
    constant = {"year": years, "population": np.full(len(years), experiment.base.get("N", 0.0))}
    constant["interpolated"] = np.zeros(len(years), bool)
    people = inputs.population
    job.write("inputs/population", constant if people is None else dict(people.items()))

    observed, readings = inputs.observed, inputs.readings + drivers.readings
    if observed is not None:
        job.write("inputs/observed", dict(observed.assign(rainfall=monthly_rain(observed)).items()))
    return Inputs(
        start=job.start,
        days=sources.days,
        warnings=inputs.warnings + drivers.warnings + shared(readings if job.place else []),
        readings=readings,
        drivers={key: x.rows for key, x in series.items()},
        parameters=inputs.parameters,
        forcing=FORCING if inputs.forcing else None,
        credits=[Credit(**credit) for credit in inputs.credits],
        reported=Reported(**inputs.reported) if inputs.reported else None,
        yearly_rain=[] if observed is None else Rain.rows(dict(yearly_rain(observed).items())),
    )
