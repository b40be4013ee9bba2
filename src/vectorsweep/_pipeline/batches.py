"""Many points through the cache: the ones that it has are read, and the rest are computed."""

import hashlib
import logging
import math
import time
from collections.abc import Callable, Iterator

import numpy as np

from vectorsweep._analysis.experiment import Table
from vectorsweep._analysis.size import stretch
from vectorsweep._code import code_digest
from vectorsweep._contract.records import Work
from vectorsweep._contract.stage import Batch
from vectorsweep._files import digest
from vectorsweep._models.calculus import count_rows, take
from vectorsweep._pipeline.layout import Layout
from vectorsweep._pipeline.papers import Receipt, Schedule, load, save
from vectorsweep._pipeline.progress import Progress, clock
from vectorsweep._pipeline.store import Store

_FIRST_PIECE, _PIECE_SECONDS = 2**11, 4.0
_GATHERED, _MOST_GATHERERS = 2**20, 256
_log = logging.getLogger(__name__)


def _circumstances(batch: Batch, work: Work) -> str:
    """A checksum of all that a result depends on, other than the parameters."""
    experiment, _, options = work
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

    def __init__(self, layout: Layout, batch: Batch, works: list[Work], place: str = "") -> None:
        self.layout, self.batch, self.works, self.simulated = layout, batch, works, 0
        self._stores, self._piece = dict[str, Store](), _FIRST_PIECE
        self._suffix = f"-{digest(place)[:12]}" * bool(place)  # no place looks through the others

    @property
    def size(self) -> int:
        return sum(work.points.size for work in self.works)

    @property
    def used(self) -> list[str]:
        return sorted(file for store in self._stores.values() for file in store.used)

    def _store(self, work: Work) -> Store:
        name = f"{self.batch.name}-{_circumstances(self.batch, work)}{self._suffix}"
        return self._stores.setdefault(name, Store(self.layout.cache / name))

    def stretches(self, start: int, stop: int, label: str) -> Iterator[tuple[Table, Table]]:
        """The points and their results, a stretch at a time. None spans two works."""
        progress, before, done = Progress(f"{self.layout.root.name}, {label}"), 0, 0

        def advance(rows: int) -> None:
            nonlocal done
            progress((done := done + rows) / (stop - start))

        for work in self.works:
            most, last = stretch(work.experiment.model), min(stop - before, work.points.size)
            for first in range(max(0, start - before), last, most):
                points = work.points.rows(first, min(first + most, last))
                yield points, self._results(work, points, advance)
            before += work.points.size

    def _results(self, work: Work, points: Table, advance: Callable[[int], None]) -> Table:
        store, base, rows = self._store(work), work.experiment.base, count_rows(points)
        results, todo = store.find(base | points)
        advance(rows - len(todo))
        while len(todo):
            now, todo, began = todo[: self._piece], todo[self._piece :], time.monotonic()
            fresh = self.batch.compute(work.experiment, take(points, now), *work.options)
            store.add(base | take(points, now), fresh)
            for name, column in fresh.items():
                results.setdefault(name, np.empty(rows))[now] = column
            self.simulated += len(now)
            # Pieces last a few seconds each: little is lost when a job is killed.
            self._piece = max(64, int(len(now) / (time.monotonic() - began) * _PIECE_SECONDS))
            advance(len(now))
        return results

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
        began, name, size = time.time(), self.batch.name, self.size
        start, stop = (size * n // count for n in (number - 1, number))
        for _ in self.stretches(start, stop, f"{name} shard {number} of {count}"):
            pass
        self.sign(name, number, count, began)
        starts = [receipt.began for receipt in receipts(self.layout, name) if receipt.began]
        left = sum(not self.layout.receipt(name, n + 1, count).exists() for n in range(count))
        if left and (spent := time.time() - min(starts, default=began)) > 5:
            done = f"{self.layout.root.name}, {name}: {count - left} of {count} shards done"
            _log.info("%s, about %s left", done, clock(spent / len(starts) * left))


def piece_length(points: int) -> int:
    """The points that one job gathers. It depends on nothing else, so neither does a table."""
    return _GATHERED * math.ceil(points / _GATHERED / _MOST_GATHERERS)


def count_pieces(points: int) -> int:
    """None where one job gathers them all."""
    return math.ceil(points / piece_length(points)) if points > _GATHERED else 0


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
