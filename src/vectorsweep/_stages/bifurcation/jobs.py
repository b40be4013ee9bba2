"""Gathering equilibria and thresholds, and the tables behind the diagrams."""

from dataclasses import replace

import numpy as np

from vectorsweep._analysis import floquet, thresholds
from vectorsweep._analysis.equilibria import BRANCHES, ROW, Search
from vectorsweep._analysis.experiment import Table
from vectorsweep._analysis.keys import keys
from vectorsweep._analysis.points import STRETCH, StoredPoints
from vectorsweep._contract.job import Job
from vectorsweep._contract.prose import counted
from vectorsweep._contract.records import Batched, Facts, Words
from vectorsweep._stages.bifurcation import BRANCHES as FOLLOWED
from vectorsweep._stages.bifurcation import (
    DISTINCT,
    CurveSettings,
    Projection,
    Searched,
    Thresholds,
)
from vectorsweep._stages.bifurcation.diagram import Diagram


def equilibria(job: Job[Batched]) -> Searched:
    missed, search = [], Search(job.experiment)

    def shape(points: Table, results: Table) -> Table:
        table = search.complete(points, results)
        wanted = np.flatnonzero(results["endemic:missed"] > 0)
        missed.append(len(np.setdiff1d(wanted, table.pop(ROW)[table["branch"] == 1])))
        return table | {"branch": Words(table["branch"], BRANCHES)}

    job.write("equilibria", (shape(*stretch) for stretch in job.gather()))
    found = Searched(missed=sum(missed), several=search.several, passed_over=search.passed_over)
    return join(job, [found])


def join(_: Job[Batched], pieces: list[Searched]) -> Searched:
    missed, several = sum(x.missed for x in pieces), any(x.several for x in pieces)
    passed_over = sum(x.passed_over for x in pieces)
    warnings = [
        f"At {counted(missed, 'point')} r0_frozen is above 1, but no endemic equilibrium was "
        "found; equilibria.parquet has only the disease-free row for those."
    ] * bool(missed)
    warnings += [
        f"Some points have several endemic equilibria, but {passed_over:,} others were not "
        "searched for more than one. Sweep those by themselves to be sure."
    ] * (several and passed_over > 0)
    return Searched(warnings=warnings, missed=missed, several=several, passed_over=passed_over)


def project(job: Job[Projection]) -> Facts:
    """The distinct rows of a table of points, without the threshold's column."""
    source = job.settings.table
    table = StoredPoints(job.path(str(source.file)), source.columns)
    starts = range(0, table.size, STRETCH)

    def stretch(start: int) -> Table:
        rows = table.rows(start, min(start + STRETCH, table.size))
        return {name: rows[name] for name in job.settings.columns}

    first = np.zeros(table.size, bool)
    words = np.concatenate([keys(stretch(start))[0] for start in starts])
    first[np.unique(words, return_index=True)[1]] = True
    with job.writing(DISTINCT) as scratch, scratch.open("wb") as stream:
        for start in starts:
            matrix = np.column_stack(list(stretch(start).values()))
            stream.write(matrix[first[start : start + STRETCH]].astype("<f8").tobytes())
    return Facts()


def gather_thresholds(job: Job[Batched]) -> Thresholds:
    extremes: dict[str, list[float]] = {}
    sizes = []
    repeated = () if floquet.is_seasonal(job.model) else ("_seasonal",)

    def shape(points: Table, results: Table) -> Table:
        for name, column in results.items():
            known = [*column[np.isfinite(column)], *extremes.get(name, ())]
            if not name.endswith(repeated):
                extremes[name] = [np.min(known), np.max(known)] if known else []
        sizes.append(len(column))
        return points | results

    job.write("thresholds", (shape(*stretch) for stretch in job.gather()))
    return Thresholds(points=sum(sizes), extremes=extremes)


def tabulate(job: Job[CurveSettings]) -> Facts:
    facts, name = job.facts(FOLLOWED), job.settings.search.parameter
    search = thresholds.search_span(job.experiment, name, job.settings.search.span)
    others = {
        k: np.array(x) for k, x in job.model.in_order(job.settings.swept).items() if k != name
    }
    diagram = Diagram(
        job.experiment, name, facts.span, search, others, bool(facts.bistable["frozen"])
    )
    if others:
        job.write("curves/two_parameters", pairs := diagram.two_parameters())
        diagram = replace(diagram, bistable=diagram.bistable or "fold" in pairs["type"])
        job.write("curves/shifts", diagram.shifts())
    job.write("curves/reproduction", diagram.reproduction())
    job.write("curves/explorer", diagram.explorer())
    if len(others) > 1:
        job.write("curves/threshold_maps", diagram.maps())
    if facts.seasonal and not facts.without_endemic:
        job.write("curves/year", diagram.year())
    return Facts()
