"""Equations made ready for the shared mesh: which of their formulas is computed when."""

from functools import cache
from typing import Any

from vectorsweep._engine.algebra import CONSTANT, STATEFUL, frontier, fuse, pace
from vectorsweep._engine.equations import CHOICES, Equations
from vectorsweep._engine.methods import CLASSICAL, WIDE
from vectorsweep._files import digest
from vectorsweep._models.calculus import derivative
from vectorsweep._models.expr import COMPARISONS, TIME, Expr, walk

_MOST_STATES, _MOST_NODES = 24, 1500
"""Beyond these, code that keeps every state in a register takes too long to compile."""


def _straight(equations: Equations, formula: Expr, *, weather: bool = False) -> bool:
    """Whether it is linear in time or, with `weather`, within each day."""
    lines = weather and equations.weather is not None and equations.weather.terms <= 2
    for node in walk([formula]):
        moving = [pace(arg) != CONSTANT for arg in node.args]
        scaled = (node.op == "mul" and not all(moving)) or (node.op == "div" and not moving[1])
        if any(moving) and not (
            scaled or node.op in ("add", "neg") or (node.op == "table" and lines)
        ):
            return False
    return True


@cache
def frequencies(equations: Equations) -> list[Expr] | None:
    """Of the rates' sines and cosines; None if the equations do not suit the shared mesh.

    They do if nothing can happen between its nodes unseen: no delay, threshold on a state
    or narrow bump, and no jump but at a fixed day.
    """
    system, nodes = equations.system, equations.nodes
    if len(system.states) > _MOST_STATES or len(nodes) > _MOST_NODES:
        return None
    waves, bumps = equations.waves_and_bumps()
    if equations.thresholds or bumps or any(node.op == "past" for node in nodes):
        return None
    for switch in equations.switches:
        nested = any(node.op in CHOICES and pace(node) != CONSTANT for node in walk(switch.args))
        jump = switch.op != "max" and not all(_straight(equations, arg) for arg in switch.args)
        if nested or jump or switch.op == "floor":
            return None
    if not all(_straight(equations, wave.args[0]) for wave in waves):
        return None
    return [derivative(wave.args[0], TIME) for wave in waves]


class Program:
    """The formulas, sorted by how often they change and by whether runs share them."""

    def __init__(
        self,
        equations: Equations,
        varying: frozenset[str],
        recorded: tuple[Expr, ...],
        daily: bool = False,
    ) -> None:
        self.equations, self.system, self.recorded = equations, equations.system, recorded
        fused, weather = (
            fuse([*equations.derivatives, *equations.conditions, *equations.switches]),
            equations.weather,
        )
        self.derivatives = fused[: len(self.system.states)]
        self.conditions = fused[len(self.system.states) :][: len(equations.conditions)]
        self.varying = [name for name in equations.parameters if name in varying]

        pairs = dict(
            zip(equations.switches, fused[len(fused) - len(equations.switches) :], strict=True)
        )
        self.switches = list(pairs.values())
        """Steps are split there."""
        self.jumps = [node for node in self.switches if node.op != "max"]
        self.curved = [
            new
            for old, new in pairs.items()
            if not all(_straight(equations, x, weather=True) for x in old.args)
        ]
        self.midnights = bool(weather and not weather.smooth)
        daily = bool(daily or recorded or self.midnights or self.system.pulses)
        self.method, self.longest_step = (CLASSICAL, 1) if daily else (WIDE, 4)
        """In days. Steps end on every midnight if anything happens, or is recorded, then."""
        fleeting = self.system.fleeting if self.midnights else ()
        self.decays = {state: Expr("parameter", value=f"_decay of {state}") for state in fleeting}
        """The states whose decay is integrated exactly, at its rate on day 0."""
        self.coefficients = frontier(self.derivatives, lambda node: pace(node) != STATEFUL)
        """What the derivatives need from each moment."""
        sides = [side for switch in self.switches for side in switch.args]
        self.tabulated = frontier(
            [*self.coefficients, *sides, *self.conditions],
            lambda node: self._shared(node) and node.op not in COMPARISONS,
        )
        """What changes with time alone: computed once, for all runs."""
        self.digest = digest(repr([equations.digest, recorded, self.varying, daily]))

    def _shared(self, node: Expr) -> bool:
        return pace(node) != STATEFUL and not node.names("parameter").intersection(self.varying)

    def build(self) -> Any:
        from vectorsweep._engine.kernel import build

        return build(self)


program = cache(Program)
