"""Whole studies in a notebook: running one, and opening what one has left."""

import io
import json
import os
import re
import shutil
import tempfile
import warnings
import weakref
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.image import imread

from vectorsweep import _arguments
from vectorsweep._errors import InputError, suggest
from vectorsweep._figures import fonts, saving, style
from vectorsweep._models.loading import view
from vectorsweep._models.model import Model
from vectorsweep._pipeline import serial
from vectorsweep._pipeline.job import Running
from vectorsweep._pipeline.layout import FIGURES, MANIFEST, Layout
from vectorsweep._pipeline.papers import Notes, Ticket, load
from vectorsweep._pipeline.plan import Plan
from vectorsweep._pipeline.steps import COMPUTING, DRAWN_BY
from vectorsweep._stages import STAGES
from vectorsweep._study.study import Figures

T = TypeVar("T")
_ONLY_PICTURES = (
    "is from an earlier release, or was copied without its folder .work, so its figures are only "
    "the saved pictures. To restyle them, run the study again."
)


class _Shelf(Mapping[str, T]):
    """Its items are made when asked for."""

    def __init__(self, kind: str, names: list[str], make: Callable[[str], T]) -> None:
        self._kind, self._names, self._make = kind, names, make

    def __getitem__(self, name: str) -> T:
        if name not in self._names:
            raise KeyError(f"There is no {self._kind} {name!r}. {suggest(str(name), self._names)}")
        return self._make(name)

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __repr__(self) -> str:
        return f"<{self._kind}s: {', '.join(self._names)}>"


class _Scratch:
    """A folder that lasts as long as anything refers to it."""

    def __init__(self) -> None:
        self.path = Path(tempfile.mkdtemp(prefix="vectorsweep-"))
        weakref.finalize(self, shutil.rmtree, self.path, ignore_errors=True)


class _Finished(Running):
    """Every step's results, to read."""

    def __init__(self, layout: Layout, ticket: Ticket, notes: dict[str, Notes]) -> None:
        self.layout, self.ticket, self.step, self.earlier = layout, ticket, COMPUTING[0], notes


def _picture(path: Path) -> Figure:
    pixels = imread(path)
    figure = Figure((pixels.shape[1] / 200, pixels.shape[0] / 200), dpi=200)
    figure.add_axes((0, 0, 1, 1), frameon=False, xticks=[], yticks=[]).imshow(pixels)
    return _displayable(figure)


def _displayable(figure: Figure) -> Figure:
    """Jupyter knows how to show a figure only once pyplot has been used."""

    def png() -> bytes:
        figure.savefig(stream := io.BytesIO(), format="png")
        return stream.getvalue()

    vars(figure)["_repr_png_"] = png
    return figure


class Results:
    """A finished study: its `findings`, `warnings`, `tables` and `figures`."""

    def __init__(self, folder: Path, scratch: object = None) -> None:
        self.folder, self._scratch = folder.absolute(), scratch
        try:
            self._run = json.loads((folder / MANIFEST).read_bytes())
            self.findings: list[str] = self._run["findings"]
            self.warnings: list[str] = self._run["warnings"]
        except (OSError, ValueError, LookupError, TypeError):
            inside = sorted(str(path.parent) for path in folder.glob(f"*/{MANIFEST}"))
            remedy = f"Open one of: {', '.join(inside)}." if inside else "Run snakemake to the end."
            raise InputError(f"{folder} holds no finished study. {remedy}") from None
        files = (path.relative_to(folder) for path in folder.glob("**/*.parquet"))
        names = (x.with_suffix("").as_posix() for x in files)
        shown = sorted(x for x in names if not re.match(r"\.|curves/|set-aside/", x))
        self.tables: Mapping[str, pd.DataFrame] = _Shelf("table", shown, self._table)

    def _table(self, name: str) -> pd.DataFrame:
        return pd.read_parquet(self.folder / f"{name}.parquet")

    @cached_property
    def figures(self) -> Mapping[str, Figure]:
        """Drawn once from the tables, so that changes to one last."""
        layout, names = Layout(self.folder), self._run["results"]
        notes = {name: x for name in names if (x := load(layout.notes(name), Notes))}
        if not (ticket := load(layout.ticket("manifest"), Ticket)) or len(notes) < len(names):
            warnings.warn(f"{self.folder} {_ONLY_PICTURES}", stacklevel=3)
            saved = {path.stem: path for path in sorted(self.folder.glob(f"{FIGURES}/*.png"))}
            return _Shelf("figure", list(saved), lambda name: _picture(saved[name]))
        finished = _Finished(layout, ticket, notes)
        look, drawn = Figures(**self._run["study"].get("figures", {})), {}
        with saving.own_style(look.font_size):
            for stage in map(STAGES.__getitem__, DRAWN_BY):
                wanted = stage.across == bool(finished.sites) and any(
                    map(finished.ran, stage.drawn)
                )
                if stage.figures and wanted:
                    for drawing in stage.figures(
                        style.Canvas(finished.model, look.width), finished
                    ):
                        fonts.cover(drawing.figure)
                        style.clear_titles(drawing.figure)
                        drawn[drawing.name] = drawing.figure
        return _Shelf("figure", list(drawn), lambda name: _displayable(drawn[name]))

    def __repr__(self) -> str:
        return "\n".join(
            [*self.findings, *(f"Warning: {x}" for x in self.warnings), repr(self.tables)]
        )


def open_results(folder: str | os.PathLike[str]) -> Results:
    """One study's folder, such as results/manaus. Nothing in it is changed."""
    return Results(_arguments.path(folder, "folder"))


def run(
    model: Model | str | Path, *, folder: str | os.PathLike[str] | None = None, **study: Any
) -> Results:
    """Any stages, on one core. Keywords are the keys of a study; or `model` is a study's file.

    With a `folder`, all that the workflow writes is kept there, and a later call reuses it.
    """
    name = model.name if isinstance(model, Model) else _arguments.model_name(model)
    if not isinstance(model, Model) and Path(name).suffix in (".yaml", ".yml"):
        if study:
            raise InputError(f"{name} is a whole study, so it takes no keywords. Edit the file.")
        plan = Plan.of(Path(name))
    else:
        loaded = view(model if isinstance(model, Model) else name)
        document = _arguments.document(study | {"model": name}, None, loaded.parameters)
        plan = Plan.of(Path.cwd() / document.name, document=document, model=loaded)
    if folder is None:
        scratch = _Scratch()
        root = scratch.path / "study"
    else:
        scratch, root = None, _arguments.path(folder, "folder")
    serial.run(plan, Layout(root.absolute()), drawing=folder is not None)
    results = Results(root, scratch)
    for text in results.warnings:
        warnings.warn(text, stacklevel=2)
    return results
