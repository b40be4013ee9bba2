"""The equilibria of each point, with their stability and the reproduction numbers."""

import numpy as np

from vectorsweep._analysis import stability
from vectorsweep._analysis.endemic import endemic, expected
from vectorsweep._analysis.experiment import Experiment, Table, concatenate
from vectorsweep._analysis.frozen import SCALE, frozen
from vectorsweep._analysis.reproduction import disease_free, generations, r0_normalised
from vectorsweep._analysis.several import all_endemic
from vectorsweep._analysis.size import LARGE, in_chunks, order
from vectorsweep._models.calculus import Array, Values, count_rows, evaluate, stack, take
from vectorsweep._models.view import ModelView

BRANCHES = ("disease_free", "endemic")
ROW, _FIRST_PROBES, _PROBES = "_row", 512, 48
LEADING = "leading_eigenvalue"


def summary_names(model: ModelView) -> list[str]:
    if frozen(model).obstacle():
        return []
    return [*(["r0_normalised"] if model.normalised else []), "r0_frozen", "growth_rate"]


def analyse(experiment: Experiment, points: Values, *, branches: bool = True) -> Table:
    """A row a point: the summaries and, if asked, `<branch>:<compartment or eigenvalue>`.

    `endemic:missed` is 1 where there should be an endemic equilibrium but none was found.
    """
    return in_chunks(experiment.model, points, lambda at: _analyse(experiment, at, branches))


def prevailing(experiment: Experiment, points: Values) -> Table:
    """The endemic equilibrium above the threshold, and the disease-free one below it.

    Stability is not found, which for a large model is most of the cost of `analyse`.
    """

    def compute(chunk: Values) -> Table:
        rows, sensible = count_rows(chunk), experiment.sensible(chunk)
        clear = disease_free(experiment, chunk)
        radius, sojourn = generations(experiment, clear, rows)
        found, above = stack(_sizes(experiment, clear), rows), radius > 1 + 1e-9
        found[above | ~sensible] = np.nan
        if len(at := np.flatnonzero(expected(experiment, clear, radius) & above & sensible)):
            state = _endemic(experiment, take(clear, at), radius[at], sojourn[at])
            found[at] = stack(_sizes(experiment, state), len(at))
        return dict(zip(experiment.model.compartments, found.T, strict=True))

    return in_chunks(experiment.model, points, compute)


def _analyse(experiment: Experiment, points: Values, branches: bool) -> Table:
    model, rows, sensible = experiment.model, count_rows(points), experiment.sensible(points)
    clear = disease_free(experiment, points)
    radius, sojourn = generations(experiment, clear, rows)
    growth = stability.growth_rate(experiment, clear, rows)
    table = {"r0_normalised": r0_normalised(experiment, points)} if model.normalised else {}
    table |= {"r0_frozen": radius, "growth_rate": growth}
    if branches:
        names = [*model.compartments, LEADING]
        leading, neutral = stability.at_disease_free(experiment, clear, growth)
        found = np.full((len(BRANCHES), rows, len(names)), np.nan)
        found[0] = stack([*_sizes(experiment, clear), leading], rows)
        wanted = expected(experiment, clear, radius) & sensible
        if len(at := np.flatnonzero(wanted)):
            state = _endemic(experiment, take(clear, at), radius[at], sojourn[at])
            leading = stability.at_endemic(experiment, state, neutral[at])
            found[1, at] = stack([*_sizes(experiment, state), leading], len(at))
        for branch, matrix in zip(BRANCHES, found, strict=True):
            table |= {f"{branch}:{name}": matrix[:, n] for n, name in enumerate(names)}
        table["endemic:missed"] = wanted & np.isnan(found[1]).any(axis=1)
    return {name: np.where(sensible, column, np.nan) for name, column in table.items()}


def _endemic(experiment: Experiment, clear: Values, radius: Array, sojourn: Array) -> Values:
    x = endemic(experiment, clear, radius, sojourn)
    return {**clear, **{s.value: x[:, n] for n, s in enumerate(frozen(experiment.model).states)}}


def _sizes(experiment: Experiment, state: Values) -> list[Array]:
    return evaluate(list(frozen(experiment.model).occupancy.values()), state, experiment.forcing)


def _by_branch(model: ModelView, points: Values, table: Table) -> Table:
    """A row for each equilibrium that exists; `branch` is an index into BRANCHES."""
    names = (*model.compartments, LEADING)

    def both(name: str) -> Array:
        return np.stack([table[f"{branch}:{name}"] for branch in BRANCHES], axis=1).ravel()

    exists = np.flatnonzero(np.isfinite(sum(map(both, names))))
    long = {ROW: exists // 2} | {name: column[exists // 2] for name, column in points.items()}
    long |= {"branch": (exists % 2).astype(np.int8)}
    long |= {name: both(name)[exists] for name in names}
    return long | {"stable": long[LEADING] < 0}


def compartments(experiment: Experiment, points: Values, found: Table) -> Table:
    """Of the equilibria that `all_endemic` found."""
    states = zip(frozen(experiment.model).states, found["states"].T, strict=True)
    values = {SCALE: 1.0, **experiment.values(take(points, found["row"]))}
    sizes = stack(_sizes(experiment, values | {s.value: x for s, x in states}), len(found["row"]))
    return dict(zip(experiment.model.compartments, sizes.T, strict=True))


class Search:
    """Adds to `analyse` any further endemic equilibria, a stretch of points at a time.

    The search is slow, so among many points a sample is tried first, until it finds any.
    """

    def __init__(self, experiment: Experiment) -> None:
        self.experiment, self.several, self.passed_over = experiment, False, 0
        self._probes = _FIRST_PROBES if order(experiment.model) <= LARGE else 2

    def complete(self, points: Values, analysed: Table) -> Table:
        """A row for each equilibrium, with its point's ROW; `branch` indexes BRANCHES."""
        table, rows = _by_branch(self.experiment.model, points, analysed), count_rows(points)
        some = np.arange(rows)
        if not self.several and rows > self._probes:
            some = np.unique((np.arange(self._probes) * 0.618034 % 1 * rows).astype(int))
        extra = self._further(points, analysed, some)
        self.several, self._probes = (
            self.several or bool(len(extra[ROW])),
            min(self._probes, _PROBES),
        )
        if not self.several:
            self.passed_over += rows - len(some)
        else:
            extra = extra if len(some) == rows else self._further(points, analysed, np.arange(rows))
            table = concatenate([table, extra])
            infected = sum(table[state.value] for state in self.experiment.model.infected)
            table = take(table, np.lexsort([infected, table["branch"], table[ROW]]))
        return table

    def _further(self, points: Values, analysed: Table, some: np.ndarray) -> Table:
        experiment = self.experiment
        found = all_endemic(experiment, take(points, some))
        found["row"] = row = some[found["row"]]
        sizes = compartments(experiment, points, found)
        known = [
            np.isclose(x, analysed[f"endemic:{name}"][row], 1e-5, 1e-7) for name, x in sizes.items()
        ]
        table = {ROW: row, **take(points, row), "branch": np.ones(len(row), np.int8), **sizes}
        table |= {LEADING: found["leading"], "stable": found["leading"] < 0}
        return take(table, ~np.all(known, axis=0))
