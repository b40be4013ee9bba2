"""A study's results folder: which of its results are current, and making it ready for a run."""

import os
import shutil
import uuid
import zipfile
from pathlib import Path

from vectorsweep._errors import InputError
from vectorsweep._files import SCRATCH, atomic, checksum, write_atomic
from vectorsweep._pipeline import adoption, outdated, owner
from vectorsweep._pipeline.layout import SNAPSHOTS, Layout, declared, kept_as, model_file
from vectorsweep._pipeline.ledger import Ledger
from vectorsweep._pipeline.papers import Notes, Schedule, Ticket, load, save
from vectorsweep._pipeline.plan import Plan
from vectorsweep._pipeline.steps import STEPS


class Folder:
    """Making one only reads. It refuses a folder where a run would replace what is not its own."""

    def __init__(self, layout: Layout, plan: Plan, *, replace: bool) -> None:
        self.layout, self.plan = layout, plan
        self.owner = owner.checked(layout, plan, replace=replace)
        known = layout.work(owner.FILE).exists()
        adopted = not known and adoption.is_ours(layout)
        self.ledger = Ledger(layout, tuple(adoption.claims(layout)) if adopted else ())
        self._outputs = [file for name in plan.tickets for file in declared(STEPS[name])]
        for file in self._outputs:
            if self.ledger.state(file) == "foreign":
                raise self.ledger.in_the_way(file)
        for name in () if known or adopted else plan.tickets:
            for log in (
                *layout.root.glob(f"logs/{name}.log"),
                *layout.root.glob(f"logs/{name}-*-of-*.log"),
            ):
                raise self.ledger.in_the_way(f"logs/{log.name}")

    def stale(self) -> list[str]:
        """The steps whose files are not all there, whole, and made from the present ticket."""
        found: list[str] = []
        for name, ticket in self.plan.tickets.items():
            notes = load(self.layout.notes(name), Notes)
            if (
                not notes
                or notes.digest != ticket.digest
                or notes.unfinished
                or not self._places_kept(name, notes)
                or set(found) & set(ticket.needs)
                or any(self.ledger.checksum(file) != value for file, value in notes.files.items())
            ):
                found.append(name)
        return found

    def _places_kept(self, step: str, notes: Notes) -> bool:
        """Later steps read each place's results from the cache, which may have been cleared."""
        keys = (stay.key for stay in (notes.places or {}).values() if stay.key)
        return all(zipfile.is_zipfile(self.layout.cache / kept_as(step, key)) for key in keys)

    def prepare(self, schedule: Schedule, stale: list[str]) -> None:
        """Under the lock, before any job."""
        self.ledger.keep()
        save(self.layout.work(owner.FILE), self.owner)
        for folder, _, files in os.walk(self.layout.root):
            for file in filter(SCRATCH.fullmatch, files):  # half written by a killed run
                Path(folder, file).unlink(missing_ok=True)
        shutil.rmtree(self.layout.failure("").parent, ignore_errors=True)
        self._snapshot()
        for file in self._outputs:
            self.ledger.make_way(file)
        outdated.retire(self.ledger, stale)
        for name, ticket in self.plan.tickets.items():
            self._issue(name, ticket, stale=name in stale)
        save(self.layout.schedule, schedule)

    def _snapshot(self) -> None:
        """Jobs read copies, so what happens to the user's files from now on cannot reach them."""
        root, model = self.layout.root, self.plan.planning.model
        if self.ledger.checksum(model_file(model.checksum)) != model.checksum:
            write_atomic(root / model_file(model.checksum), model.text)
        for source, file in self.plan.snapshots.items():
            if self.ledger.checksum(file) != (planned := self.plan.planning.checksums[source]):
                with atomic(root / file) as scratch:
                    if checksum(Path(shutil.copyfile(source, scratch))) != planned:
                        raise InputError(f"{source} changed while it was being read. Run again.")
        wanted = {model.checksum, *self.plan.planning.checksums.values()}
        for folder in (root / SNAPSHOTS).glob("[0-9a-f]" * 64):
            if folder.name not in wanted:
                shutil.rmtree(folder)

    def _issue(self, name: str, ticket: Ticket, *, stale: bool) -> None:
        """Snakemake goes by times, so a stale step's ticket must be newer than its outputs."""
        path = self.layout.ticket(name)
        made = [x.stat().st_mtime_ns for x in self.layout.outputs(STEPS[name]) if x.exists()]
        held = load(path, Ticket)
        newer = held and path.stat().st_mtime_ns > max(made, default=0)
        if held and held.digest == ticket.digest and (newer or not stale):
            return
        save(path, ticket.model_copy(update={"issue": uuid.uuid4().hex}))
        if not stale:
            os.utime(path, ns=(min(made) - 1,) * 2)
