"""The climate and the population: fetched, read and interpolated."""

import datetime as dt

from vectorsweep._contract.planning import Planning
from vectorsweep._contract.records import Facts, Real, Record
from vectorsweep._contract.stage import Lazy, Stage, Step
from vectorsweep._inputs.remote.services import SERVICES, Request, wanted
from vectorsweep._stages.inputs.section import problems
from vectorsweep._study.drivers import Driver
from vectorsweep._study.sources import Sources
from vectorsweep._study.study import Basis

FORCING = ".work/forcing.npz"


def download(key: str, kind: str = "reply") -> str:
    return f".work/downloads/{key}.{kind}"


class Settings(Record):
    sources: Sources
    requests: dict[str, Request]
    """Of a single place. Among many, each one's job makes its own."""
    drivers: dict[str, Driver] = {}


class Reported(Record):
    incidence: float
    first_year: int
    last_year: int
    label: str


class Rain(Record):
    year: int
    rain_mm: Real
    days: int


class Inputs(Facts):
    start: dt.date
    days: int
    reported: Reported | None
    yearly_rain: list[Rain]


def _plan(planning: Planning[Basis]) -> Settings:
    study = planning.study
    sources = Sources.model_construct(**{key: getattr(study, key) for key in Sources.model_fields})
    requests = {} if study.places else {request.key: request for request in wanted(study)}
    return Settings(sources=sources, requests=requests, drivers=study.drivers or {})


def _downloads(settings: Settings) -> bool:
    sections = settings.sources.climate, settings.sources.population, settings.sources.incidence
    return any(x and (x.url or getattr(x, "source", "") in SERVICES) for x in sections)


STEP = Step(
    "inputs",
    Lazy(__name__, "jobs.interpolate"),
    Settings,
    _plan,
    Inputs,
    tables=("inputs/climate", "inputs/population"),
    files=(FORCING,),
    reads=lambda s: [download(key, kind) for key in s.requests for kind in ("reply", "json")],
    adjusts=lambda _: True,
    seconds=lambda *_: 0.02,
    downloads=_downloads,
)
STAGE = Stage(
    (STEP,),
    problems=problems,
    wording=Lazy(__name__, "wording.tell"),
    figures=Lazy(__name__, "figures.draw"),
    heading="The climate and other inputs",
)
