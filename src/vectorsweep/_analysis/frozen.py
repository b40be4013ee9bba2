"""A model with the clock stopped: the formulas behind equilibria and reproduction numbers.

Imported infections and pulses are left out. A delay passes on at once what survives it, which
leaves equilibria and reproduction numbers as they are; only stability needs the delay itself.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from functools import cache, cached_property
from typing import Any

import numpy as np

from vectorsweep._analysis.matrices import Matrix, jacobian
from vectorsweep._models.calculus import evaluate
from vectorsweep._models.expr import ZERO, Expr, rewrite_all, total, where
from vectorsweep._models.parts import Flow
from vectorsweep._models.system import all_flows, entering, leaving, net_flow, survival
from vectorsweep._models.view import ModelView

SCALE = "_scale"
"""A factor on all new infections. R0 is 1 over the factor at which they just persist."""


def by_end(flows: Iterable[Flow]) -> dict[Expr | None, list[Flow]]:
    """The flows that enter or leave each compartment, in their order."""
    found = defaultdict(list)
    for flow in flows:
        found[flow.source].append(flow)
        found[flow.target].append(flow)
    return found


def net_flows(states: Iterable[Expr], flows: Iterable[Flow]) -> dict[Expr, Expr]:
    touching = by_end(flows)
    return {state: net_flow(state, touching[state]) for state in states}


class Frozen:
    """Each formula is derived when it is first needed: most jobs need few of them."""

    def __init__(self, model: ModelView) -> None:
        self.model = model
        scale = Expr("parameter", value=SCALE)
        local = [flow for flow in model.flows if not flow.imported]
        self.direct = [replace(f, rate=scale * f.rate) if f.new else f for f in local]
        """The flows that take no time."""
        self.flows = list(self.direct)
        self.occupancy = {part.symbol: part.symbol for part in model.compartments.values()}
        """Each compartment at equilibrium, in terms of those that are not delays."""
        for delay in model.delays:
            for flow in self.direct:
                if flow.target is delay.stage:
                    self.flows.append(
                        Flow(None, delay.target, survival(delay) * flow.rate, flow.new)
                    )
            wait = where(delay.loss > 0, (1 - survival(delay)) / delay.loss, delay.days)
            self.occupancy[delay.stage] = wait * entering(delay, self.direct)
        self.states = [state for state, size in self.occupancy.items() if size is state]
        self.infected = [state for state in model.infected if self.occupancy[state] is state]
        self._clear = dict.fromkeys(self.infected, ZERO)
        self.healthy = [state for state in self.states if state not in self._clear]
        self.rates = net_flows(self.states, self.flows)

    @cached_property
    def linear(self) -> bool:
        return jacobian(self.rates.values(), self.states).constant

    @cached_property
    def new_infections(self) -> Matrix:
        """F of van den Driessche and Watmough (2002)."""
        new = by_end(flow for flow in self.flows if flow.new)
        return self._at_onset(total(f.rate for f in new[s] if f.target is s) for s in self.infected)

    @cached_property
    def transitions(self) -> Matrix:
        """Their V."""
        old = [replace(flow, target=None) if flow.new else flow for flow in self.flows]
        return self._at_onset(-rate for rate in net_flows(self.infected, old).values())

    @cached_property
    def starts(self) -> dict[Expr, Expr]:
        """The start of a run, with the infected counted as susceptible."""
        parts = self.model.compartments
        starts = {state: parts[state.value].start for state in self.healthy}
        for host, group in self.populations.items():
            starts[host] += total(parts[s.value].start for s in group if s not in starts)
        return starts

    @cached_property
    def balance(self) -> dict[Expr, Expr]:
        """What is zero at an equilibrium. A constant population swaps one rate for its total."""
        balance, parts = dict(self.rates), self.model.compartments
        for host, group in self.populations.items():
            if self.is_conserved(group):
                size = total(self.occupancy[state] for state in group)
                balance[host] = total(parts[state.value].start for state in group) - size
        return balance

    @cached_property
    def healthy_rates(self) -> tuple[Expr, ...]:
        return self._uninfected(self.rates[state] for state in self.healthy)

    @cached_property
    def healthy_balance(self) -> tuple[Expr, ...]:
        return self._uninfected(self.balance[state] for state in self.healthy)

    def obstacle(self) -> str | None:
        """Why the model has no threshold to analyse, if it has none."""
        if not self.new_infections.entries:
            return (
                "the model marks no flow of new infections that grows with the infected; "
                "declare compartments with infected=True and a flow with new=True"
            )
        if self._seeded:
            return (
                "infection enters the model even when nobody is infected, so there is no "
                "disease-free state; mark that flow with imported=True"
            )
        return None

    @cached_property
    def _seeded(self) -> bool:
        inflows = self._uninfected(self.rates[state] for state in self.infected)
        return any(np.any(rate != 0) for rate in evaluate(inflows, self._generic))

    def _uninfected(self, formulas: Iterable[Expr]) -> tuple[Expr, ...]:
        return rewrite_all(formulas, lambda node: self._clear.get(node, node))

    def _at_onset(self, formulas: Iterable[Expr]) -> Matrix:
        """The derivatives by the infected, where there are none."""
        slopes = jacobian(formulas, self.infected)
        entries = zip(slopes.entries, self._uninfected(slopes.entries.values()), strict=True)
        return Matrix(slopes.shape, {place: x for place, x in entries if x is not ZERO})

    @cached_property
    def populations(self) -> dict[Expr, list[Expr]]:
        """The sets of compartments that individuals can move between, by the first healthy one."""
        joined = {state: [state] for state in self.occupancy}
        for flow in all_flows(self.model):
            if flow.source is not None and flow.target is not None:
                smaller, larger = sorted((joined[flow.source], joined[flow.target]), key=len)
                if smaller is not larger:
                    larger += smaller
                    joined.update(dict.fromkeys(smaller, larger))
        groups, hosts = defaultdict(list), {}
        for state in self.occupancy:
            groups[joined[state][0]].append(state)
        for state in reversed(self.healthy):
            hosts[joined[state][0]] = state
        return {host: groups[first] for first, host in hosts.items()}

    @cached_property
    def _generic(self) -> dict[str, Any]:
        """A few arbitrary states and parameters, none of them zero."""
        rng, shape = np.random.default_rng(0), 8
        names = [state.value for state in self.occupancy] + [SCALE, "t"]
        values = {name: rng.uniform(1, 2, shape) for name in names}
        for name, declared in self.model.parameters.items():
            values[name] = (declared.default or 0.01) * rng.uniform(0.9, 1, shape)
        return values | self.model.typical_drivers

    @cached_property
    def _outside(self) -> dict[Expr | None, list[Flow]]:
        """Births and deaths, which are the only flows that cross the bounds of a population."""
        internal = {leaving(delay) for delay in self.model.delays}
        return by_end(
            flow
            for flow in all_flows(self.model)
            if not flow.imported
            and flow.rate not in internal
            and None in (flow.source, flow.target)
        )

    def is_conserved(self, group: list[Expr]) -> bool:
        """Whether the group's total stays at its starting value, whatever the parameters."""
        values = dict(self._generic)
        size = total(self.model.compartments[state.value].start for state in group)
        share = evaluate([size / total(group)], values)[0]
        values.update({state.value: share * values[state.value] for state in group})
        crossing = [flow for state in group for flow in self._outside[state]]
        net = total(net_flow(state, self._outside[state]) for state in group)

        def either_side(node: Expr) -> Expr:
            """A choice becomes a random blend, since the total must hold whichever way it goes."""
            if node.op not in ("where", "max"):
                return node
            weight = np.random.default_rng(int(node.digest, 16)).uniform(0.1, 0.9)
            return node.args[-2] * weight + node.args[-1] * (1 - weight)

        rates = rewrite_all([net, *(flow.rate for flow in crossing)], either_side)
        change, *each = evaluate(rates, values)
        return bool(np.all(np.abs(change) <= 1e-12 * sum(map(np.abs, each))))


frozen = cache(Frozen)
