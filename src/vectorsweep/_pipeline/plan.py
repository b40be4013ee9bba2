"""From a study file to a ticket for each step that it needs. Planning writes nothing."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

from pydantic import JsonValue

from vectorsweep._contract.planning import Planning
from vectorsweep._contract.records import Batched, Record
from vectorsweep._errors import InputError
from vectorsweep._files import checksum
from vectorsweep._models.loading import view
from vectorsweep._models.view import ModelView
from vectorsweep._pipeline.layout import SNAPSHOTS
from vectorsweep._pipeline.papers import Conditions, Ticket
from vectorsweep._pipeline.steps import STEPS, code_of
from vectorsweep._pipeline.study import Study, agreed_model
from vectorsweep._study.document import Document, read_document
from vectorsweep._study.study import Basis, files_in, parse, plain

MAX_POINTS = 100_000_000
_PLACE = 0.03
"""The seconds that any step takes for one place, beyond its science."""


@dataclass
class Plan:
    path: Path
    planning: Planning[Basis]
    settings: dict[str, Record]
    """Of each step that is run."""
    tickets: dict[str, Ticket] = field(default_factory=dict)
    """Each after those that it needs."""

    @classmethod
    def of(
        cls,
        path: Path,
        max_points: int = MAX_POINTS,
        surveyed: dict[str, JsonValue] | None = None,
        *,
        document: Document | None = None,
        model: ModelView | None = None,
    ) -> Self:
        """Check everything, the study's files included. A document stands in for the file."""
        document = document or read_document(path)
        study = parse(Study, document, path.absolute().parent)
        try:
            model = model or view(study.model)
        except InputError as error:
            raise document.error(("model",), str(error)) from None
        checksums = {file: checksum(file) for file in files_in(study)}
        planning = Planning(study, model, document, checksums, max_points, surveyed or {})
        planning.model = agreed_model(planning)
        _ = planning.weather  # reads the sources
        asked = {name: step.plan(planning) for name, step in STEPS.items()}
        plan = cls(path, planning, {name: x for name, x in asked.items() if x is not None})
        for name in plan.settings:
            plan._ticket(name)
        return plan

    @property
    def snapshots(self) -> dict[Path, str]:
        """Where the jobs find each input file. Its name is kept, since it may hold a year."""
        return {f: f"{SNAPSHOTS}/{value}/{f.name}" for f, value in self.planning.checksums.items()}

    @property
    def batches(self) -> dict[str, tuple[int, float]]:
        """At most how many points each batch has, and its rough cost on one core."""
        found = {}
        if sites := len(self.planning.sites):
            each = [name for name, ticket in self.tickets.items() if ticket.each]
            return {name: (sites, sites * self._place_seconds(name)) for name in each}
        for name, settings in self.settings.items():
            if (
                (batch := STEPS[name].batch)
                and batch.name == name
                and isinstance(settings, Batched)
            ):
                size = settings.points.size
                found[name] = size, size * batch.seconds(self.planning, settings)
        return found

    def _place_seconds(self, name: str) -> float:
        step, settings = STEPS[name], self.settings[name]
        seconds = _PLACE + step.seconds(self.planning, settings)
        if step.batch and isinstance(settings, Batched):
            seconds += settings.points.size * step.batch.seconds(self.planning, settings)
        return seconds

    def _ticket(self, name: str) -> Ticket:
        if name not in self.tickets:
            step, order = STEPS[name], list(self.settings)
            earlier = order[: order.index(name)] if step.experiment else []
            adjusting = [other for other in earlier if STEPS[other].adjusts(self.settings[other])]
            needs = [*adjusting, *(other.name for other in step.needs if other.name in order)]
            sites = self.planning.sites
            if sites and step.batch and step.batch.name != name:
                needs.append(step.batch.name)  # or both would compute each place's runs
            if step.surveys:
                needs += [x for x in order[: order.index(name)] if self._ticket(x).each]
            local = step.experiment or step.taken or any(self._ticket(x).each for x in needs)
            each = bool(sites and local and not step.across)
            self.tickets[name] = Ticket(
                sites=sites if each or step.across else [],
                each=each,
                settings=plain(self.settings[name], self.snapshots),
                conditions=Conditions.of(self.planning.study) if step.experiment else None,
                model=self.planning.model.checksum,
                code=code_of(step),
                needs={other: self._ticket(other).digest for other in needs},
                adjusted_by=adjusting,
            )
        return self.tickets[name]
