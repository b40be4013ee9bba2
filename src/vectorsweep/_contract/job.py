"""What a stage's functions are handed when they run."""

import datetime as dt
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

from vectorsweep._analysis.experiment import Experiment, Table
from vectorsweep._contract.records import Interval, Record
from vectorsweep._contract.stage import F, Step
from vectorsweep._models.view import ModelView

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


class Job(Results, Protocol[S_co]):
    @property
    def settings(self) -> S_co: ...

    @property
    def experiment(self) -> Experiment: ...

    @property
    def start(self) -> dt.date: ...

    def write(self, table: str, pieces: Table | Iterable[Table]) -> None: ...

    def path(self, file: str) -> Path:
        """Of a file in the study's results folder."""

    def writing(self, file: str) -> AbstractContextManager[Path]:
        """A scratch path that becomes the file if the block finishes."""

    def gather(self, points: Table | None = None) -> Iterator[tuple[Table, Table]]:
        """The points of the step's batch, or these, and their results, a stretch at a time."""
