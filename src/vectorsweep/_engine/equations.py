"""A system bound to its kind of climate and regrouped: what both integrators start from."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

from vectorsweep._engine.algebra import STATEFUL, TIMED, pace, regroup
from vectorsweep._files import digest
from vectorsweep._models.expr import COMPARISONS, ONE, TIME, Expr, rewrite_all, walk
from vectorsweep._models.system import System

CHOICES = ("max", "floor", *COMPARISONS)
"""The operations that have a kink or a jump."""


@dataclass(frozen=True)
class Weather:
    """The shape of a tabulated climate, which is all that the compiled code depends on."""

    terms: int
    smooth: bool


class Equations:
    def __init__(self, system: System, weather: Weather | None) -> None:
        self.system, self.weather = system, weather
        self.index = {state: n for n, state in enumerate(system.states)}
        self.watched = 0 if system.watched is None else self.index[system.watched]
        self.derivatives, self.starts = map(self.prepared, (system.derivatives, system.starts))
        self.conditions = self.prepared(check.condition for check in system.requirements)
        self.amounts = self.prepared(pulse.amount for pulse in system.pulses)
        self.dates = [
            self.prepared(x for x in (p.first, p.every) if x is not None) for p in system.pulses
        ]
        dates = [date for pair in self.dates for date in pair]
        self.roots = [*self.derivatives, *self.starts, *self.conditions, *self.amounts, *dates]
        self.parameters = sorted(set().union(*(root.names("parameter") for root in self.roots)))

        self.nodes = list(walk(self.derivatives))
        self.drivers = sorted({x.value for x in walk(self.roots) if x.op == "driver"})
        self.changing = [x for x in self.nodes if x.op == "driver" and pace(x) == TIMED]
        """The drivers at whose bends and jumps steps must end."""
        choices = [node for node in self.nodes if node.op in CHOICES]
        self.switches = [node for node in choices if pace(node) == TIMED and not _recalls(node)]
        """Where a rate has a kink or a jump at a time that is known beforehand."""
        self.thresholds = [x for x in choices if pace(x) == STATEFUL or _recalls(x)]
        """Where it has one that depends on the states."""
        self.digest = digest(repr([system, weather, [root.digest for root in self.roots]]))

    def prepared(self, formulas: Iterable[Expr]) -> list[Expr]:
        def bind(node: Expr) -> Expr:
            if node.op != "climate":
                return node
            return Expr("table", node.args[0], value=node.value) if self.weather else node.args[1]

        return regroup(rewrite_all(formulas, bind))

    def waves_and_bumps(self) -> tuple[list[Expr], list[Expr]]:
        """What can hide between two looks at a rate: sines and cosines of time, and the other
        curved functions of it, where it enters otherwise than through the climate or a jump.
        """
        explicit, waves, bumps = {TIME}, [], []
        for node in walk(self.system.derivatives):
            if node.op not in ("climate", "driver", "floor", *COMPARISONS) and explicit & set(
                node.args
            ):
                explicit.add(node)
                curved = node.op in ("exp", "pow", "log", "sqrt") or (
                    node.op == "div" and node.args[1] in explicit
                )
                bumps += [node] * curved
        waves = [node for node in self.nodes if node.op in ("sin", "cos") and pace(node) == TIMED]
        # Regrouping would take a quotient apart, so only the arguments go through it.
        bound = [Expr(x.op, *self.prepared(rewrite_all(x.args, _stateless))) for x in bumps]
        return [wave for wave in waves if not _recalls(wave)], bound


def _stateless(node: Expr) -> Expr:
    """States are unknown beforehand, so a bump is sought as if each were one."""
    return ONE if node.op in ("state", "past", "past_slope") else node


def _recalls(node: Expr) -> bool:
    return any(part.op == "past" for part in walk([node]))


equations = cache(Equations)
