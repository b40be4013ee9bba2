"""Gathering the outcomes."""

from collections import Counter

import numpy as np

from vectorsweep._analysis.experiment import Table
from vectorsweep._analysis.outcomes import assumed_signed, outcome_names
from vectorsweep._contract.job import Job
from vectorsweep._contract.prose import lacking
from vectorsweep._contract.records import Batched, Words
from vectorsweep._engine.verdicts import statuses
from vectorsweep._models.system import system
from vectorsweep._stages.sweep import Swept


def gather(job: Job[Batched]) -> Swept:
    words, tally, doubts = statuses(system(job.model)), Counter[str](), {}

    def shape(points: Table, results: Table) -> Table:
        codes = results["status"].astype(np.int16)
        tally.update({words[code]: int(n) for code, n in enumerate(np.bincount(codes)) if n})
        doubts.update(dict.fromkeys(job.experiment.doubts(points)))
        doubts.update(dict.fromkeys(assumed_signed(job.experiment, results)))
        named = {name: results[name] for name in outcome_names(job.model)}
        return points | {"status": Words(codes, words)} | named

    job.write("sweep", (shape(*stretch) for stretch in job.gather()))
    return join(job, [Swept(points=tally.total(), statuses=tally, doubts=list(doubts))])


def join(job: Job[Batched], pieces: list[Swept]) -> Swept:
    tally = sum((Counter(piece.statuses) for piece in pieces), Counter[str]())
    size, doubts = tally.total(), list(dict.fromkeys(x for piece in pieces for x in piece.doubts))
    failures = [
        f"{count:,} of the sweep's {size:,} points have {lacking(job.model, status)}."
        for status, count in tally.items()
        if status != "ok"
    ]
    return Swept(warnings=[*failures, *doubts], points=size, statuses=tally, doubts=doubts)
