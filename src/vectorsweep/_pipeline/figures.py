"""The figures of one stage, as files."""

from vectorsweep._figures import fonts, saving, sheets, style
from vectorsweep._pipeline.job import Running
from vectorsweep._pipeline.layout import FIGURES, GALLERY, data_file, picture_file
from vectorsweep._pipeline.steps import Caption, Drawn
from vectorsweep._stages import STAGES

_FORMATS = ("png", "pdf")


def draw(job: Running) -> Drawn:
    look, captions, boxes = job.settings.figures, [], dict[str, None]()
    figures = STAGES[job.settings.stage].figures
    assert figures
    job.path(f"{GALLERY}/{job.step.name}").mkdir(parents=True, exist_ok=True)
    with saving.own_style(look.font_size):
        for drawing in figures(style.Canvas(job.model, look.width), job):
            name, text = drawing.name, drawing.caption
            if missing := fonts.cover(drawing.figure):
                boxes |= dict.fromkeys(missing)
                text += f" Boxes stand for characters that no installed font has: {missing}."
            saving.lay_out(drawing.figure, look.dpi)
            for kind in _FORMATS:
                with job.writing(f"{FIGURES}/{name}.{kind}") as scratch:
                    saving.save(drawing.figure, scratch, kind)
            with job.writing(picture_file(job.step.name, name)) as scratch:
                saving.save_small(drawing.figure, scratch)
            with job.writing(data_file(name)) as scratch:
                scratch.write_bytes(sheets.as_csv(drawing.data))
            captions.append(
                Caption(name=name, title=drawing.title, caption=text, background=drawing.background)
            )
    warning = (
        f"No installed font has the characters {''.join(boxes)[:40]}, so figures show boxes. "
        "Install a font for that script, such as Noto Sans, and run with `--forcerun figures`."
    )
    return Drawn(figures=captions, warnings=[warning] if boxes else [])
