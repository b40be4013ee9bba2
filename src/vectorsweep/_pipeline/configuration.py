"""config/config.yaml, and whatever `--config` adds."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from vectorsweep._errors import InputError
from vectorsweep._pipeline.plan import MAX_POINTS
from vectorsweep._study.document import Document, read_document
from vectorsweep._study.fields import Number, Section, Whole, listed
from vectorsweep._study.study import validated

_PATHS = ("studies", "results")


class Configuration(Section):
    studies: Annotated[list[str], BeforeValidator(listed), Field(min_length=1)]
    """Study files, or folders of them."""
    results: str = "results"
    """The folder that gets a folder for each study."""
    shard_seconds: Annotated[Number, Field(gt=0)] | None = None
    """About how long a shard should take; on a cluster, long enough to be worth queueing for."""
    max_points: Annotated[Whole, Field(ge=1)] = MAX_POINTS
    """The largest sweep that is not refused."""
    replace: bool = False
    """Whether a study may take over the results folder of another of the same name."""


def configuration(
    config: Mapping[str, Any], files: Iterable[Path], flags: Iterable[str]
) -> Configuration:
    """Snakemake reads 2026_12_21 as a number and 1.10 as 1.1, so paths are taken as typed."""
    typed: dict[str, Any] = {}
    for file in files:
        with suppress(InputError):
            typed |= read_document(Path(file)).content
    typed |= dict(flag.split("=", 1) for flag in flags)
    given = dict(config)
    for key in _PATHS:
        value = given.get(key, "")
        if key == "studies" and isinstance(value, list):
            if isinstance(typed.get(key), list) and not all(isinstance(x, str) for x in value):
                given[key] = typed[key]
        elif not isinstance(value, str):
            given[key] = typed.get(key, None if value is None else str(value)) or None
    return validated(Configuration, Document("the configuration", given), {})


def study_files(entries: list[str], home: Path) -> dict[str, Path]:
    """By stem. A relative path starts from the working folder, or else from the Snakefile's."""
    found: dict[str, Path] = {}
    for entry in entries:
        path = Path(entry).expanduser()
        path = path if path.exists() or not (home / path).exists() else home / path
        files = sorted([*path.glob("*.yaml"), *path.glob("*.yml")]) if path.is_dir() else [path]
        if not files:
            raise InputError(f"{path} holds no .yaml file. Name a study with `--config studies=`.")
        for file in files:
            if found.setdefault(file.stem, file).resolve() != file.resolve():
                raise InputError(
                    f"{found[file.stem]} and {file} would share the results folder "
                    f"{file.stem!r}. Rename one."
                )
    return found


def refuse_unsafe(path: Path) -> None:
    if set(str(path)) & set("{}\n\r") or path.name in ("", ".", ".."):
        raise InputError(
            f"Snakemake cannot write results to {str(path)!r}. Rename the study file or the "
            "results folder, without braces or line breaks."
        )
