"""Regrouping formulas so that as little as possible is left for the innermost loop.

The result does not depend on which parameters are swept, so a run gives the same bits in any
sweep that contains it.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache, reduce

from vectorsweep._models.expr import ONE, TIME, Expr, total, walk

CONSTANT, TIMED, STATEFUL = range(3)
_ARITHMETIC = ("add", "neg", "mul", "div")


@cache
def pace(node: Expr) -> int:
    """How often a node changes: once a run, once a time, or at every stage of a step."""
    if any(symbol.op == "state" for symbol in node.symbols):
        return STATEFUL
    return TIMED if TIME in node.symbols else CONSTANT


def _factors(node: Expr) -> tuple[int, list[Expr]]:
    sign, factors, todo = 1, [], [(node, False)]
    while todo:
        node, invert = todo.pop()
        if node.op == "neg":
            sign = -sign
            todo.append((node.args[0], invert))
        elif node.op in ("mul", "div"):
            todo += [(node.args[1], invert != (node.op == "div")), (node.args[0], invert)]
        elif node is not ONE:
            factors.append(ONE / _regrouped(node) if invert else _regrouped(node))
    return sign, factors


def _product(factors: Sequence[Expr]) -> Expr:
    return reduce(Expr.__mul__, factors, ONE)


def _split(node: Expr) -> tuple[Expr, Expr]:
    """A product as its signed coefficient and the part that holds the states."""
    sign, factors = _factors(node)
    by_pace = [
        sorted((factor for factor in factors if pace(factor) == kind), key=lambda x: x.digest)
        for kind in (CONSTANT, TIMED, STATEFUL)
    ]
    # Factors with a kink usually hold a swept limit; the others can be shared by all runs.
    kinked = [factor for factor in by_pace[TIMED] if factor.op == "max"]
    plain = [factor for factor in by_pace[TIMED] if factor.op != "max"]
    coefficient = _product([*plain, _product(by_pace[CONSTANT]), *kinked])
    return coefficient if sign > 0 else -coefficient, _product(by_pace[STATEFUL])


def _terms(node: Expr) -> list[Expr]:
    terms, todo = [], [(node, 1)]
    while todo:
        node, sign = todo.pop()
        if node.op in ("add", "neg"):
            todo += [(arg, -sign if node.op == "neg" else sign) for arg in reversed(node.args)]
        else:
            terms.append(node if sign > 0 else -node)
    return terms


def _signed_product(coefficient: Expr, states: Expr) -> Expr:
    return -(-coefficient * states) if coefficient.op == "neg" else coefficient * states


def regroup(roots: Sequence[Expr]) -> list[Expr]:
    """Collect like terms, and multiply slow factors together before fast ones."""
    for node in walk(roots):  # from the leaves up, so that no call goes deep
        for arg in node.args:
            if node.op not in _ARITHMETIC or (arg.op == "add" and node.op != "add"):
                _regrouped(arg)
    return [_regrouped(root) for root in roots]


@cache
def _regrouped(node: Expr) -> Expr:
    if node.op not in _ARITHMETIC:
        return Expr(node.op, *map(_regrouped, node.args), value=node.value)
    like: dict[Expr, list[Expr]] = {ONE: []}
    for term in _terms(node):
        coefficient, states = _split(term)
        like.setdefault(states, []).append(coefficient)
    return total(
        _signed_product(total(sorted(coefficients, key=pace)), states)
        for states, coefficients in like.items()
    )


def fuse(roots: Sequence[Expr]) -> list[Expr]:
    """Join each product that has a single use to the sum that uses it."""

    def unsigned(node: Expr) -> Expr:
        return node.args[0] if node.op == "neg" else node

    users = [node for node in walk(roots) if node.op != "neg"]
    uses = Counter(map(unsigned, [*roots, *(arg for node in users for arg in node.args)]))
    new: dict[Expr, Expr] = {}
    for node in walk(roots):
        new[node] = Expr(node.op, *(new[arg] for arg in node.args), value=node.value)
        for term, other in (node.args[::-1], node.args) if node.op == "add" else ():
            product = unsigned(term)
            if product.op == "mul" and uses[product] == 1 and pace(product) == pace(node):
                x, y = (new[arg] for arg in product.args)
                new[node] = Expr("fma", x if term is product else Expr("neg", x), y, new[other])
                break
    return [new[root] for root in roots]


def frontier(roots: Sequence[Expr], wanted: Callable[[Expr], bool]) -> list[Expr]:
    """The largest wanted parts of the roots that change with time."""
    found: dict[Expr, bool] = {}
    todo = list(reversed(roots))
    while todo:
        if (node := todo.pop()) not in found and TIME in node.symbols:
            found[node] = node.op != "neg" and wanted(node)
            todo += () if found[node] else reversed(node.args)
    return [node for node, keep in found.items() if keep]
