"""The chance that the line of one infected individual lasts, while infection is rare.

The uninfected follow the disease-free solution forwards. Along it, the chance u of each infected
compartment follows Kolmogorov's backward equation (Bacaër and Ait Dads 2014). A lane is a point.
"""

from collections.abc import Iterable
from functools import cache
from typing import Any

from vectorsweep._engine.jumps.process import share_of
from vectorsweep._engine.jumps.slots import Slots
from vectorsweep._models.calculus import derivative, sparse_jacobian
from vectorsweep._models.expr import ZERO, Expr, rewrite_all
from vectorsweep._models.parts import Flow
from vectorsweep._models.system import net_flow
from vectorsweep._models.view import ModelView

RUNNING = Expr("parameter", value="_running")
"""1 during the run, and 0 in the cycles after it, which leave out imported flows."""


class Lineage:
    """In `survival`, an infected compartment's symbol stands for its chance."""

    def __init__(self, model: ModelView) -> None:
        self.model, self.slots, self.infected = model, Slots(), model.infected
        self.digest = model.checksum
        self.healthy = [x.symbol for x in model.compartments.values() if not x.infected]
        self.obstacle: str | None = None
        self._clear = dict.fromkeys(self.infected, ZERO)
        rates = [RUNNING * flow.rate if flow.imported else flow.rate for flow in model.flows]
        slopes = sparse_jacobian(tuple(rates), tuple(self.infected))
        changes, paces, each = dict(self._clear), dict(self._clear), []
        for (n, kind), slope in zip(slopes, self._cleared(slopes.values()), strict=True):
            flow, u = model.flows[n], self.infected[kind]
            if slope is ZERO or not {flow.source, flow.target} & set(self._clear):
                continue
            if flow.source in self._clear and flow.source is not u:
                self.obstacle = (
                    f"the flow out of {flow.source} goes by the number in {u}, so that infected "
                    "individuals do not act independently"
                )
            (slope,) = self.slots.fill([slope])
            child = flow.target if flow.target is not None and flow.target in self._clear else ZERO
            changes[u] += slope * (child - u if flow.source is u else child * (1 - u))
            paces[u] += slope
            each.append(slope)
        self.survival, self.paces, self.rates = list(changes.values()), list(paces.values()), each
        own = [
            Flow(flow.source, flow.target, rate)
            for flow, rate in zip(model.flows, rates, strict=True)
            if flow.target not in self._clear
        ]
        self.drift = self.slots.fill(self._cleared(net_flow(x, own) for x in self.healthy))
        self.decay = [abs(derivative(*pair)) for pair in zip(self.drift, self.healthy, strict=True)]
        self.amounts = self.slots.fill(self._cleared(p.amount for p in model.pulses))
        shares = [share_of(pulse) for pulse in model.pulses]
        self.shares = self.slots.fill(self._cleared(ZERO if x is None else x for x in shares))
        for pulse, share in zip(model.pulses, shares, strict=True):
            touches = pulse.target in self._clear and pulse.amount.symbols & set(self._clear)
            if share is None and (pulse.source in self._clear or touches):
                self.obstacle = "a pulse moves infected individuals, but not as a share of them"

    def _cleared(self, formulas: Iterable[Expr]) -> tuple[Expr, ...]:
        return rewrite_all(formulas, lambda node: self._clear.get(node, node))

    def build(self) -> Any:
        from vectorsweep._engine.jumps.lineage_kernel import build

        return build(self)


lineage = cache(Lineage)
