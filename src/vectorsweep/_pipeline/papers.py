"""The pipeline's own records in a results folder: what was asked of each step, and what it did."""

import datetime as dt
import json
from contextlib import suppress
from pathlib import Path
from typing import Self, TypeVar

from pydantic import JsonValue

from vectorsweep._analysis.experiment import Experiment
from vectorsweep._contract.records import Fault, Record
from vectorsweep._files import digest, write_atomic
from vectorsweep._inputs.places.site import Site
from vectorsweep._models.view import ModelView
from vectorsweep._study.study import Basis

R = TypeVar("R", bound=Record)


class Conditions(Record):
    start: dt.date
    days: int
    freeze_day: float
    tolerance: float
    parameters: dict[str, float]

    @classmethod
    def of(cls, study: Basis) -> Self:
        frozen = {"freeze_day": study.days} if study.freeze_day is None else {}
        return cls(**{key: getattr(study, key) for key in cls.model_fields} | frozen)

    def experiment(self, model: ModelView) -> Experiment:
        return Experiment.of(
            model, self.parameters, **self.model_dump(exclude={"start", "parameters"})
        )


class Ticket(Record):
    """All that a step's results depend on, and all that its job sees. It holds no absolute path."""

    settings: dict[str, JsonValue]
    conditions: Conditions | None
    model: str
    code: str
    needs: dict[str, str]
    """The digest of each step that it reads."""
    adjusted_by: list[str]
    sites: list[Site] = []
    """The study's places, if it has many and they matter to the step."""
    each: bool = False
    """Whether the step runs for each of them."""
    issue: str = ""
    """New each time the ticket is written, so that Snakemake cannot take it for an old one."""

    @property
    def digest(self) -> str:
        return digest(self.model_dump(mode="json", exclude={"issue"}))


class Stay(Record):
    """How one place fared in one step."""

    key: str = ""
    """Of its results in the cache: a checksum of all that they depend on."""
    content: str = ""
    """A checksum of the results themselves."""
    fault: Fault | None = None


class Notes(Record):
    """The last thing that a step writes."""

    digest: str
    """Of the ticket that it worked from."""
    files: dict[str, str]
    """The checksum of each file that it wrote."""
    facts: dict[str, JsonValue]
    points: int = 0
    cached: list[str] = []
    places: dict[str, Stay] | None = None
    """If the step ran for each place."""
    unfinished: bool = False
    """Whether another run could do better with the same ticket, as after a failed download."""


class Shards(Record):
    count: int
    points: int
    seconds: float


class Schedule(Record):
    """What the rules need to know of one study in one call of Snakemake."""

    invocation: str
    digests: dict[str, str]
    inputs: dict[str, list[str]]
    batches: dict[str, Shards]
    surveyed: dict[str, JsonValue]


class Receipt(Record):
    """The points that one job had to compute."""

    invocation: str
    batch: str
    simulated: int
    began: float | None = None


def save(path: Path, record: Record) -> None:
    write_atomic(path, record.model_dump_json(indent=1) + "\n")


def load(path: Path, kind: type[R]) -> R | None:
    """None if it is missing, damaged or of another release's form."""
    with suppress(OSError, ValueError):
        return kind.model_validate(json.loads(path.read_bytes()))
    return None
