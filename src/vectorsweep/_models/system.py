"""From a model's flows to its differential equations."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

from vectorsweep._models.calculus import derivative, evaluate
from vectorsweep._models.expr import TIME, Expr, exp, maximum, rewrite, rewrite_all, total, where
from vectorsweep._models.parts import Check, Delay, Flow, Pulse
from vectorsweep._models.signs import signs
from vectorsweep._models.view import ModelView


@dataclass(frozen=True)
class System:
    """What the engine integrates: one derivative and one start for each state."""

    states: tuple[Expr, ...]
    derivatives: tuple[Expr, ...]
    starts: tuple[Expr, ...]
    watched: Expr | None = None
    pulses: tuple[Pulse, ...] = ()
    requirements: tuple[Check, ...] = ()
    nonnegative: tuple[Expr, ...] = ()
    """The states that make a run meaningless by going below zero."""
    suspect: tuple[Expr, ...] = ()
    """Those that may be meant to: the run says so, and keeps its numbers."""
    growing: tuple[Expr, ...] = ()
    """Those that can grow back from next to nothing, so that their relative error matters."""
    rough: tuple[Expr, ...] = ()
    """Those whose error need not be relative below 1, where that of the rest is to 0.01."""
    fleeting: tuple[Expr, ...] = ()
    """Those that last under two days at the model's defaults."""


def net_flow(state: Expr, flows: Iterable[Flow]) -> Expr:
    return total(
        flow.rate if flow.target is state else -flow.rate
        for flow in flows
        if flow.target is state or flow.source is state
    )


def leaving(delay: Delay) -> Expr:
    """The placeholder that stands for a delay's outflow until an analysis defines it."""
    return Expr("leaving", value=delay.stage.value)


def all_flows(model: ModelView) -> list[Flow]:
    """The declared flows, and those out of each delay."""
    flows = list(model.flows)
    for delay in model.delays:
        flows.append(Flow(delay.stage, delay.target, leaving(delay)))
        flows.append(Flow(delay.stage, None, delay.loss * delay.stage))
    return flows


def entering(delay: Delay, flows: Iterable[Flow]) -> Expr:
    return total(flow.rate for flow in flows if flow.target is delay.stage)


def survival(delay: Delay) -> Expr:
    return exp(-delay.loss * delay.days)


def _delayed_outflow(delay: Delay, flows: list[Flow]) -> Expr:
    then = maximum(0, TIME - delay.days)

    def earlier(node: Expr) -> Expr:
        if node.op == "state":
            return Expr("past", then, value=node.value)
        return then if node is TIME else node

    entered = rewrite(entering(delay, flows), earlier)
    return where(delay.days <= TIME, survival(delay) * entered, 0)


def _fleeting(model: ModelView, rates: list[Expr]) -> tuple[Expr, ...]:
    parts = model.compartments.values()
    values = {name: declared.default for name, declared in model.parameters.items()} | {"t": 0.0}
    values |= model.typical_drivers
    values |= zip(model.compartments, evaluate([part.start for part in parts], values), strict=True)
    slopes = [derivative(rate, part.symbol) for part, rate in zip(parts, rates, strict=False)]
    pairs = zip(parts, evaluate(slopes, values), strict=True)
    return tuple(part.symbol for part, slope in pairs if slope < -0.5)


@cache
def system(model: ModelView) -> System:
    """The compartments, then the cumulative counts."""
    flows = all_flows(model)
    outflows = {leaving(delay): _delayed_outflow(delay, flows) for delay in model.delays}
    parts = model.compartments.values()
    rates = [net_flow(part.symbol, flows) for part in parts]
    rates += [count.formula for count in model.counts.values()]
    return System(
        states=(*(part.symbol for part in parts), *(Expr("state", value=n) for n in model.counts)),
        derivatives=rewrite_all(rates, lambda node: outflows.get(node, node)),
        starts=(*(part.start for part in parts), *(total([]) for _ in model.counts)),
        watched=model.watched,
        pulses=tuple(model.pulses),
        requirements=tuple(model.requirements),
        nonnegative=signs(model).populations,
        fleeting=() if model.delays else _fleeting(model, rates),
        suspect=signs(model).unclear,
        growing=tuple(x for x in model.infected if all(x is not d.stage for d in model.delays)),
    )
