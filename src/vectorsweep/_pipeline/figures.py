"""Every figure that the study's stages can draw."""

import logging
import shutil

import matplotlib

from vectorsweep._figures import fonts, style
from vectorsweep._pipeline.job import Running
from vectorsweep._pipeline.layout import FIGURES, GALLERY
from vectorsweep._pipeline.steps import Caption, Drawn
from vectorsweep._stages import STAGES

_FORMATS: dict[str, dict[str, None]] = {"png": {}, "pdf": {"CreationDate": None}}
"""And the metadata of each. Without a date, the same figure is the same file."""


def draw(job: Running) -> Drawn:
    look, captions, boxes = job.settings.figures, [], dict[str, None]()
    canvas = style.Canvas(job.model, look.width)
    job.path(GALLERY).mkdir(exist_ok=True)
    logging.getLogger("fontTools").setLevel(logging.ERROR)  # it remarks on the fonts' dates
    matplotlib.rcdefaults()
    drawings = (
        drawing
        for stage in STAGES.values()
        if stage.figures and any(map(job.ran, stage.drawn)) and stage.across == bool(job.sites)
        for drawing in stage.figures(canvas, job)
    )
    with matplotlib.rc_context(style.settings(look.font_size)):
        for drawing in drawings:
            name, text = drawing.name, drawing.caption
            if missing := fonts.cover(drawing.figure):
                boxes |= dict.fromkeys(missing)
                text += f" Boxes stand for characters that no installed font has: {missing}."
            style.lay_out(drawing.figure, look.dpi)
            for kind, metadata in _FORMATS.items():
                with job.writing(f"{FIGURES}/{name}.{kind}") as scratch:
                    drawing.figure.savefig(scratch, format=kind, dpi=look.dpi, metadata=metadata)
            shutil.copy(job.path(f"{FIGURES}/{name}.png"), job.path(GALLERY))
            captions.append(
                (drawing.background, Caption(name=name, title=drawing.title, caption=text))
            )
    warning = (
        f"No installed font has the characters {''.join(boxes)[:40]}, so figures show boxes. "
        "Install a font for that script, such as Noto Sans, and run with `--forcerun figures`."
    )
    ordered = [caption for _, caption in sorted(captions, key=lambda pair: pair[0])]
    return Drawn(figures=ordered, warnings=[warning] if boxes else [])
