"""The report, from run.json, the figures and what each stage has to say."""

from vectorsweep._contract.records import Facts
from vectorsweep._pipeline.job import Running
from vectorsweep._pipeline.layout import FIGURES, MANIFEST, REPORT
from vectorsweep._pipeline.manifest import stories
from vectorsweep._pipeline.steps import FIGURES as DRAWING
from vectorsweep._report import page
from vectorsweep._report.run import Run


def write(job: Running) -> Facts:
    run, drawn = Run.model_validate_json(job.path(MANIFEST).read_bytes()), job.facts(DRAWING)
    run = run.model_copy(update={"warnings": run.warnings + drawn.warnings})
    pictures = [
        page.picture(job.path(f"{FIGURES}/{x.name}.png").read_bytes(), x.title, x.caption)
        for x in drawn.figures
    ]
    readings = [reading for facts in job.all_facts for reading in facts.readings]
    with job.writing(REPORT) as scratch:
        scratch.write_text(page.render(run, job.model, stories(job), pictures, readings), "utf-8")
    return Facts(warnings=run.warnings)
