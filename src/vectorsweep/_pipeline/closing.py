"""The last lines of a run: its findings, or why it failed."""

import shutil
from collections.abc import Iterable

from vectorsweep._contract.records import Facts
from vectorsweep._pipeline.folder import Folder
from vectorsweep._pipeline.layout import MANIFEST, REPORT, table_file
from vectorsweep._pipeline.outdated import RENAMED
from vectorsweep._pipeline.papers import Notes, load
from vectorsweep._pipeline.steps import STEPS
from vectorsweep._report.run import Run

_MOST_CAUSES, _MOST_FINDINGS, _FULL = 3, 18, 2**20


def _outdated(folder: Folder) -> list[str]:
    """The files that stand in the folder but are not of the present study."""
    layout, files = folder.layout, []
    for name, ticket in folder.plan.tickets.items():
        if not (notes := load(layout.notes(name), Notes)) or notes.digest != ticket.digest:
            files += [*map(table_file, STEPS[name].tables), *RENAMED.get(name, ())]
            files += ["figures"] * (name == "figures")
    there = [file for file in files if (layout.root / file).exists()]
    if not there:
        return []
    return [
        f"In {layout.root}, these are from an earlier form of the study: {', '.join(there)}. "
        "A plain run of snakemake brings them up to date."
    ]


def after_success(folders: list[Folder], warnings: list[str]) -> str:
    """Each study's headline findings and its report, after the warnings, each given once."""
    warned: dict[str, list[str]] = {}
    lines = []
    for folder in folders:
        layout, name = folder.layout, folder.layout.root.name
        notes, run = load(layout.notes("report"), Notes), load(layout.root / MANIFEST, Run)
        current = notes and notes.digest == folder.plan.tickets["report"].digest
        if notes and run and current and (layout.root / REPORT).exists():
            for warning in Facts.model_validate(notes.facts).warnings:
                warned.setdefault(warning, []).append(name)
            most = max(2, _MOST_FINDINGS // len(folders))
            more = f" ({len(run.findings) - most} more in the report)" * (len(run.findings) > most)
            lines += ["", f"{name}{more}:", *(f"  {text}" for text in run.findings[:most])]
            lines.append(f"  Report: {layout.root / REPORT}")
        else:
            warnings = warnings + _outdated(folder)
    said = [f"Warning: {text}" for text in warnings]
    said += [f"Warning ({', '.join(names)}): {text}" for text, names in warned.items()]
    return "\n".join([*[""] * bool(said), *said, *lines])


def after_failure(folders: Iterable[Folder]) -> str:
    lines: list[str] = []
    causes: dict[str, str] = {}
    for folder in folders:
        layout = folder.layout
        lines += _outdated(folder)
        for path in sorted(layout.failure("").parent.glob("*.txt")):
            cause = f"Error in the study {layout.root.name}: {path.read_text('utf-8', 'replace')}"
            causes.setdefault(
                cause, f"The job {path.stem} failed; its log is {layout.log(path.stem)}."
            )
        if not causes and shutil.disk_usage(layout.root).free < _FULL:
            causes["The disk is full: make room and run again; finished work is kept."] = ""
    for cause, job in list(causes.items())[:_MOST_CAUSES]:
        lines += [job, cause]
    if not causes:
        lines.append(
            "The run stopped, and no job of vectorsweep left a cause: see above, or Snakemake's "
            "log in .snakemake/log. Run again; finished work is kept."
        )
    return "\n".join(["", *lines])
