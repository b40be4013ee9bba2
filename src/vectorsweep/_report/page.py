"""The report: one HTML page that needs no other file and no network."""

import base64
import io
import re
from dataclasses import dataclass
from pathlib import Path

import jinja2
import yaml
from PIL import Image

from vectorsweep._contract.records import Story
from vectorsweep._inputs.tables.reading import Reading
from vectorsweep._models.view import ModelView
from vectorsweep._report.methods import methods
from vectorsweep._report.run import Run

_WIDEST_PICTURE = 1400


@dataclass(frozen=True)
class Picture:
    title: str
    caption: str
    data: str
    width: int
    height: int


def picture(png: bytes, title: str, caption: str) -> Picture:
    """A figure in 128 colours, which looks the same at a third of the size."""
    image, packed = Image.open(io.BytesIO(png)).convert("RGB"), io.BytesIO()
    image.thumbnail((_WIDEST_PICTURE, 3 * _WIDEST_PICTURE))
    image.quantize(128, Image.Quantize.FASTOCTREE).save(packed, "PNG")
    data = base64.b64encode(packed.getvalue()).decode()
    return Picture(title, caption, data, image.width, image.height)


def _symbols(run: Run, model: ModelView, stories: list[Story]) -> dict[str, str]:
    """What the names in the findings mean, for a reader who does not know the model."""
    varied = {name for story in stories for name in story.varied}
    words = set(re.findall(r"\w+", " ".join(run.findings)))
    return {
        **{name: p.meaning for name, p in model.parameters.items() if name in varied},
        **{name: c.meaning for name, c in model.compartments.items() if name in words},
        "r0": "a reproduction number, above 1 where a rare infection or population grows",
    }


def render(
    run: Run,
    model: ModelView,
    stories: list[Story],
    figures: list[Picture],
    readings: list[Reading],
) -> str:
    panels = [panel for story in stories for panel in story.panels]
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(
            [Path(__file__).parent, *(x.template.parent for x in panels)]
        ),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    text, references = methods(run, model, stories)
    study = yaml.safe_dump(run.study, sort_keys=False, allow_unicode=True, default_flow_style=None)
    return environment.get_template("page.html").render(
        run=run,
        model=model,
        parameters=model.parameters.values(),
        symbols={
            name: meaning for name, meaning in _symbols(run, model, stories).items() if meaning
        },
        figures=figures,
        readings=readings,
        panels=[(panel, panel.content()) for panel in panels],
        listings=[listing for story in stories[::-1] for listing in story.listings if listing.rows],
        methods=text,
        references=references,
        study=study,
    )
