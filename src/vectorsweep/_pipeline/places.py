"""A step for many places: in shards, through the cache, and gathered into tables by place."""

import logging
import re
from collections.abc import Iterator
from contextlib import closing, suppress
from typing import Any

import numpy as np
import pyarrow as pa

from vectorsweep._analysis.experiment import Table
from vectorsweep._contract.records import Credit, Facts, Fault
from vectorsweep._errors import InputError
from vectorsweep._files import digest
from vectorsweep._inputs.places.site import Site
from vectorsweep._inputs.tables.reading import Reading
from vectorsweep._inputs.tables.shelf import reading_once
from vectorsweep._pipeline.batches import invocation
from vectorsweep._pipeline.job import Running
from vectorsweep._pipeline.layout import SNAPSHOTS, kept_as
from vectorsweep._pipeline.papers import Notes, Receipt, Stay, save
from vectorsweep._pipeline.progress import Progress
from vectorsweep._pipeline.tables import labels
from vectorsweep._pipeline.visit import DAMAGED, Visit, arrow, kept_notes, member

_COPY = re.compile(rf"{re.escape(SNAPSHOTS)}/[0-9a-f]{{64}}/")
_VARYING = re.compile(r"[-\d][-\d.,e]*|\(.*?\)|(?<=with care):.*")
_ROWS, _MOST_WARNINGS = 2**16, 12
_log = logging.getLogger(__name__)


def _bare(part: Any, *, checksums: bool) -> Any:
    """Settings without the list of places, and perhaps without the files' checksums."""
    if isinstance(part, dict):
        listing = isinstance(part.get("places"), dict) and "warming" in part["places"]
        kept = {k: x for k, x in part.items() if not (listing and k == "places")}
        return {key: _bare(item, checksums=checksums) for key, item in kept.items()}
    if isinstance(part, list):
        return [_bare(item, checksums=checksums) for item in part]
    return _COPY.sub("", part) if isinstance(part, str) and not checksums else part


class _Tour:
    def __init__(self, job: Running) -> None:
        self.job, self.step, self.simulated = job, job.step, 0
        ticket = job.ticket.model_dump(mode="json", include={"conditions", "model", "code"})
        self._common = digest([ticket, _bare(job.ticket.settings, checksums=not job.step.taken)])
        self._spared = {step.name for step in job.step.spares}

    def stays(self, sites: list[Site], label: str) -> Iterator[tuple[Stay, Notes | None]]:
        progress = Progress(f"{self.job.layout.root.name}, {label}")
        with reading_once():
            for n, site in enumerate(sites):
                yield self._stay(site)
                progress((n + 1) / len(sites))

    def _stay(self, site: Site) -> tuple[Stay, Notes | None]:
        job, name = self.job, self.step.name
        before = {
            other: Stay(content=x.digest) if x.places is None else x.places[site.code]
            for other, x in job.earlier.items()
        }
        for stay in before.values():
            if stay.fault and stay.fault.step not in self._spared:
                return Stay(fault=stay.fault), None
        try:
            if site.fault:
                raise InputError(site.fault)
            with closing(Visit(job, site)) as visit:
                taken = self.step.taken(visit) if self.step.taken else ""
                contents = {other: stay.content for other, stay in before.items()}
                key = digest([self._common, site.place.model_dump(), site.listing, contents, taken])
                notes = self._kept(key) or self._computed(visit, key)
        except InputError as error:
            reason = re.sub(
                rf"{re.escape(str(job.layout.root.resolve()))}/{_COPY.pattern}", "", str(error)
            )
            _log.debug("%s: %s", site, reason)
            return Stay(fault=Fault(step=name, reason=reason)), None
        return Stay(key=key, content=notes.digest), notes

    def _kept(self, key: str) -> Notes | None:
        with suppress(*DAMAGED):
            return kept_notes(self.job.layout, self.step.name, key, verified=True)
        return None

    def _computed(self, visit: Visit, key: str) -> Notes:
        notes = visit.keep(key, self.step.job(visit))
        self.simulated += visit.batch.simulated if self.step.batch else 0
        return notes

    def sign(self, shard: object, shards: object) -> None:
        layout, name = self.job.layout, self.step.name
        batch = self.step.batch.name if self.step.batch else name
        receipt = Receipt(invocation=invocation(layout), batch=batch, simulated=self.simulated)
        save(layout.receipt(name, shard, shards), receipt)


def shard(job: Running, number: int, count: int) -> None:
    """Neighbours in the list are often alike in cost, so they go to different shards."""
    tour = _Tour(job)
    for _ in tour.stays(
        job.sites[number - 1 :: count], f"{job.step.name} shard {number} of {count}"
    ):
        pass
    tour.sign(number, count)


def _pieces(job: Running, file: str, keys: dict[str, str]) -> Iterator[Table]:
    def tables() -> Iterator[tuple[str, pa.Table]]:
        return (
            (code, arrow(member(job.layout, job.step.name, key, file)))
            for code, key in keys.items()
        )

    def joined(held: list[pa.Table]) -> Table:
        whole = pa.concat_tables(held)
        return {name: whole[name].combine_chunks() for name in whole.column_names}

    schemas = [(table.schema, len(table)) for _, table in tables()]
    full = [schema for schema, rows in schemas if rows] or [schema for schema, _ in schemas[:1]]
    schema = pa.unify_schemas(
        [pa.schema([("place", pa.string())]), *full], promote_options="permissive"
    )
    held, rows = [schema.empty_table()], 0
    for code, table in tables():
        if not len(table):
            continue
        if rows >= _ROWS:
            yield joined(held)
            held, rows = [], 0
        own = dict(zip(table.column_names, table.columns, strict=True))
        own["place"] = labels(np.zeros(len(table), np.int8), [code])
        columns = [
            own[x.name].cast(x.type) if x.name in own else pa.nulls(len(table), x.type)
            for x in schema
        ]
        held.append(pa.Table.from_arrays(columns, schema=schema))
        rows += len(table)
    yield joined(held)


def _summarised(said: list[tuple[Site, str]], everywhere: int, opening: str) -> list[str]:
    """One sentence for all the places whose own differ only in their numbers."""
    groups: dict[str, list[tuple[Site, str]]] = {}
    for site, text in said:
        groups.setdefault(_VARYING.sub("", text), []).append((site, text))
    found = []
    for group in sorted(groups.values(), key=len, reverse=True):
        (first, text), count = group[0], len({site for site, _ in group})
        if count == everywhere and len({text for _, text in group}) == 1 and not opening:
            found.append(text)
        else:
            where = f"{count:,} places, such as {first}" if count > 1 else str(first)
            found.append(f"{opening or 'In'} {where}: {text}")
    more = len(found) - _MOST_WARNINGS
    return found[:_MOST_WARNINGS] + [f"The atlas has {more} more kinds of warning."] * (more > 0)


def gather(job: Running) -> None:
    tour, name, sites = _Tour(job), job.step.name, job.sites
    stays, keys = dict[str, Stay](), dict[str, dict[str, str]]()
    credits, readings = dict[tuple[str, str], Credit](), list[Reading]()
    warnings, faults, cached, points = [], [], [], 0
    for site, (stay, notes) in zip(sites, tour.stays(sites, f"gathering {name}"), strict=True):
        stays[site.code] = stay
        if stay.fault and stay.fault.step == name:
            faults.append((site, stay.fault.reason))
        if notes:
            facts = Facts.model_validate(notes.facts)
            warnings += [(site, text) for text in facts.warnings]
            credits |= {(x.role, x.checksum): x for x in facts.credits}
            readings, points = readings or facts.readings, points + notes.points
            cached += [kept_as(name, stay.key), *notes.cached]
            for file in notes.files:
                keys.setdefault(file, {})[site.code] = stay.key
    if len(faults) == len(sites):
        raise InputError(f"no place got through {name}. For {faults[0][0]}: {faults[0][1]}")
    tour.sign("all", "gathered")
    tables = [file.removesuffix(".parquet") for file in keys if file.endswith(".parquet")]
    for table in dict.fromkeys([*job.step.tables, *tables]):
        job.write(table, _pieces(job, f"{table}.parquet", keys.get(f"{table}.parquet", {})))
    for file in job.step.files:  # each place's own is in the cache
        with job.writing(file) as scratch:
            scratch.touch()
    done = sum(not stay.fault for stay in stays.values())
    said = _summarised(faults, 0, f"No {name} for") + _summarised(warnings, done, "")
    job.finish(
        Facts(warnings=said, credits=list(credits.values()), readings=readings),
        points=points,
        cached=cached,
        places=stays,
        unfinished=bool(faults and job.step.downloads(job.settings)),
    )
