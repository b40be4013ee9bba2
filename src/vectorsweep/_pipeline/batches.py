"""Many points through the cache: the ones that it has are read, and the rest are computed."""

import hashlib
import logging
import time
from collections.abc import Iterator

import numpy as np

from vectorsweep._analysis.experiment import Experiment, Table
from vectorsweep._analysis.points import Grid, HeldPoints, StoredPoints
from vectorsweep._analysis.size import stretch
from vectorsweep._code import code_digest
from vectorsweep._contract.records import Batched
from vectorsweep._contract.stage import Batch
from vectorsweep._files import digest
from vectorsweep._models.calculus import count_rows, take
from vectorsweep._pipeline.layout import Layout
from vectorsweep._pipeline.papers import Receipt, Schedule, load, save
from vectorsweep._pipeline.progress import Progress, clock
from vectorsweep._pipeline.store import Store

_FIRST_PIECE, _PIECE_SECONDS = 2**11, 4.0
_log = logging.getLogger(__name__)


def _circumstances(batch: Batch, experiment: Experiment, options: tuple) -> str:
    """A checksum of all that a result depends on, other than the parameters."""
    forcing = vars(experiment.forcing).values() if experiment.forcing else ()
    parts = [
        experiment.model.checksum,
        code_digest(batch.compute.module, Store.__module__),
        *(hashlib.sha256(np.asarray(part).tobytes()).hexdigest() for part in forcing),
        (experiment.days, experiment.freeze_day, experiment.tolerance, options),
    ]
    return digest(parts)[:24]


class Cached:
    """A batch, in one job."""

    def __init__(
        self,
        layout: Layout,
        batch: Batch,
        settings: Batched,
        experiment: Experiment,
        place: str = "",
    ) -> None:
        self.layout, self.batch, self.experiment = layout, batch, experiment
        self.options, self.simulated, self._piece = batch.options(settings), 0, _FIRST_PIECE
        self._most = stretch(experiment.model)
        name = f"{batch.name}-{_circumstances(batch, experiment, self.options)}"
        name += f"-{digest(place)[:12]}" * bool(place)  # so that no place looks through the others
        self.store, asked = Store(layout.cache / name), settings.points
        self.points: Grid | HeldPoints | StoredPoints = (
            StoredPoints(layout.root / asked.file, asked.columns)
            if asked.file
            else Grid({name: asked.axes[name] for name in asked.columns})
        )

    def stretches(self, start: int, stop: int, label: str) -> Iterator[tuple[Table, Table]]:
        """The points and their results, a stretch at a time."""
        base, progress = self.experiment.base, Progress(f"{self.layout.root.name}, {label}")
        for first in range(start, stop, self._most):
            points = self.points.rows(first, min(first + self._most, stop))
            rows = count_rows(points)
            results, todo = self.store.find(base | points)
            while len(todo):
                now, todo, began = todo[: self._piece], todo[self._piece :], time.monotonic()
                fresh = self.batch.compute(self.experiment, take(points, now), *self.options)
                self.store.add(base | take(points, now), fresh)
                for name, column in fresh.items():
                    results.setdefault(name, np.empty(rows))[now] = column
                self.simulated += len(now)
                # Pieces last a few seconds each: little is lost when a job is killed.
                speed = len(now) / (time.monotonic() - began)
                self._piece = int(np.clip(speed * _PIECE_SECONDS, 64, self._most))
                progress((first + rows - len(todo) - start) / (stop - start))
            progress((first + rows - start) / (stop - start))
            yield points, results

    def sign(self, name: str, shard: object, shards: object, began: float | None = None) -> None:
        receipt = Receipt(
            invocation=invocation(self.layout),
            batch=self.batch.name,
            simulated=self.simulated,
            began=began,
        )
        save(self.layout.receipt(name, shard, shards), receipt)

    def shard(self, number: int, count: int) -> None:
        """Fill the cache with one share of the points."""
        began, name, size = time.time(), self.batch.name, self.points.size
        start, stop = (size * n // count for n in (number - 1, number))
        for _ in self.stretches(start, stop, f"{name} shard {number} of {count}"):
            pass
        self.sign(name, number, count, began)
        starts = [receipt.began for receipt in receipts(self.layout, name) if receipt.began]
        left = sum(not self.layout.receipt(name, n + 1, count).exists() for n in range(count))
        if left and (spent := time.time() - min(starts, default=began)) > 5:
            done = f"{self.layout.root.name}, {name}: {count - left} of {count} shards done"
            _log.info("%s, about %s left", done, clock(spent / len(starts) * left))


def invocation(layout: Layout) -> str:
    schedule = load(layout.schedule, Schedule)
    return schedule.invocation if schedule else ""


def receipts(layout: Layout, batch: str) -> list[Receipt]:
    """Those of the present call of Snakemake."""
    found = [load(path, Receipt) for path in layout.receipt("", "", "").parent.glob("*.json")]
    wanted = invocation(layout), batch
    return [
        receipt for receipt in found if receipt and (receipt.invocation, receipt.batch) == wanted
    ]
