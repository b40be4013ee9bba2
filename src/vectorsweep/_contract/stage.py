"""The declaration of a stage: its keys, its steps, what they need and write, and their cost."""

import importlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from vectorsweep._contract.checks import Given, Problem
from vectorsweep._contract.records import Facts, Record
from vectorsweep._models.view import ModelView
from vectorsweep._study.study import Basis

F = TypeVar("F", bound=Facts)


@dataclass(frozen=True)
class Lazy:
    """A function that is imported when it is called, so that a job loads no other's libraries."""

    package: str
    name: str
    """As `module.function`."""

    @property
    def module(self) -> str:
        return f"{self.package}.{self.name.partition('.')[0]}"

    def __call__(self, *arguments: Any) -> Any:
        function = getattr(importlib.import_module(self.module), self.name.partition(".")[2])
        return function(*arguments)


def _nothing(*_: Any) -> tuple[()]:
    return ()


@dataclass(frozen=True)
class Batch:
    """Work that fans out in shards, and is cached by point. It is named after its first step."""

    name: str
    compute: Lazy
    """(experiment, points, *options) → a row for each point. Its code is in the cache's key."""
    seconds: Callable[[Any, Any], float]
    """(planning, settings) → the rough cost of a point. It sizes jobs, and affects no result."""
    words: str
    options: Callable[[Any], tuple[Any, ...]] = _nothing
    """settings → all else that the results depend on."""
    simulates: bool = True
    """Whether run.json counts its points as runs."""
    works: Lazy | None = None
    """Job → a list of Work, in place of the settings' points and the options."""


@dataclass(frozen=True, eq=False)
class Step(Generic[F]):
    """One rule's job. It sees its settings and no other part of the study."""

    name: str
    job: Lazy
    """Job → facts."""
    settings: type[Record]
    plan: Callable[[Any], Record | None]
    """Planning → settings, or None where the study does not ask for the step."""
    facts: type[F]
    tables: tuple[str, ...] = ()
    """Those that it always writes. It may write others, which cannot be targets."""
    files: tuple[str, ...] = ()
    """Its other outputs, from the study's results folder."""
    needs: tuple["Step[Any]", ...] = ()
    """The steps whose results it reads, if they are run."""
    reads: Callable[[Any], Iterable[str]] = _nothing
    """settings → files that it needs from rules that are no steps."""
    experiment: bool = True
    """Whether it uses the study's period, climate, parameters and tolerance."""
    adjusts: Callable[[Any], object] = _nothing
    """settings → whether the experiment of later stages starts from its facts."""
    batch: Batch | None = None
    join: Lazy | None = None
    """(Job, the facts of its pieces) → facts. With it, a large table is gathered in pieces."""
    seconds: Callable[[Any, Any], float] = lambda planning, settings: 0.0
    """(planning, settings) → its rough cost, beyond that of a batch."""
    calls: tuple[str, ...] = ()
    """Modules that the job calls without importing them."""
    intervals: bool = False
    """Whether its facts give the uncertainty of other stages' numbers."""
    across: bool = False
    """Whether, in a study of many places, it runs once for all. Others run for each place."""
    surveys: bool = False
    """Whether such a step waits for all the steps of each place, to tell how each one fared."""
    taken: Lazy | None = None
    """Job → a checksum of a place's own data in the files of its settings.

    With it, rows for other places can change without this place being computed again.
    """
    spares: tuple["Step[Any]", ...] = ()
    """The steps that a place may have failed, and still take this one."""
    downloads: Callable[[Any], object] = _nothing
    """settings → whether each place's job uses the network, so that they must run in turn."""


@dataclass(frozen=True)
class Stage:
    steps: tuple[Step[Any], ...]
    keys: type[Basis] = Basis
    """A study with this stage's keys."""
    values: Callable[[Any], Iterable[Given]] = _nothing
    """study → each place where the stage's keys give values to a parameter."""
    problems: Callable[[Any, ModelView], Iterable[Problem]] = _nothing
    """(study, model) → whatever else in its keys does not suit the model."""
    remarks: Callable[[Any], Iterable[str]] = _nothing
    """planning → why something that the study implies is not done."""
    drivers: Callable[[Any], Iterable[str]] = _nothing
    """study → the drivers that the stage uses, whether or not they touch the model."""
    wording: Lazy | None = None
    """Results → Story."""
    figures: Lazy | None = None
    """(Canvas, Results) → drawings."""
    drawing_seconds: float = 0.8
    heading: str = ""
    """Of its part of the report."""
    intervals: bool = False
    """Whether its figures show such uncertainty, where it is known."""
    drawn_from: tuple[Step[Any], ...] | None = None
    """The steps that figures must wait for, if not all."""

    @property
    def across(self) -> bool:
        """Whether its words and figures are of all the places together."""
        return any(step.across for step in self.steps)

    @property
    def drawn(self) -> tuple[Step[Any], ...]:
        return self.steps if self.drawn_from is None else self.drawn_from
