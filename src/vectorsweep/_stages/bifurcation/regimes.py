"""Folds and Hopf points along one parameter, for many values of the others at once."""

import numpy as np

from vectorsweep._analysis.experiment import Experiment, Table, concatenate
from vectorsweep._analysis.several import all_endemic
from vectorsweep._analysis.thresholds import Span
from vectorsweep._models.calculus import Array, Values, count_rows, take

_GRID, _HALVINGS, _MOST_IN_A_CELL = 25, 14, 3


def _regime(experiment: Experiment, points: Values) -> Array:
    """How many endemic equilibria there are, and how many unstable directions they have."""
    found, rows = all_endemic(experiment, points), count_rows(points)
    counts = (np.bincount(found["row"], x, rows) for x in (None, found["unstable"]))
    return np.column_stack(list(counts))


def boundaries(experiment: Experiment, points: Values, name: str, span: Span) -> Table:
    """The `row` of the points, `type` and `value` of each, by bisection between regimes."""
    rows, grid = count_rows(points), np.linspace(*span, _GRID)
    every = take(points, np.repeat(np.arange(rows), _GRID)) | {name: np.tile(grid, rows)}
    regimes = _regime(experiment, every).reshape(rows, _GRID, 2)
    change = np.abs(np.diff(regimes, axis=1))
    row, cell = np.nonzero(change.max(axis=2) > 1)  # a change of one is the threshold itself
    low, end, left, last = grid[cell], grid[cell + 1], regimes[row, cell], regimes[row, cell + 1]
    found = [{"row": row[:0], "type": np.empty(0, str), "value": low[:0]}]
    for _ in range(_MOST_IN_A_CELL):
        if not len(row):
            break
        high, right = end, last
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            there = _regime(experiment, take(points, row) | {name: middle})
            same = (there == left).all(axis=1)
            low, high = np.where(same, middle, low), np.where(same, high, middle)
            right = np.where(same[:, None], right, there)
        number, unstable = np.abs(right - left).T
        # Next to a fold, Newton's method may find just one of the two equilibria.
        fold = (number == 2) | ((number == 1) & (np.abs(last - left)[:, 0] == 2))
        kind = np.select([fold, (number == 0) & (unstable == 2)], ["fold", "hopf"], "")
        found.append(take({"row": row, "type": kind, "value": (low + high) / 2}, kind != ""))
        more = np.abs(last - right).max(axis=1) > 1
        row, low, end, left, last = (x[more] for x in (row, high, end, right, last))
    table = concatenate(found)
    return take(table, np.lexsort([table["value"], table["row"]]))
