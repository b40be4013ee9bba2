"""Formulas in the states alone. All else in them is a slot, whose values are tabulated."""

from collections.abc import Iterable, Sequence

from vectorsweep._engine.algebra import STATEFUL, TIMED, pace, regroup
from vectorsweep._models.expr import COMPARISONS, Expr, walk, wrap


class Slots:
    def __init__(self) -> None:
        self.symbols: dict[Expr, Expr] = {}
        """By the formula that each stands for."""

    def _slot(self, node: Expr) -> Expr:
        if node.op == "number":
            return node
        if node.op in COMPARISONS:
            return self._slot(wrap(node)) > 0.5
        return self.symbols.setdefault(node, Expr("parameter", value=f"_slot {len(self.symbols)}"))

    def fill(self, formulas: Iterable[Expr]) -> list[Expr]:
        roots, new = regroup(list(formulas)), dict[Expr, Expr]()
        for node in walk(roots):
            if pace(node) == STATEFUL:
                args = (new[x] if x in new else self._slot(x) for x in node.args)
                new[node] = Expr(node.op, *args, value=node.value)
        return [new[x] if x in new else self._slot(x) for x in roots]

    @property
    def timed(self) -> tuple[Expr, ...]:
        return tuple(x for x in self.symbols if pace(x) == TIMED)

    @property
    def constant(self) -> tuple[Expr, ...]:
        return tuple(x for x in self.symbols if pace(x) != TIMED)

    def named(self, formulas: Sequence[Expr]) -> list[Expr]:
        return [self.symbols[x] for x in formulas]
