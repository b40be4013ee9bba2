"""run.json: what was run, from what, and what was found."""

import datetime as dt
import platform
from importlib.metadata import version

from vectorsweep._code import EVERYTHING, code_digest
from vectorsweep._contract.prose import introduced
from vectorsweep._contract.records import Facts, Story
from vectorsweep._inputs.credits import credit
from vectorsweep._pipeline.batches import receipts
from vectorsweep._pipeline.job import Running
from vectorsweep._pipeline.layout import MANIFEST
from vectorsweep._pipeline.steps import COMPUTING, STEPS, Description
from vectorsweep._pipeline.tables import FORMAT_VERSION
from vectorsweep._report.run import Count, Run
from vectorsweep._stages import STAGES

_PACKAGES = "vectorsweep snakemake numpy scipy pandas pyarrow matplotlib salib llvmlite emcee"


def stories(job: Running) -> dict[str, Story]:
    """By stage."""
    told = {
        name: stage.wording(job)
        for name, stage in STAGES.items()
        if stage.wording and any(map(job.ran, stage.steps)) and stage.across == bool(job.sites)
    }
    if not job.sites:
        return told
    # Of the stages that ran in each place, the methods are told once and the findings by place.
    sample = job.at(min(job.sites, key=lambda site: job.fault(site) is not None))
    return told | {n: Story(methods=x.methods, varied=x.varied) for n, x in stories(sample).items()}


def findings(job: Running) -> list[str]:
    return introduced(text for story in stories(job).values() for text in story.findings)


def _counts(job: Running) -> dict[str, Count]:
    counts = {}
    for name, notes in job.earlier.items():
        if (batch := STEPS[name].batch) and batch.name == name and batch.simulates:
            made = min(notes.points, sum(r.simulated for r in receipts(job.layout, name)))
            counts[name] = Count(simulated=made, reused=notes.points - made)
    return counts


def _withdraw_unplanned(job: Running) -> None:
    """The results of sections that the study no longer has."""
    gone = {step.name for step in COMPUTING if not job.ran(step)}
    for claim in job.ledger.claims():
        if claim.step in gone or claim.step not in STEPS:
            job.ledger.withdraw(claim.file)
    for name in gone:
        job.layout.notes(name).unlink(missing_ok=True)


def write(job: Running) -> Facts:
    _withdraw_unplanned(job)
    described: Description = job.settings
    counts, study = _counts(job), described.study
    warnings = [text for facts in job.all_facts for text in facts.warnings] + described.remarks
    files = [entry for facts in job.all_facts for entry in facts.credits] + described.files
    run = Run(
        format_version=FORMAT_VERSION,
        name=job.layout.root.name,
        finished=dt.datetime.now(dt.UTC).isoformat(timespec="seconds"),
        findings=findings(job),
        warnings=list(dict.fromkeys(warnings)),
        simulated=sum(count.simulated for count in counts.values()),
        reused=sum(count.reused for count in counts.values()),
        counts=counts,
        study={key: study[key] for key in ("title", "model", *study) if key in study},
        parameters=job.experiment.parameters,
        seeds=described.seeds,
        inputs=[x if x.attribution else x.model_copy(update=credit(x.checksum)) for x in files],
        versions={"python": platform.python_version()} | {p: version(p) for p in _PACKAGES.split()},
        code_checksum=code_digest(EVERYTHING),
        settings_digest=job.ticket.digest,
        results={name: notes.facts for name, notes in job.earlier.items()},
    )
    with job.writing(MANIFEST) as scratch:
        scratch.write_text(run.model_dump_json(indent=1, exclude_none=True) + "\n", "utf-8")
    return Facts()
