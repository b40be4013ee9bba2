"""Where each file of a study lies. The rules and the jobs both take their paths from here."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from vectorsweep._contract.stage import Step

MANIFEST, REPORT, FIGURES, GALLERY = "run.json", "report.html", "figures", ".work/gallery"
FIGURE_DATA = "figure_data"
SNAPSHOTS = ".work/files"
"""Copies of the model and of the input files as they were planned, by checksum."""


def table_file(name: str) -> str:
    return f"{name}.parquet"


def data_file(figure: str) -> str:
    return f"{FIGURE_DATA}/{figure}.csv"


def picture_file(step: str, figure: str) -> str:
    """A figure as the report shows it."""
    return f"{GALLERY}/{step}/{figure}.png"


def model_file(model_checksum: str) -> str:
    return f"{SNAPSHOTS}/{model_checksum}/model.json"


def kept_as(step: str, key: str) -> str:
    """In the cache: what one of many places gave in a step."""
    return f"places-{step}/{key}.zip"


def declared(step: Step[Any]) -> list[str]:
    """The outputs that Snakemake knows of, and so deletes before the job, but for its notes."""
    return [*map(table_file, step.tables), *step.files]


@dataclass(frozen=True)
class Layout:
    root: Path

    def outputs(self, step: Step[Any]) -> list[Path]:
        return [*(self.root / file for file in declared(step)), self.notes(step.name)]

    @property
    def cache(self) -> Path:
        return self.root / ".cache"

    def log(self, name: str) -> Path:
        return self.root / "logs" / f"{name}.log"

    def work(self, name: str) -> Path:
        return self.root / ".work" / name

    def ticket(self, step: str) -> Path:
        return self.work(f"settings/{step}.json")

    def notes(self, step: str) -> Path:
        return self.work(f"notes/{step}.json")

    def receipt(self, batch: str, shard: object, shards: object) -> Path:
        return self.work(f"receipts/{batch}-{shard}-of-{shards}.json")

    def piece(self, step: str, number: object, count: object) -> Path:
        return self.work(f"pieces/{step}-{number}-of-{count}.json")

    def failure(self, job: str) -> Path:
        return self.work(f"failures/{job}.txt")

    @property
    def schedule(self) -> Path:
        return self.ticket("plan")
