"""Withdrawing the figures of stages that the study no longer has."""

import shutil

from vectorsweep._contract.records import Facts
from vectorsweep._pipeline.job import Running
from vectorsweep._pipeline.layout import GALLERY
from vectorsweep._pipeline.steps import DRAWING


def tidy(job: Running) -> Facts:
    gone = [name for name, step in DRAWING.items() if not job.ran(step)]
    for claim in job.ledger.claims():
        if claim.step in gone:
            job.ledger.withdraw(claim.file)
    for name in gone:
        job.layout.notes(name).unlink(missing_ok=True)
        shutil.rmtree(job.path(f"{GALLERY}/{name}"), ignore_errors=True)
    return Facts()
