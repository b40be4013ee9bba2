"""Stacks of matrices, in which one bad member must not spoil the rest."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vectorsweep._engine import linear
from vectorsweep._inputs.forcing import Forcing
from vectorsweep._models.calculus import Array, Values, evaluate, sparse_jacobian
from vectorsweep._models.expr import Expr, walk

_SMALL = 12


@dataclass(frozen=True)
class Matrix:
    """A matrix of formulas: those that are not zero, by (row, column)."""

    shape: tuple[int, int]
    entries: Mapping[tuple[int, int], Expr]

    @property
    def constant(self) -> bool:
        return not any(s.op == "state" for entry in self.entries.values() for s in entry.symbols)

    def beside(self, column: Iterable[Expr]) -> "Matrix":
        height, width = self.shape
        last = {(row, width): formula for row, formula in enumerate(column)}
        return Matrix((height, width + 1), {**self.entries, **last})

    def at(self, values: Values, forcing: Forcing | None, rows: int) -> Array:
        """Its numbers, as [point, row, column]."""
        found = np.zeros((rows, *self.shape))
        if self.shape[0] <= _SMALL:  # each entry's numbers side by side, as the solver wants them
            found = found.reshape(*self.shape, rows).transpose(2, 0, 1)
        numbers = evaluate(tuple(self.entries.values()), values, forcing)
        for (row, column), number in zip(self.entries, numbers, strict=True):
            found[:, row, column] = number
        return found

    @cached_property
    def _parted(self) -> tuple[dict[str, Expr], "Matrix"]:
        held, new = dict[str, Expr](), dict[Expr, Expr]()

        def replaced(node: Expr) -> Expr:
            if node.args and node not in new:
                held[name := f"_held {len(held)}"] = node
                new[node] = Expr("parameter", value=name)
            return new.get(node, node)

        for node in walk(self.entries.values()):
            if node.args and node.names("state"):
                new[node] = Expr(node.op, *map(replaced, node.args), value=node.value)
        return held, Matrix(self.shape, {at: replaced(x) for at, x in self.entries.items()})

    def holding(self, values: Values, forcing: Forcing | None) -> tuple["Matrix", Values]:
        """For many states in turn: the same matrix, with all that holds no state worked out."""
        held, rest = self._parted
        numbers = evaluate(tuple(held.values()), values, forcing)
        return rest, {**values, **dict(zip(held, numbers, strict=True))}

    @cached_property
    def _blocks(self) -> list[np.ndarray]:
        """The sets of rows that all reach each other. Each has eigenvalues of its own."""
        reach = np.eye(self.shape[0], dtype=bool)
        for entry in self.entries:
            reach[entry] = True
        for via in range(len(reach)):
            reach |= reach[:, [via]] & reach[via]
        return [np.flatnonzero(row) for row in np.unique(reach & reach.T, axis=0)]

    def eigenvalues(self, values: Values, forcing: Forcing | None, rows: int) -> np.ndarray:
        found = self.at(values, forcing, rows)
        if self.shape[0] > _SMALL or not self.shape[0]:
            return eigenvalues(found)
        each = np.hstack([eigenvalues(found[:, at[:, None], at]) for at in self._blocks])
        each[~np.isfinite(found).all(axis=(1, 2))] = np.nan
        return each


def jacobian(formulas: Iterable[Expr], states: Iterable[Expr]) -> Matrix:
    rows, columns = tuple(formulas), tuple(states)
    return Matrix((len(rows), len(columns)), sparse_jacobian(rows, columns))


def diagonals(matrices: Array) -> Array:
    """Of square matrices, as a view that can be written to."""
    return np.asarray(np.einsum("kii->ki", matrices))


def solve(matrices: Array, right: Array) -> Array:
    """A⁻¹B for each pair; NaN where A is singular."""
    if right.size and matrices.shape[1] <= _SMALL:
        return linear.solve(matrices, right)
    try:
        return np.asarray(np.linalg.solve(matrices, right), float)
    except np.linalg.LinAlgError:
        with np.errstate(all="ignore"):
            regular = np.abs(np.linalg.slogdet(matrices).sign) == 1
        solved = np.full(right.shape, np.nan)
        solved[regular] = np.linalg.solve(matrices[regular], right[regular])
        return solved


def eigenvalues(matrices: Array) -> np.ndarray:
    """NaN for a matrix that is not finite. Sizes 1 and 2 are solved in closed form."""
    if matrices.shape[1] == 1:
        return matrices[:, 0].astype(complex)
    if matrices.shape[1] == 2:
        (a, b), (c, d) = matrices.transpose(1, 2, 0)
        with np.errstate(all="ignore"):
            mean, root = (a + d) / 2, np.sqrt(((a - d) / 2) ** 2 + b * c + 0j)
            larger = mean + np.where(mean >= 0, root, -root)
            return np.stack([larger, np.where(larger == 0, 0, (a * d - b * c) / larger)], axis=1)
    finite = np.isfinite(matrices).all(axis=(1, 2))
    found = np.full(matrices.shape[:2], np.nan, complex)
    found[finite] = np.linalg.eigvals(matrices[finite])
    return found
