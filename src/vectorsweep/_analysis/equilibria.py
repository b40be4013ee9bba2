"""Both equilibria of each point, with their stability and the reproduction numbers."""

import numpy as np

from vectorsweep._analysis import stability
from vectorsweep._analysis.endemic import endemic, expected
from vectorsweep._analysis.experiment import Experiment, Table
from vectorsweep._analysis.frozen import frozen
from vectorsweep._analysis.reproduction import disease_free, generations, r0_normalised
from vectorsweep._analysis.size import in_chunks
from vectorsweep._models.calculus import Array, Values, count_rows, evaluate, stack, take
from vectorsweep._models.view import ModelView

BRANCHES = ("disease_free", "endemic")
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


def by_branch(model: ModelView, points: Values, table: Table) -> Table:
    """A row for each equilibrium that exists; `branch` is an index into BRANCHES."""
    names = (*model.compartments, LEADING)

    def both(name: str) -> Array:
        return np.stack([table[f"{branch}:{name}"] for branch in BRANCHES], axis=1).ravel()

    exists = np.flatnonzero(np.isfinite(sum(map(both, names))))
    long = {name: column[exists // 2] for name, column in points.items()}
    long |= {"branch": (exists % 2).astype(np.int8)}
    long |= {name: both(name)[exists] for name in names}
    return long | {"stable": long[LEADING] < 0}
