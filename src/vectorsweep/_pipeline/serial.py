"""A study's steps one after another in this process, without Snakemake."""

import uuid

from vectorsweep._pipeline import lock
from vectorsweep._pipeline.folder import Folder
from vectorsweep._pipeline.layout import Layout
from vectorsweep._pipeline.main import work
from vectorsweep._pipeline.papers import Schedule
from vectorsweep._pipeline.plan import Plan
from vectorsweep._pipeline.steps import COMPUTING, MANIFEST


def run(plan: Plan, layout: Layout, *, drawing: bool) -> None:
    wanted = {step.name for step in (*COMPUTING, MANIFEST)}
    folder = Folder(layout, plan, replace=False)
    with lock.held(layout):
        stale, digests = folder.stale(), {name: x.digest for name, x in plan.tickets.items()}
        empty = {"inputs": {}, "batches": {}, "surveyed": plan.planning.surveyed}
        folder.prepare(
            Schedule.model_validate({"invocation": uuid.uuid4().hex, "digests": digests} | empty),
            stale,
        )
        for step in stale:
            if drawing or step in wanted:
                work(layout, step)
