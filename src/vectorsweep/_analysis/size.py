"""What the size of a model allows: how many points are held at once, and whether it is taken."""

from collections.abc import Callable

import numpy as np

from vectorsweep._analysis.experiment import Table
from vectorsweep._analysis.points import STRETCH
from vectorsweep._errors import InputError
from vectorsweep._models.calculus import Values, count_rows, take
from vectorsweep._models.view import ModelView

MOST_COMPARTMENTS, MOST_COUPLINGS = 2000, 30_000
LARGE = 40
"""Beyond this order, diagrams have fewer points, and compiling costs more than running."""
MODES = 8
"""The states that stand for one delay in a linearised model."""
_MOST_STATES = 2**20
_MOST_ENTRIES, _MOST_ROWS = 2**21, 2**12
"""The matrices of a chunk take 16 MB at most. Those of a small model stay in the cache."""


def order(model: ModelView) -> int:
    """A bound on the side of the model's matrices."""
    return len(model.compartments) + MODES * len(model.delays)


def check_size(model: ModelView) -> None:
    if (size := len(model.compartments)) > MOST_COMPARTMENTS:
        raise InputError(
            f"The model {model.name} has {size:,} compartments, and the limit is "
            f"{MOST_COMPARTMENTS:,}. Merge patches, ages or stages that are alike, or make a model "
            "of each part that is not coupled to the rest."
        )
    if (couplings := sum(len(flow.rate.names("state")) for flow in model.flows)) > MOST_COUPLINGS:
        raise InputError(
            f"The model {model.name} has {couplings:,} couplings (for each flow, the compartments "
            f"that its rate depends on), and the limit is {MOST_COUPLINGS:,}. Leave out the "
            "weakest links between patches, or merge patches that are alike."
        )


def stretch(model: ModelView) -> int:
    """The points to hold at once, when each has a few numbers for each compartment."""
    return min(STRETCH, _MOST_STATES // len(model.compartments))


def in_stretches(model: ModelView, points: Values, compute: Callable[[Values], Table]) -> Table:
    return _in_turn(stretch(model), points, compute)


def in_chunks(model: ModelView, points: Values, compute: Callable[[Values], Table]) -> Table:
    """For work that needs a matrix for each point."""
    return _in_turn(min(_MOST_ROWS, _MOST_ENTRIES // order(model) ** 2) or 1, points, compute)


def _in_turn(at_once: int, points: Values, compute: Callable[[Values], Table]) -> Table:
    if (rows := count_rows(points)) <= at_once:
        return compute(points)
    table: Table = {}
    for first in range(0, rows, at_once):
        some = slice(first, first + at_once)
        for name, column in compute(take(points, some)).items():
            if name not in table:
                table[name] = np.empty(rows, column.dtype)
            table[name][some] = column
    return table
