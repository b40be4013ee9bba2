"""The Snakefile's view of a run: the studies, and what each rule needs.

Parsing the Snakefile only reads. Whether jobs will run, and where, is not known until Snakemake
asks for a rule's inputs, so that is when a study's folder is locked and made ready.
"""

import json
import tempfile
import uuid
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from vectorsweep._errors import InputError
from vectorsweep._pipeline import lock, sharding
from vectorsweep._pipeline.batches import count_pieces
from vectorsweep._pipeline.configuration import (
    Configuration,
    configuration,
    refuse_unsafe,
    study_files,
)
from vectorsweep._pipeline.folder import Folder
from vectorsweep._pipeline.forecast import Task
from vectorsweep._pipeline.layout import Layout
from vectorsweep._pipeline.papers import Schedule, load, save
from vectorsweep._pipeline.plan import Plan
from vectorsweep._pipeline.steps import STEPS

_SUBMITTED = "_submitted"
"""The key of the configuration under which jobs on a cluster are told what was planned."""


@dataclass
class Project:
    workflow: Any
    """Snakemake's."""
    settings: Configuration
    names: list[str]
    folders: dict[str, Folder] = field(default_factory=dict)
    """Empty in a job on a cluster, which reads no study."""
    warnings: list[str] = field(default_factory=list)
    _schedules: dict[str, Schedule] = field(default_factory=dict)
    _chains: dict[str, dict[str, float]] = field(default_factory=dict)
    _stand_ins: dict[tuple[str, str], Path] = field(default_factory=dict)
    _scratch: tempfile.TemporaryDirectory[str] | None = None

    @classmethod
    def load(cls, workflow: Any, config: dict[str, Any]) -> "Project":
        if not workflow.is_main_process:
            results, names = json.loads(bytes.fromhex(config[_SUBMITTED][1:]))
            return cls(workflow, Configuration(studies=names, results=results), names)
        flags = list(workflow.config_settings.config_args or ())
        files = [
            file for file in workflow.configfiles if file not in workflow.overwrite_configfiles
        ]
        settings = configuration(config, [*files, *workflow.overwrite_configfiles], flags)
        studies = study_files(settings.studies, Path(workflow.basedir))
        project = cls(workflow, settings, list(studies))
        for name, path in studies.items():
            refuse_unsafe((layout := project.layout(name)).root)
            before = load(layout.schedule, Schedule)
            plan = Plan.of(path, settings.max_points, before.surveyed if before else None)
            project.folders[name] = Folder(layout, plan, replace=settings.replace)
        submitted = json.dumps([settings.results, project.names]).encode().hex()
        workflow.config_settings.config_args = [*flags, f"{_SUBMITTED}=x{submitted}"]
        return project

    def layout(self, name: str = "{study}") -> Layout:
        return Layout(Path(self.settings.results).expanduser() / name)

    @property
    def entered(self) -> list[Folder]:
        """The studies that the targets involve."""
        return [folder for name, folder in self.folders.items() if name in self._schedules]

    def schedule(self, name: str, step: str) -> Schedule:
        if name not in self._schedules:
            try:
                self._schedules[name] = self._enter(name)
            except OSError as error:
                raise InputError(
                    f"Cannot write to {self.layout(name).root}: {error.strerror}. Make room, or "
                    "choose another folder with `--config results=`."
                ) from None
        if step not in self._schedules[name].digests:
            raise InputError(f"The study {name} has no section that asks for {step}. Add one.")
        return self._schedules[name]

    def _enter(self, name: str) -> Schedule:
        layout, workflow = self.layout(name), self.workflow
        if name not in self.folders:
            return Schedule.model_validate_json(layout.schedule.read_bytes())
        folder = self.folders[name]
        running = workflow.executor_plugin is not None and not (workflow.dryrun or workflow.touch)
        if running:
            self.warnings += lock.hold(layout)
        stale = folder.stale()
        schedule = self._scheduled(folder, stale)
        if running:
            folder.prepare(schedule, stale)
        else:  # a ticket somewhere else shows Snakemake what a run would do
            self._scratch = self._scratch or tempfile.TemporaryDirectory(prefix="vectorsweep-")
            for step, ticket in folder.plan.tickets.items():
                if step in stale or not layout.ticket(step).exists():
                    self._stand_ins[name, step] = Path(self._scratch.name, name, f"{step}.json")
                    save(self._stand_ins[name, step], ticket)
        return schedule

    def _scheduled(self, folder: Folder, stale: list[str]) -> Schedule:
        plan, here = folder.plan, Layout(Path())
        queued = sharding.QUEUED_SECONDS if self.workflow.non_local_exec else None
        length = self.settings.shard_seconds or queued
        cut = sharding.place_shards if plan.planning.sites else sharding.shards
        batches = {name: cut(*work, length) for name, work in plan.batches.items()}
        for name in batches:
            if plan.tickets[name].each and STEPS[name].downloads(plan.settings[name]):
                batches[name] = batches[name].model_copy(update={"count": 0})
        if before := load(folder.layout.schedule, Schedule):  # finished work is not cut anew
            batches |= {n: x for n, x in before.batches.items() if n in batches and n not in stale}
        inputs = {
            name: [
                *STEPS[name].reads(plan.settings[name]),
                *(str(file) for other in ticket.needs for file in here.outputs(STEPS[other])),
            ]
            for name, ticket in plan.tickets.items()
        }
        return Schedule(
            invocation=uuid.uuid4().hex,
            digests={name: ticket.digest for name, ticket in plan.tickets.items()},
            inputs=inputs,
            batches=batches,
            surveyed=plan.planning.surveyed,
        )

    def needs(
        self, name: str, step: str, *, shard: bool = False, piece: bool = False
    ) -> list[Path]:
        """A step's ticket, the outputs that it reads and, for gathering, its shards' receipts."""
        schedule, layout, batch = (
            self.schedule(name, step),
            self.layout(name),
            self._batch(name, step),
        )
        files = [self._stand_ins.get((name, step), layout.ticket(step))]
        files += [layout.root / file for file in schedule.inputs[step]]
        if batch and not shard:
            count = schedule.batches[batch].count
            files += [layout.receipt(batch, n + 1, count) for n in range(count)]
            if STEPS[step].join and not piece:
                count = count_pieces(schedule.batches[batch].points)
                files += [layout.piece(step, n + 1, count) for n in range(count)]
        return files

    def minutes(self, name: str, step: str, *, gathering: bool) -> int:
        shards = self.schedule(name, step).batches[str(self._batch(name, step))]
        return sharding.minutes(shards, gathering=gathering)

    def _batch(self, name: str, step: str) -> str | None:
        """The name of a step's shards: its own, among many places."""
        batch = STEPS[step].batch
        return step if step in self.schedule(name, step).batches else batch.name if batch else None

    def priority(self, name: str, step: str) -> int:
        if name in self.folders and name not in self._chains:
            self._chains[name] = sharding.chains(self.folders[name].plan)
        return round(10 * self._chains.get(name, {}).get(step, 0))

    def task(self, job: Any) -> Task:
        """What one of Snakemake's jobs does, and about how long it takes."""
        study = job.wildcards.get("study", "")
        name = Path(job.log[0]).stem if job.log and study in self._schedules else job.rule.name
        label, seconds = study * (len(self.names) > 1), sharding.JOB_SECONDS
        if study in self._schedules:
            plan, batches = self.folders[study].plan, self._schedules[study].batches
            if name in plan.settings and name in batches and not batches[name].count:
                seconds += batches[name].seconds
            elif name in plan.settings:
                seconds += STEPS[name].seconds(plan.planning, plan.settings[name])
            elif gathered := job.wildcards.get("gathered"):
                name, seconds = f"{gathered} pieces", 2.0
            elif (batch := job.wildcards.get("batch")) in batches:
                name = f"{batch} shards"
                seconds += batches[batch].seconds / max(1, batches[batch].count)
        return Task((label, name.replace("_", " ")), seconds)
