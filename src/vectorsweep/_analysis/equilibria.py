"""Both equilibria of each point, with their stability and the reproduction numbers."""

import numpy as np

from vectorsweep._analysis import stability
from vectorsweep._analysis.endemic import endemic, expected
from vectorsweep._analysis.experiment import Experiment, Table
from vectorsweep._analysis.frozen import frozen
from vectorsweep._analysis.reproduction import disease_free, generations, r0_normalised
from vectorsweep._models.calculus import Values, count_rows, evaluate, stack, take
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
    model, rows, sensible = experiment.model, count_rows(points), experiment.sensible(points)
    clear = disease_free(experiment, points)
    radius, sojourn = generations(experiment, clear, rows)
    growth, leading, neutral = stability.at_disease_free(experiment, clear, rows)
    table = {"r0_normalised": r0_normalised(experiment, points)} if model.normalised else {}
    table |= {"r0_frozen": radius, "growth_rate": growth}
    if branches:
        parts, names = frozen(model), [*model.compartments, LEADING]
        sizes = list(parts.occupancy.values())
        found = np.full((len(BRANCHES), rows, len(names)), np.nan)
        found[0] = stack([*evaluate(sizes, clear, experiment.forcing), leading], rows)
        wanted = expected(experiment, clear, radius) & sensible
        if len(at := np.flatnonzero(wanted)):
            x = endemic(experiment, take(clear, at), radius[at], sojourn[at])
            state = take(clear, at) | {s.value: x[:, n] for n, s in enumerate(parts.states)}
            leading = stability.at_endemic(experiment, state, neutral[at])
            found[1, at] = stack([*evaluate(sizes, state, experiment.forcing), leading], len(at))
        for branch, matrix in zip(BRANCHES, found, strict=True):
            table |= {f"{branch}:{name}": matrix[:, n] for n, name in enumerate(names)}
        table["endemic:missed"] = wanted & np.isnan(found[1]).any(axis=1)
    return {name: np.where(sensible, column, np.nan) for name, column in table.items()}


def by_branch(model: ModelView, points: Values, table: Table) -> Table:
    """A row for each equilibrium that exists; `branch` is an index into BRANCHES."""
    both = {
        name: np.stack([table[f"{branch}:{name}"] for branch in BRANCHES], axis=1).ravel()
        for name in (*model.compartments, LEADING)
    }
    exists = np.flatnonzero(np.isfinite(sum(both.values())))
    long = {name: column[exists // 2] for name, column in points.items()}
    long |= {"branch": (exists % 2).astype(np.int8)}
    long |= {name: column[exists] for name, column in both.items()}
    return long | {"stable": long[LEADING] < 0}
