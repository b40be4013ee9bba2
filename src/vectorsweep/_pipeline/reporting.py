"""The report, from run.json, the figures and what each stage has to say."""

from vectorsweep._contract.records import Facts, Story
from vectorsweep._pipeline.job import Running
from vectorsweep._pipeline.layout import MANIFEST, REPORT, data_file, picture_file
from vectorsweep._pipeline.manifest import stories
from vectorsweep._pipeline.steps import DRAWN_BY
from vectorsweep._report import page, pictures
from vectorsweep._report.run import Run
from vectorsweep._stages import STAGES


def write(job: Running) -> Facts:
    run, told = Run.model_validate_json(job.path(MANIFEST).read_bytes()), stories(job)
    warnings, chapters = list(run.warnings), []
    for name, stage in STAGES.items():
        shown = []
        if (step := DRAWN_BY.get(name)) and job.ran(step):
            warnings += job.facts(step).warnings
            for x in job.facts(step).figures:
                png, csv = map(job.path, (picture_file(step.name, x.name), data_file(x.name)))
                data = pictures.download(csv.read_bytes(), data_file(x.name))
                shown.append(pictures.picture(png.read_bytes(), data, **x.model_dump()))
        chapters.append(page.Chapter(name, stage.heading, told.get(name, Story()), shown))
    run = run.model_copy(update={"warnings": list(dict.fromkeys(warnings))})
    readings = [reading for facts in job.all_facts for reading in facts.readings]
    with job.writing(REPORT) as scratch:
        scratch.write_text(page.render(run, job.model, chapters, readings), "utf-8")
    return Facts(warnings=run.warnings)
