"""A diagram as the rows of branches.parquet and bifurcations.parquet, and its bistable ranges."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from vectorsweep._analysis.continuation.branch import Branch
from vectorsweep._analysis.continuation.diagram import Diagram
from vectorsweep._analysis.experiment import Table, concatenate
from vectorsweep._analysis.thresholds import Span
from vectorsweep._models.calculus import take
from vectorsweep._models.view import ModelView

_STATISTICS = ("min", "mean", "max")


def column(model: ModelView, name: str) -> str:
    """The parameter's name, unless one of the tables' own columns has it."""
    taken = {"kind", "type", "period", *(f"{count}_per_year" for count in model.counts)}
    taken |= {f"{statistic}_{part}" for statistic in _STATISTICS for part in model.compartments}
    return f"{name}_parameter" if name in taken else name


def _rows(diagram: Diagram, branch: Branch) -> Table:
    model, size = diagram.line.experiment.model, len(branch.points)
    table = {"kind": np.full(size, branch.kind), "branch": np.zeros(size, np.int64)}
    table |= {column(model, diagram.line.name): branch.values, "stable": branch.stable}
    table["period"] = branch.period
    for n, part in enumerate(model.compartments):
        table |= {f"{word}_{part}": branch.ranges[:, k, n] for k, word in enumerate(_STATISTICS)}
    return table | {
        f"{name}_per_year": branch.per_year[:, n] for n, name in enumerate(model.counts)
    }


def _empty(diagram: Diagram) -> Table:
    model = diagram.line.experiment.model
    names = [f"{word}_{part}" for part in model.compartments for word in _STATISTICS]
    names = ["period", *names, *(f"{count}_per_year" for count in model.counts)]
    table = {
        "kind": np.empty(0, str),
        "branch": np.empty(0, np.int64),
        column(model, diagram.line.name): np.empty(0),
    }
    return table | {"stable": np.empty(0, bool)} | dict.fromkeys(names, np.empty(0))


def inside(diagram: Diagram, branch: Branch) -> np.ndarray:
    low, high = diagram.line.span
    return (
        (branch.values >= low)
        & (branch.values <= high)
        & np.isfinite(branch.ranges).all(axis=(1, 2))
    )


def branches(diagram: Diagram) -> Table:
    """A branch that leaves the range and comes back has a number for each part."""
    pieces = [_empty(diagram)]
    for branch in sorted(diagram.branches, key=lambda branch: branch.kind):
        rows, at = _rows(diagram, branch), np.flatnonzero(inside(diagram, branch))
        for part in np.split(at, np.flatnonzero(np.diff(at) > 1) + 1):
            if len(part) > 1:
                part = part if branch.values[part[0]] <= branch.values[part[-1]] else part[::-1]
                pieces.append(take(rows, part) | {"branch": np.full(len(part), len(pieces) - 1)})
    return concatenate(pieces)


def bifurcations(diagram: Diagram) -> Table:
    """Each once, though it lies on two branches. At a Hopf point, the period is its cycle's."""
    line, model = diagram.line, diagram.line.experiment.model
    name, means = column(model, line.name), [f"mean_{part}" for part in model.compartments]
    found = [_empty(diagram) | {"type": np.empty(0, str)}]
    for branch in sorted(
        diagram.branches,
        key=lambda branch: (branch.kind, int(branch.problem.coordinates.logs.sum())),
    ):
        rows, drawn = _rows(diagram, branch), inside(diagram, branch)
        for n, point in enumerate(branch.points):
            row, value = take(rows, [n]) | {"type": np.array([point.special])}, branch.values[n]
            at_bound = min(abs(value - end) for end in line.valid) < 1e-6 * line.length
            if point.special in ("", "origin") or not drawn[n] or at_bound:
                continue
            if point.special == "hopf":
                spectrum = branch.problem.spectrum(point)
                pair = spectrum[
                    np.where(spectrum.imag > 1e-9, np.abs(spectrum.real), np.inf).argmin()
                ]
                row["period"] = np.array([2 * np.pi / pair.imag])
            size = max(abs(row[x][0]) for x in means) + 1e-300
            if not any(
                (old["kind"], old["type"]) == (row["kind"], row["type"])
                and abs(old[name][0] - value) < 1e-4 * line.length
                and all(abs(old[x][0] - row[x][0]) < 1e-3 * size for x in means)
                for old in found[1:]
            ):
                found.append(row)
    table = concatenate(found)
    table = {key: table[key] for key in ("kind", "type", name, "period", *means)}
    return take(table, np.lexsort([table[name], table["kind"]]))


def _stretches(branch: Branch) -> Iterator[Span]:
    """Those on which it is stable."""
    for a, b in pairwise(range(len(branch.points))):
        if branch.stable[a] or branch.stable[b]:
            low, high = sorted(branch.values[[a, b]])
            yield float(low), float(high)


def bistable(diagram: Diagram, kind: str | None, *, with_health: bool = False) -> list[Span]:
    """Where two branches are stable at once, drawn or not; or the disease and its absence are."""
    chosen = [branch for branch in diagram.branches if kind in (None, branch.kind)]
    parts = [(*ends, branch.endemic) for branch in chosen for ends in _stretches(branch)]
    low, high, endemic = np.array(parts).reshape(-1, 3).T
    found: list[Span] = []
    for a, b in pairwise(np.unique([low, high])):
        over = (low <= a) & (b <= high)
        if len(set(endemic[over])) > 1 if with_health else over.sum() > 1:
            found.append((found.pop()[0] if found and found[-1][1] == a else float(a), float(b)))
    return [(a, b) for a, b in found if b - a > 1e-4 * diagram.line.length]
