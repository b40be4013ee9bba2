"""What a model's declaration means as a jump process."""

from dataclasses import dataclass
from functools import cache
from typing import Any

from vectorsweep._engine.algebra import STATEFUL, pace, regroup
from vectorsweep._engine.jumps.slots import Slots
from vectorsweep._files import digest
from vectorsweep._models.calculus import derivative
from vectorsweep._models.expr import ONE, ZERO, Expr, maximum, substitute, total, walk
from vectorsweep._models.parts import Flow, Pulse
from vectorsweep._models.signs import signs
from vectorsweep._models.view import ModelView

MOST_FLOWS = 1500
EXTRAS = ("peak", "peak_day", "last_day", "backward", "blocked", "verdict")
"""A run's results after its states. `last_day` is the last on which anyone was infected."""
FINE, UNDEFINED, UNBOUNDED, ENDLESS, ROUGH = range(5)


@cache
def continuous(model: ModelView) -> tuple[Expr, ...]:
    """The compartments that are no counts."""
    ends = {end for flow in model.flows if flow.continuous for end in (flow.source, flow.target)}
    return tuple(
        part.symbol
        for part in model.compartments.values()
        if part.symbol in ends
        or (
            part.symbol not in signs(model).populations
            if part.continuous is None
            else part.continuous
        )
    )


def obstacle(model: ModelView) -> str | None:
    """Why the model has no stochastic form, if it has none."""
    if model.delays:
        return (
            f"{model.delays[0].stage} is a delay, and a run keeps no record of when each "
            "individual entered it; write it as a chain of compartments with ordinary flows"
        )
    for state in set(model.infected) & set(continuous(model)):
        return (
            f"{state} is infected but continuous, so it can never die out; declare it and its "
            "flows without continuous=True or signed=True"
        )
    if len(continuous(model)) == len(model.compartments):
        return "no compartment counts individuals; declare those that do with continuous=False"
    if len(model.flows) > MOST_FLOWS:
        return f"it has {len(model.flows):,} flows, and the limit is {MOST_FLOWS:,}; merge patches"
    return None


def share_of(pulse: Pulse) -> Expr | None:
    """The chance that each individual of its source is moved, if the amount is such a share."""
    if pulse.source is None or substitute(pulse.amount, {pulse.source: ZERO}) is not ZERO:
        return None
    slope = derivative(pulse.amount, pulse.source)
    return None if pulse.source in slope.symbols or slope is ZERO else slope


def _tallied(formula: Expr, flows: list[Flow]) -> tuple[dict[int, Expr], Expr]:
    """A count as weights on the events of flows, and a rest that is integrated."""
    rates = {x: n for n, x in reversed(list(enumerate(regroup([f.rate for f in flows]))))}
    weights, rest, todo = dict[int, Expr](), [], [(formula, ONE)]
    while todo:
        node, weight = todo.pop()
        slow = [pace(arg) != STATEFUL for arg in node.args]
        if (n := rates.get(regroup([node])[0])) is not None:
            weights[n] = weights.get(n, ZERO) + weight
        elif node.op in ("add", "neg"):
            todo += [(arg, weight if node.op == "add" else -weight) for arg in node.args]
        elif node.op == "mul" and any(slow):
            factor, other = node.args if slow[0] else node.args[::-1]
            todo.append((other, weight * factor))
        elif node.op == "div" and slow[1]:
            todo.append((node.args[0], weight / node.args[1]))
        else:
            rest.append(weight * node)
    return weights, total(rest)


@dataclass(frozen=True)
class Channel:
    """A flow in one direction, between states by their numbers."""

    source: int | None
    target: int | None
    rate: Expr
    events: bool
    """Whether it moves whole individuals at random. If so, its rate is never negative."""
    tallies: tuple[tuple[int, Expr], ...] = ()
    backward: bool = False

    @property
    def ends(self) -> list[tuple[int, int]]:
        """Each with the sign of its change."""
        return [(n, sign) for n, sign in ((self.source, -1), (self.target, 1)) if n is not None]


class Process:
    def __init__(self, model: ModelView) -> None:
        self.model, self.slots, flows = model, Slots(), list(model.flows)
        self.compartments = [part.symbol for part in model.compartments.values()]
        self.states = [*self.compartments, *(Expr("state", value=name) for name in model.counts)]
        self.index = {state: n for n, state in enumerate(self.states)}
        self.whole = [x in self.compartments and x not in continuous(model) for x in self.states]
        self.unsigned = [
            whole or x in signs(model).populations
            for x, whole in zip(self.states, self.whole, strict=True)
        ]
        tallies: dict[int, list[tuple[int, Expr]]] = {}
        for state, count in zip(
            self.states[len(self.compartments) :], model.counts.values(), strict=True
        ):
            weights, rest = _tallied(count.formula, list(model.flows))
            for n, weight in zip(weights, self.slots.fill(weights.values()), strict=True):
                tallies.setdefault(n, []).append((self.index[state], weight))
            flows += [Flow(None, state, rest)] * (rest is not ZERO)
        self.channels = []
        for n, rate in enumerate(self.slots.fill(flow.rate for flow in flows)):
            source, target = (
                None if x is None else self.index[x] for x in (flows[n].source, flows[n].target)
            )
            events = any(self.whole[end] for end in (source, target) if end is not None)
            self.channels.append(Channel(source, target, rate, events, tuple(tallies.get(n, ()))))
        shares = [share_of(pulse) for pulse in model.pulses]
        self.sampled = [
            x is not None and p.source is not None and self.whole[self.index[p.source]]
            for p, x in zip(model.pulses, shares, strict=True)
        ]
        """Whether each pulse takes a binomial share. Its amount is then that share."""
        self.amounts = self.slots.fill(
            share if sampled and share is not None else pulse.amount
            for pulse, share, sampled in zip(model.pulses, shares, self.sampled, strict=True)
        )


process = cache(Process)


class Directed:
    """The process where these slots are negative: a rate that can be gets a channel backwards."""

    def __init__(self, process: Process, negative: frozenset[Expr]) -> None:
        self.process, self.channels = process, list[Channel]()
        signed = {*negative, *(x for n, x in enumerate(process.states) if not process.unsigned[n])}
        for node in walk(channel.rate for channel in process.channels):
            if _may_be_negative(node, [arg in signed for arg in node.args]):
                signed.add(node)
        for x in process.channels:
            if x.events and x.rate in signed:
                back = tuple((n, -weight) for n, weight in x.tallies)
                self.channels.append(
                    Channel(x.source, x.target, maximum(0, x.rate), True, x.tallies)
                )
                self.channels.append(
                    Channel(x.target, x.source, maximum(0, -x.rate), True, back, True)
                )
            else:
                self.channels.append(x)
        self.digest = digest([process.model.checksum, [x.rate.digest for x in self.channels]])

    def build(self) -> Any:
        from vectorsweep._engine.jumps.kernel import build

        return build(self)


def _may_be_negative(node: Expr, args: list[bool]) -> bool:
    if not args:
        return node.op == "number" and node.value < 0
    if node.op in ("add", "mul", "div", "max"):
        return all(args) if node.op == "max" else any(args)
    if node.op in ("where", "pow"):
        return any(args[1:]) if node.op == "where" else args[0]
    return node.op not in ("exp", "sqrt")


directed = cache(Directed)
