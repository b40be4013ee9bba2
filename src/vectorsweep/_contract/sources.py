"""The surveys of a study's places, climate, population and drivers."""

from collections.abc import Callable
from dataclasses import replace

from vectorsweep._analysis.experiment import Experiment
from vectorsweep._contract.drivers import read_drivers
from vectorsweep._contract.driving import Seasons
from vectorsweep._contract.planning import Planning, Roster, Weather
from vectorsweep._contract.records import Record
from vectorsweep._errors import InputError
from vectorsweep._inputs.drivers.reading import has_seasons
from vectorsweep._inputs.places.outlines import read_outlines
from vectorsweep._inputs.places.roster import read_sites
from vectorsweep._inputs.prepare import check
from vectorsweep._inputs.tables.shelf import reading_once
from vectorsweep._study.study import Basis


def read(planning: Planning[Basis]) -> Weather:
    study, inputs = planning.study, check(planning.study)
    forcing, climate = inputs.forcing, study.climate
    experiment = Experiment.of(planning.model, {}, days=study.days, forcing=forcing)
    drivers = read_drivers(study.drivers or {}, experiment, study.start, study.place)
    tabulated = climate.source != "seasonal" and not climate.fit
    return Weather(
        readings=inputs.readings + drivers.readings,
        daily=tabulated and not (forcing and forcing.smooth),
    )


def seasons(planning: Planning[Basis]) -> Seasons:
    study = planning.study
    return Seasons(
        drivers=[
            name
            for name, driver in (study.drivers or {}).items()
            if has_seasons(f"drivers.{name}", driver, study.start)
        ]
    )


def roster(planning: Planning[Basis]) -> Roster:
    places = planning.study.places
    assert places
    sites = read_sites(places)
    if places.outlines:
        read_outlines(places.outlines, [site.code for site in sites])
    return Roster(sites=sites)


def anywhere(planning: Planning[Basis], survey: Callable[[Planning[Basis]], Record]) -> Record:
    faults = []
    with reading_once():
        for site in planning.sites:
            try:
                if site.fault:
                    raise InputError(site.fault)
                return survey(replace(planning, study=planning.study.at(site.place)))
            except InputError as error:
                faults.append(f"No place can be studied. For {site}: {error}")
    raise InputError(faults[0])
