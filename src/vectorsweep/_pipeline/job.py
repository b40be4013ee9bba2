"""A running step. It sees only its ticket, so what can change its result also reruns it."""

import datetime as dt
import json
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow.parquet as pq

from vectorsweep._analysis.experiment import Experiment, Table
from vectorsweep._analysis.points import HeldPoints
from vectorsweep._contract.records import Facts, Fault, Interval, Work
from vectorsweep._contract.stage import F, Lazy, Step
from vectorsweep._errors import InputError
from vectorsweep._inputs.drivers.series import Series
from vectorsweep._inputs.forcing import Forcing
from vectorsweep._inputs.places.site import Site
from vectorsweep._models.view import ModelView, from_text
from vectorsweep._pipeline.batches import Cached
from vectorsweep._pipeline.layout import Layout, model_file, table_file
from vectorsweep._pipeline.ledger import Ledger
from vectorsweep._pipeline.papers import Notes, Ticket, load, save
from vectorsweep._pipeline.tables import write_table
from vectorsweep._study.sources import Place

if TYPE_CHECKING:
    import pandas as pd

RERUN = "Run snakemake again, without flags that leave out rules; finished work is kept."


class Running:
    place: Place | None = None

    def __init__(self, layout: Layout, step: Step[Any]) -> None:
        self.layout, self.step, self.ledger = layout, step, Ledger(layout)
        self._written: dict[str, str] = {}
        self._own_points = 0
        if not (ticket := load(layout.ticket(step.name), Ticket)):
            raise InputError(f"{layout.ticket(step.name)} is missing or damaged. {RERUN}")
        self.ticket = ticket
        self.earlier: dict[str, Notes] = {}
        for name, wanted in ticket.needs.items():
            if not (notes := load(layout.notes(name), Notes)) or notes.digest != wanted:
                raise InputError(
                    f"the results of {name} are not those of the present study. {RERUN}"
                )
            self.earlier[name] = notes

    @cached_property
    def settings(self) -> Any:
        ordered = json.loads(json.dumps(self.ticket.settings, sort_keys=True))
        return self.step.settings.model_validate(ordered, context={"folder": self.layout.root})

    @cached_property
    def model(self) -> ModelView:
        return from_text(self.path(model_file(self.ticket.model)).read_text("utf-8"))

    @property
    def start(self) -> dt.date:
        assert self.ticket.conditions
        return self.ticket.conditions.start

    @cached_property
    def experiment(self) -> Experiment:
        assert self.ticket.conditions
        experiment = self.ticket.conditions.experiment(self.model)
        for name in filter(self.earlier.__contains__, self.ticket.adjusted_by):
            facts = Facts.model_validate(self.earlier[name].facts)
            experiment = experiment.changed(facts.parameters)
            experiment = experiment.changed({k: Series(*x) for k, x in facts.drivers.items()})
            if facts.forcing:
                with np.load(self.path(facts.forcing)) as saved:
                    fields = {k: x if x.ndim else x.item() for k, x in saved.items()}
                experiment = replace(experiment, forcing=Forcing(**fields))
        return experiment

    @property
    def sites(self) -> list[Site]:
        return self.ticket.sites

    def at(self, site: Site) -> "Running":
        return Lazy(__package__, "visit.Visit")(self, site)

    def fault(self, site: Site) -> Fault | None:
        stays = (notes.places[site.code] for notes in self.earlier.values() if notes.places)
        return next((stay.fault for stay in stays if stay.fault), None)

    def findings(self) -> list[str]:
        return Lazy(__package__, "manifest.findings")(self)

    def ran(self, step: Step[Any]) -> bool:
        return step.name in self.earlier

    def facts(self, step: Step[F]) -> F:
        return step.facts.model_validate(self.earlier[step.name].facts)

    @cached_property
    def all_facts(self) -> list[Facts]:
        return [Facts.model_validate(notes.facts) for notes in self.earlier.values()]

    def interval(self, scenario: str, quantity: str) -> Interval | None:
        known = (found for facts in self.all_facts for found in facts.intervals)
        return next((x for x in known if (x.scenario, x.quantity) == (scenario, quantity)), None)

    def path(self, file: str) -> Path:
        return self.layout.root / file

    def has(self, table: str) -> bool:
        return any(table_file(table) in notes.files for notes in self.earlier.values())

    def read(self, table: str, **options: Any) -> "pd.DataFrame":
        return pq.read_table(self.path(table_file(table)), **options).to_pandas()

    def columns(self, table: str) -> dict[str, list[Any]]:
        return pq.ParquetFile(self.path(table_file(table))).read().to_pydict()

    def writing(self, file: str) -> AbstractContextManager[Path]:
        return self.ledger.writing(file, self.step.name, self._written)

    def write(self, table: str, pieces: Table | Iterable[Table]) -> None:
        with self.writing(table_file(table)) as scratch:
            write_table(scratch, [pieces] if isinstance(pieces, dict) else pieces, self.model)

    @cached_property
    def batch(self) -> Cached:
        batch = self.step.batch
        assert batch
        place = self.place.model_dump_json() if self.place else ""
        if batch.works:
            return Cached(self.layout, batch, batch.works(self), place)
        points, options = self.settings.points.opened(self.path), batch.options(self.settings)
        return Cached(self.layout, batch, [Work(self.experiment, points, options)], place)

    @property
    def points(self) -> int:
        return self._own_points or self.batch.size

    def gather(self, points: Table | None = None) -> Iterator[tuple[Table, Table]]:
        """From the cache, computing whatever it lacks."""
        if points is not None:
            self.batch.works = [self.batch.works[0]._replace(points=HeldPoints(points))]
            self._own_points += self.batch.size
        yield from self.batch.stretches(0, self.batch.size, f"gathering {self.step.name}")
        if not self.place:
            self.batch.sign(self.step.name, "all", "gathered")

    def finish(self, facts: Facts, **more: Any) -> None:
        """Withdraw what an earlier run of the step wrote and this one did not, and leave notes."""
        for claim in self.ledger.claims():
            if claim.step == self.step.name and claim.file not in self._written:
                self.ledger.withdraw(claim.file)
        if self.step.batch and not more:
            more = {"points": self.points, "cached": self.batch.used}
        notes = Notes(
            digest=self.ticket.digest,
            files=self._written,
            facts=json.loads(facts.model_dump_json(by_alias=True)),
            **more,
        )
        save(self.layout.notes(self.step.name), notes)
