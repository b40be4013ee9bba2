"""The report: one HTML page that needs no other file and no network."""

from dataclasses import dataclass, replace
from pathlib import Path

import jinja2
import yaml

from vectorsweep._contract.prose import introduced
from vectorsweep._contract.records import Story
from vectorsweep._inputs.tables.reading import Reading
from vectorsweep._models.view import ModelView
from vectorsweep._report.methods import methods
from vectorsweep._report.pictures import Picture
from vectorsweep._report.run import Run


@dataclass(frozen=True)
class Chapter:
    """One stage's part of the page."""

    name: str
    heading: str
    story: Story
    pictures: list[Picture]

    @property
    def rank(self) -> tuple[bool, int]:
        """The weightiest answers come first, and what only shows the inputs last."""
        background = bool(self.pictures) and all(x.background for x in self.pictures)
        return background, -self.story.answer.weight if self.story.answer else 0


def render(run: Run, model: ModelView, chapters: list[Chapter], readings: list[Reading]) -> str:
    stories = [chapter.story for chapter in chapters]
    answer = max((x.answer for x in stories if x.answer), default=None)
    pictures = (x for chapter in chapters for x in chapter.pictures)
    lead = next((x for x in pictures if answer and x.name == answer.figure), None)
    rest = [replace(x, pictures=[p for p in x.pictures if p is not lead]) for x in chapters]
    shown = [x for x in rest if x.pictures or x.story.panels or x.story.listings]
    folders = [panel.template.parent for story in stories for panel in story.panels]
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader([Path(__file__).parent, *folders]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    text, references = methods(run, model, stories)
    varied = {name for story in stories for name in story.varied}
    study = yaml.safe_dump(run.study, sort_keys=False, allow_unicode=True, default_flow_style=None)
    return environment.get_template("page.html").render(
        run=run,
        model=model,
        answer=introduced([answer.text])[0] if answer else "",
        lead=lead,
        chapters=sorted(shown, key=lambda chapter: chapter.rank),
        parameters=model.parameters.values(),
        symbols=[x for x in model.parameters.values() if x.name in varied and x.meaning],
        readings=readings,
        methods=text,
        references=references,
        study=study,
    )
