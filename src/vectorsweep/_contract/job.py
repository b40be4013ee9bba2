"""What a stage's functions are handed when they run."""

import datetime as dt
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

from vectorsweep._analysis.experiment import Experiment, Table
from vectorsweep._contract.records import Fault, Interval, Record
from vectorsweep._contract.stage import F, Step
from vectorsweep._inputs.places.site import Site
from vectorsweep._models.view import ModelView
from vectorsweep._study.sources import Place

if TYPE_CHECKING:
    import pandas as pd

S_co = TypeVar("S_co", bound=Record, covariant=True)


class Results(Protocol):
    """The finished steps that a job, a figure or a sentence may read."""

    @property
    def model(self) -> ModelView: ...

    def ran(self, step: Step[Any]) -> bool: ...

    def facts(self, step: Step[F]) -> F: ...

    def has(self, table: str) -> bool: ...

    def read(self, table: str, **options: Any) -> "pd.DataFrame":
        """The options are those of `pandas.read_parquet`."""

    def columns(self, table: str) -> dict[str, list[Any]]:
        """As `read`, without the wait for pandas."""

    def interval(self, scenario: str, quantity: str) -> Interval | None: ...

    @property
    def sites(self) -> list[Site]:
        """The study's places, if many. Tables then have a `place`, and facts come by `at`."""

    def at(self, site: Site) -> "Results":
        """One place's own results, of the steps that it got through."""

    def fault(self, site: Site) -> Fault | None:
        """The first step that a place did not get through."""

    def findings(self) -> list[str]:
        """What all stages say of these results."""


class Job(Results, Protocol[S_co]):
    @property
    def settings(self) -> S_co: ...

    @property
    def experiment(self) -> Experiment: ...

    @property
    def start(self) -> dt.date: ...

    @property
    def place(self) -> Place | None:
        """Which of a study's many places this job is for."""

    def write(self, table: str, pieces: Table | Iterable[Table]) -> None: ...

    def path(self, file: str) -> Path:
        """Of a file in the study's results folder."""

    def writing(self, file: str) -> AbstractContextManager[Path]:
        """A scratch path that becomes the file if the block finishes."""

    def gather(self, points: Table | None = None) -> Iterator[tuple[Table, Table]]:
        """The points of the step's batch, or these, and their results, a stretch at a time."""
