"""A model with the clock stopped: the formulas behind equilibria and reproduction numbers.

Imported infections and pulses are left out. A delay passes on at once what survives it, which
leaves equilibria and reproduction numbers as they are; only stability needs the delay itself.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from vectorsweep._models.calculus import derivative, evaluate
from vectorsweep._models.expr import ZERO, Expr, rewrite, substitute, total, where
from vectorsweep._models.parts import Flow
from vectorsweep._models.system import all_flows, entering, leaving, net_flow, survival
from vectorsweep._models.view import ModelView

SCALE = "_scale"
"""A factor on all new infections. R0 is 1 over the factor at which they just persist."""
Matrix = list[list[Expr]]


def jacobian(formulas: Sequence[Expr], states: Sequence[Expr]) -> Matrix:
    return [[derivative(formula, state) for state in states] for formula in formulas]


def is_constant(matrix: Matrix) -> bool:
    return not any(entry.names("state") for row in matrix for entry in row)


class Frozen:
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
        self.infected = [state for state in model.infected if state in self.states]
        self.healthy = [state for state in self.states if state not in self.infected]
        self.rates = {state: net_flow(state, self.flows) for state in self.states}
        self.linear = is_constant(jacobian(list(self.rates.values()), self.states))

        clear = dict.fromkeys(self.infected, ZERO)
        new = [total(f.rate for f in self.flows if f.new and f.target is s) for s in self.infected]
        old = [replace(f, target=None) if f.new else f for f in self.flows]
        self.new_infections, self.transitions = (
            [[substitute(entry, clear) for entry in row] for row in jacobian(rows, self.infected)]
            for rows in (new, [-net_flow(state, old) for state in self.infected])
        )
        """F and V of van den Driessche and Watmough (2002)."""

        self.balance = dict(self.rates)
        """What is zero at an equilibrium. A constant population swaps one rate for its total."""
        self.starts = dict.fromkeys(self.healthy, ZERO)
        """The start of a run, with the infected counted as susceptible."""
        for group in self._populations():
            parts = [model.compartments[state.value] for state in group]
            hosts = [part for part in parts if part.symbol in self.healthy]
            self.starts.update({part.symbol: part.start for part in hosts})
            if hosts:
                self.starts[hosts[0].symbol] += total(p.start for p in parts if p not in hosts)
                if self._is_conserved(group):
                    size = total(self.occupancy[state] for state in group)
                    self.balance[hosts[0].symbol] = total(part.start for part in parts) - size
        self.healthy_rates = [substitute(self.rates[state], clear) for state in self.healthy]
        self.healthy_balance = [substitute(self.balance[state], clear) for state in self.healthy]
        self._inflows = [substitute(self.rates[state], clear) for state in self.infected]

    def obstacle(self) -> str | None:
        """Why the model has no threshold to analyse, if it has none."""
        if not any(entry is not ZERO for row in self.new_infections for entry in row):
            return (
                "the model marks no flow of new infections that grows with the infected; "
                "declare compartments with infected=True and a flow with new=True"
            )
        if any(np.any(rate != 0) for rate in evaluate(self._inflows, self._generic())):
            return (
                "infection enters the model even when nobody is infected, so there is no "
                "disease-free state; mark that flow with imported=True"
            )
        return None

    def _populations(self) -> list[list[Expr]]:
        """The sets of compartments that individuals can move between."""
        groups = [{state} for state in self.occupancy]
        for flow in all_flows(self.model):
            joined = [group for group in groups if group & {flow.source, flow.target}]
            groups = [group for group in groups if group not in joined] + [set().union(*joined)]
        return [[state for state in self.occupancy if state in group] for group in groups]

    def _generic(self) -> dict[str, np.ndarray]:
        """A few arbitrary states and parameters, none of them zero."""
        rng, shape = np.random.default_rng(0), 8
        names = [state.value for state in self.occupancy] + [SCALE, "t"]
        values = {name: rng.uniform(1, 2, shape) for name in names}
        for name, declared in self.model.parameters.items():
            values[name] = (declared.default or 0.01) * rng.uniform(0.9, 1, shape)
        return values

    def _is_conserved(self, group: list[Expr]) -> bool:
        """Whether the group's total stays at its starting value, whatever the parameters."""
        values = self._generic()
        size = total(self.model.compartments[state.value].start for state in group)
        share = evaluate([size / total(group)], values)[0]
        values.update({state.value: share * values[state.value] for state in group})
        internal = {leaving(delay) for delay in self.model.delays}
        crossing = [
            flow
            for flow in all_flows(self.model)
            if not flow.imported
            and flow.rate not in internal
            and (flow.source in group) != (flow.target in group)
        ]
        net = total(net_flow(state, crossing) for state in group)

        def either_side(node: Expr) -> Expr:
            """A choice becomes a random blend, since the total must hold whichever way it goes."""
            if node.op not in ("where", "max"):
                return node
            weight = np.random.default_rng(int(node.digest, 16)).uniform(0.1, 0.9)
            return node.args[-2] * weight + node.args[-1] * (1 - weight)

        rates = [rewrite(rate, either_side) for rate in (net, *(flow.rate for flow in crossing))]
        change, *each = evaluate(rates, values)
        return bool(np.all(np.abs(change) <= 1e-12 * sum(map(np.abs, each))))


frozen = cache(Frozen)
