"""Which study file a results folder belongs to, wherever the two have been moved."""

import os
from pathlib import Path

from vectorsweep._contract.records import Record
from vectorsweep._errors import InputError
from vectorsweep._files import digest
from vectorsweep._pipeline import adoption
from vectorsweep._pipeline.layout import Layout
from vectorsweep._pipeline.papers import load
from vectorsweep._pipeline.plan import Plan

FILE = "owner.json"


class Owner(Record):
    file: Path
    from_results: Path
    content: str


def _present(layout: Layout, plan: Plan) -> Owner:
    file = plan.path.parent.resolve() / plan.path.name
    content = digest([plan.tickets["manifest"].settings, sorted(plan.planning.checksums.values())])
    return Owner(
        file=file, from_results=Path(os.path.relpath(file, layout.root.resolve())), content=content
    )


def _same_file(a: Path, b: Path) -> bool:
    return a == b or (a.exists() and b.exists() and a.samefile(b))


def checked(layout: Layout, plan: Plan, *, replace: bool) -> Owner:
    """The owner to record, unless this study would replace the results of another."""
    root, new, old = layout.root.resolve(), _present(layout, plan), load(layout.work(FILE), Owner)
    if old:
        places = [Path(os.path.normpath(root / old.from_results)), old.file]
        if replace or any(_same_file(place, new.file) for place in places):
            return new
        still = [place for place in places if place.exists()]
        if old.content == new.content:  # a copy gives the same results, so none are lost
            return old if still else new
        other = (still or [old.file])[0]
    else:
        # Only the study's absolute path is known. After a move, its end is still the same.
        other, project = (
            adoption.study_file(layout) or new.file,
            Path(os.path.commonpath([root, new.file])),
        )
        moved = str(other).endswith(f"/{new.file.relative_to(project)}")
        neighbour = other.exists() and other.resolve().is_relative_to(project)
        if replace or _same_file(other, new.file) or (moved and not neighbour):
            return new
    raise InputError(
        f"{layout.root} holds the results of {other}, and {plan.path} would replace them. Rename "
        "the study file, or choose another folder with `--config results=`. If it is the same "
        "study, or the old results may go, add `--config replace=true`."
    )
