"""Gathering equilibria and thresholds, and the tables behind the diagrams."""

import numpy as np

from vectorsweep._analysis import floquet, thresholds
from vectorsweep._analysis.equilibria import BRANCHES, by_branch
from vectorsweep._analysis.experiment import Table
from vectorsweep._analysis.keys import keys
from vectorsweep._analysis.points import STRETCH, StoredPoints
from vectorsweep._contract.job import Job
from vectorsweep._contract.records import Batched, Facts, Words
from vectorsweep._stages.bifurcation import DISTINCT, Curves, CurveSettings, Projection, Thresholds
from vectorsweep._stages.bifurcation.diagram import Diagram, shown_compartments


def equilibria(job: Job[Batched]) -> Facts:
    missed = []

    def shape(points: Table, results: Table) -> Table:
        missed.append(np.count_nonzero(results["endemic:missed"] > 0))
        table = by_branch(job.model, points, results)
        return table | {"branch": Words(table["branch"], BRANCHES)}

    job.write("equilibria", (shape(*stretch) for stretch in job.gather()))
    warning = (
        f"At {sum(missed):,} points r0_frozen is above 1, but no endemic equilibrium was found; "
        "equilibria.parquet has only the disease-free row for those."
    )
    return Facts(warnings=[warning] if sum(missed) else [])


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


def tabulate(job: Job[CurveSettings]) -> Curves:
    experiment, asked, name = job.experiment, job.settings.search, job.settings.search.parameter
    swept, seasonal = job.model.in_order(job.settings.swept), floquet.is_seasonal(job.model)
    search = thresholds.search_span(experiment, name, asked.span)
    found = {k: x[0] for k, x in thresholds.thresholds(experiment, {}, name, search).items()}
    if asked.span:
        span = asked.span
    elif name in swept:
        span = swept[name][0], swept[name][-1]
    else:
        span = thresholds.span_around(experiment, name, list(found.values()))
    others = {other: np.array(values) for other, values in swept.items() if other != name}
    diagram = Diagram(experiment, name, span, search, others)
    job.write("curves/bifurcation", branches := diagram.branches())
    job.write("curves/reproduction", diagram.reproduction())
    job.write("curves/explorer", diagram.explorer())
    if others:
        job.write("curves/shifts", diagram.shifts())
    if len(others) > 1:
        job.write("curves/threshold_maps", diagram.maps())
    if seasonal and "endemic" in branches["branch"]:
        job.write("curves/year", diagram.year())
    return Curves(
        parameter=name,
        span=span,
        thresholds=found,
        compartments=job.settings.compartments or shown_compartments(job.model),
        without_endemic=diagram.without_endemic(branches),
        freeze_day=experiment.freeze_day,
        seasonal=seasonal,
        own={key: experiment.base[key] for key in (name, *others)},
    )
