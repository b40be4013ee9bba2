"""Sparse Gaussian elimination, worked out once as a list of operations on rows of vectors.

The pivots are the diagonal, in the order of Markowitz (1957). A step for which that is unsound
shows a large error and is shortened, which strengthens the diagonal.
"""

from dataclasses import dataclass

import numpy as np

INVERT, SCALE, SUBTRACT = range(3)
"""a = 1/a; a = a × b; a = a − b × c."""
Operation = tuple[int, int, int, int]


@dataclass(frozen=True)
class Elimination:
    """The right-hand side is in the first rows, one for each state, and the matrix follows."""

    places: dict[tuple[int, int], int]
    factor: list[Operation]
    solve: list[Operation]

    def table(self) -> np.ndarray:
        return np.array([*self.factor, *self.solve], np.int64)


def eliminate(pattern: list[set[int]]) -> Elimination:
    """`pattern` has the columns that may be nonzero in each row."""
    size = len(pattern)
    rows = [set(row) - {n} for n, row in enumerate(pattern)]
    columns = [{i for i in range(size) if j in rows[i]} for j in range(size)]
    places: dict[tuple[int, int], int] = {}

    def at(i: int, j: int) -> int:
        return places.setdefault((i, j), size + len(places))

    factor: list[Operation] = []
    forward: list[Operation] = []
    backward: list[list[Operation]] = []
    left = set(range(size))
    while left:
        k = min(left, key=lambda n: (len(rows[n]) * len(columns[n]), n))
        left.remove(k)
        across = sorted(rows[k])
        factor.append((INVERT, at(k, k), 0, 0))
        for i in sorted(columns[k]):
            factor.append((SCALE, at(i, k), at(k, k), 0))
            factor += [(SUBTRACT, at(i, j), at(i, k), at(k, j)) for j in across]
            forward.append((SUBTRACT, i, at(i, k), k))
            rows[i] = (rows[i] | rows[k]) - {i, k}
        for j in across:
            columns[j] = (columns[j] | columns[k]) - {j, k}
        backward.append([*((SUBTRACT, k, at(k, j), j) for j in across), (SCALE, k, at(k, k), 0)])
    return Elimination(places, factor, forward + [x for row in backward[::-1] for x in row])
