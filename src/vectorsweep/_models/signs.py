"""Which compartments may go below zero, where the model does not say with `signed=`."""

import re
from functools import cache
from typing import NamedTuple

from vectorsweep._models.expr import ZERO, Expr, substitute
from vectorsweep._models.view import ModelView

_COUNTED = re.compile(
    "people|person|human|mosquito|individual|host|vector|egg|larva|pupa|adult", re.I
)


class Signs(NamedTuple):
    populations: tuple[Expr, ...]
    """Declared unsigned, infected, counted in individuals, pulsed, or in a flow with another."""
    unclear: tuple[Expr, ...]
    """Others that a flow can take more from than they hold."""
    assumed: tuple[Expr, ...]
    """The rest. Only a negative inflow takes them below zero, so that is taken to be meant."""


@cache
def signs(model: ModelView) -> Signs:
    moved = {end for pulse in model.pulses for end in (pulse.source, pulse.target)}
    moved |= {delay.target for delay in model.delays}
    for flow in model.flows:
        moved |= set() if flow.source is None or flow.target is None else {flow.source, flow.target}
    kinds: tuple[list[Expr], ...] = ([], [], [])
    for part in model.compartments.values():
        x = part.symbol
        # A delay's stage only keeps count of those who wait; no rate reads it.
        if part.signed or any(x is delay.stage for delay in model.delays):
            continue
        if part.signed is not None or part.infected or x in moved or _COUNTED.match(str(part.unit)):
            kinds[0].append(x)
        elif any(substitute(f.rate, {x: ZERO}) is not ZERO for f in model.flows if f.source is x):
            kinds[1].append(x)
        else:
            kinds[2].append(x)
    return Signs(*map(tuple, kinds))
