"""The climate and the population: fetched, read and interpolated."""

from vectorsweep._contract.planning import Planning
from vectorsweep._contract.records import Facts, Real, Record
from vectorsweep._contract.stage import Lazy, Stage, Step
from vectorsweep._inputs.remote.services import Request, wanted
from vectorsweep._stages.inputs.section import problems
from vectorsweep._study.sources import Sources
from vectorsweep._study.study import Basis

FORCING = ".work/forcing.npz"


def download(key: str, kind: str = "reply") -> str:
    return f".work/downloads/{key}.{kind}"


class Settings(Record):
    sources: Sources
    requests: dict[str, Request]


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
    reported: Reported | None
    yearly_rain: list[Rain]


def _plan(planning: Planning[Basis]) -> Settings:
    study = planning.study
    sources = Sources.model_construct(**{key: getattr(study, key) for key in Sources.model_fields})
    return Settings(sources=sources, requests={request.key: request for request in wanted(study)})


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
)
STAGE = Stage(
    (STEP,),
    problems=problems,
    wording=Lazy(__name__, "wording.tell"),
    figures=Lazy(__name__, "figures.draw"),
)
