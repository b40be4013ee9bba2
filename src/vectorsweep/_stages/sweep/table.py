"""A user's table of points: checked, and stored as doubles that shards can read their part of."""

from collections.abc import Iterator

import pandas as pd

from vectorsweep._contract.checks import unusable
from vectorsweep._contract.job import Job
from vectorsweep._contract.planning import Planning
from vectorsweep._contract.records import Facts
from vectorsweep._errors import InputError
from vectorsweep._inputs.points import read_points
from vectorsweep._models.view import ModelView
from vectorsweep._stages.sweep import ROWS, Extent, Keys, TableSettings


def _chunks(table: TableSettings, model: ModelView) -> Iterator[pd.DataFrame]:
    units = {name: declared.unit for name, declared in model.parameters.items()}
    for chunk in read_points(table.source, units, table.start):
        yield chunk[list(model.in_order(dict.fromkeys(chunk)))]


def survey(planning: Planning[Keys]) -> Extent:
    study, model, rows = planning.study, planning.model, 0
    assert study.points
    ranges: dict[str, tuple[float, float]] = {}
    for chunk in _chunks(TableSettings(source=study.points, start=study.start), model):
        rows += len(chunk)
        for name, column in chunk.items():
            if problem := unusable(study, model, name):
                raise InputError(f"{study.points.path}, column {name!r}: {problem}")
            declared = model.parameters[name]
            if len(bad := column[~declared.allows(column.to_numpy())]):
                raise InputError(
                    f"{study.points.path}, line {bad.index[0]}, column {name!r}: "
                    f"{bad.iloc[0]:g} is out of range. Allowed: {declared.allowed}."
                )
            seen = [column.min(), column.max(), *ranges.get(name, ())]
            ranges[name] = float(min(seen)), float(max(seen))
    return Extent(size=rows, ranges=ranges)


def convert(job: Job[TableSettings]) -> Facts:
    with job.writing(ROWS) as scratch, scratch.open("wb") as stream:
        for chunk in _chunks(job.settings, job.model):
            stream.write(chunk.to_numpy("<f8").tobytes())
    return Facts()
