"""Every step: those that the stages declare, their figures, and the three that close a study."""

import os
from pathlib import Path
from typing import Any

from pydantic import JsonValue

from vectorsweep._code import EVERYTHING, code_digest
from vectorsweep._contract.planning import Planning
from vectorsweep._contract.records import Credit, Facts, Record
from vectorsweep._contract.stage import Lazy, Stage, Step
from vectorsweep._files import checksum
from vectorsweep._pipeline import layout
from vectorsweep._stages import STAGES
from vectorsweep._study.study import Basis, Figures, files_in, plain


class Look(Record):
    stage: str
    figures: Figures


class Caption(Record):
    name: str
    title: str
    caption: str
    background: bool = False


class Drawn(Facts):
    figures: list[Caption]


class Description(Record):
    """The study as run.json records it, with files named from the study's own folder."""

    name: str
    study: dict[str, JsonValue]
    seeds: dict[str, int]
    files: list[Credit]
    remarks: list[str]


def describe(planning: Planning[Basis]) -> Description:
    study, path = planning.study, Path(planning.document.name)
    sections = {key: part for key, part in study if key not in Basis.model_fields}
    own = [(key, file) for key, part in sections.items() for file in files_in(part)]
    own += [(key, file) for key in ("places", "drivers") for file in files_in(getattr(study, key))]
    own += [("model", Path(study.model))] * study.model.endswith(".py")
    paths = [*planning.checksums, *(file for _, file in own)]
    return Description(
        name=path.stem,
        study=plain(study, {file: os.path.relpath(file, path.resolve().parent) for file in paths}),
        seeds={key: part.seed for key, part in sections.items() if hasattr(part, "seed")},
        files=[
            Credit(
                role=role, name=file.name, checksum=planning.checksums.get(file) or checksum(file)
            )
            for role, file in own
        ],
        remarks=[text for stage in STAGES.values() for text in stage.remarks(planning)],
    )


COMPUTING = tuple(step for stage in STAGES.values() for step in stage.steps)


def _drawing(name: str, stage: Stage, figures: Lazy) -> Step[Drawn]:
    def plan(planning: Planning[Basis]) -> Look | None:
        asked = stage.across == bool(planning.sites)
        asked = asked and any(step.plan(planning) is not None for step in stage.drawn)
        return Look(stage=name, figures=planning.study.figures) if asked else None

    return Step(
        f"figures_{name}",
        Lazy(__package__, "figures.draw"),
        Look,
        plan,
        Drawn,
        needs=(*stage.drawn, *(x for x in COMPUTING if x.intervals and stage.intervals)),
        experiment=False,
        across=True,
        seconds=lambda planning, settings: stage.drawing_seconds,
        calls=(figures.module,),
    )


DRAWN_BY = {name: _drawing(name, x, x.figures) for name, x in STAGES.items() if x.figures}
DRAWING = {step.name: step for step in DRAWN_BY.values()}
FIGURES = Step(
    "figures",
    Lazy(__package__, "gallery.tidy"),
    Record,
    lambda _: Record(),
    Facts,
    needs=tuple(DRAWING.values()),
    experiment=False,
    across=True,
)
MANIFEST = Step(
    "manifest",
    Lazy(__package__, "manifest.write"),
    Description,
    describe,
    Facts,
    files=(layout.MANIFEST,),
    needs=COMPUTING,
    calls=(EVERYTHING,),
    across=True,
)
REPORT = Step(
    "report",
    Lazy(__package__, "reporting.write"),
    Record,
    lambda _: Record(),
    Facts,
    files=(layout.REPORT,),
    needs=(*COMPUTING, *DRAWING.values(), FIGURES, MANIFEST),
    experiment=False,
    across=True,
)
STEPS: dict[str, Step[Any]] = {
    step.name: step for step in (*COMPUTING, *DRAWING.values(), FIGURES, MANIFEST, REPORT)
}


def code_of(step: Step[Any]) -> str:
    computing = [step.batch.compute.module] if step.batch else []
    return code_digest(
        *(f"{__package__}.{name}" for name in ("job", "places", "pieces")),
        step.job.module,
        *computing,
        *step.calls,
    )
