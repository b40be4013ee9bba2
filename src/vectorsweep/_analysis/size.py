"""What the size of a model allows: how many points are held at once, and whether it is taken."""

from collections.abc import Callable

import numpy as np

from vectorsweep._analysis.experiment import Table
from vectorsweep._errors import InputError
from vectorsweep._models.calculus import Values, count_rows, take
from vectorsweep._models.view import ModelView

MOST_COMPARTMENTS = 1000
MODES = 8
"""The states that stand for one delay in a linearised model."""
_MOST_ENTRIES = 2**21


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


def in_chunks(model: ModelView, points: Values, compute: Callable[[Values], Table]) -> Table:
    """Compute so few points at a time that a matrix for each takes 16 MB in all."""
    rows, at_once = count_rows(points), max(1, _MOST_ENTRIES // order(model) ** 2)
    if rows <= at_once:
        return compute(points)
    table: Table = {}
    for first in range(0, rows, at_once):
        chunk = slice(first, first + at_once)
        for name, column in compute(take(points, chunk)).items():
            if name not in table:
                table[name] = np.empty(rows)
            table[name][chunk] = column
    return table
