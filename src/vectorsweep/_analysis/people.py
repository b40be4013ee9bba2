"""A model whose people add up to a population that changes.

Newcomers are susceptible, and those who leave are drawn from all compartments alike. Like imported
infections, both are left out of thresholds, which hold the population of one day.
"""

import re

import numpy as np

from vectorsweep._analysis.experiment import Experiment
from vectorsweep._analysis.frozen import frozen
from vectorsweep._errors import InputError
from vectorsweep._inputs.population import GAIN, LOSS, SIZE
from vectorsweep._models.calculus import Array, Values, evaluate
from vectorsweep._models.driving import driver, settled, substituted
from vectorsweep._models.expr import TIME, ZERO, Expr, substitute, total
from vectorsweep._models.parts import Driven, Flow
from vectorsweep._models.system import all_flows, net_flow
from vectorsweep._models.view import ModelView

_PEOPLE = re.compile("people|person|human|host|pessoa|habitante|inhabitant|child|adults", re.I)
_DEAD = re.compile(r"(?i)^(d|d_h)$|\b(dead|deaths?|deceased|died|mortos?|[oó]bitos?|muertos?)\b")
_N = Expr("parameter", value="N")


def _size(model: ModelView, group: list[Expr]) -> Expr:
    return substitute(total(model.compartments[x.value].start for x in group), {TIME: ZERO})


def _groups(model: ModelView) -> dict[Expr, list[Expr]]:
    """The people, by their susceptible compartment: known by their unit, or by adding up to N."""
    every = {
        host: group
        for host, group in frozen(model).populations.items()
        if "N" in _size(model, group).names("parameter")
    }
    named = {h: x for h, x in every.items() if _PEOPLE.match(str(model.compartments[h.value].unit))}
    if named:
        return named
    values = {name: x.default for name, x in model.parameters.items()} | model.typical_drivers
    shares = {h: evaluate([_size(model, x) / _N], values)[0] for h, x in every.items()}
    whole = [host for host, share in shares.items() if abs(share - 1) < 0.01]
    parts = [host for host, share in shares.items() if share < 1]
    if len(whole) == 1 or (not whole and abs(sum(map(shares.__getitem__, parts)) - 1) < 0.01):
        return {host: every[host] for host in whole or parts}
    if every:
        raise InputError(
            f"which compartments of {model.name} hold its N people cannot be told. Give them the "
            "unit 'people'."
        )
    return {}


def _migration(model: ModelView, changing: ModelView, host: Expr, group: list[Expr]) -> list[Flow]:
    stages = {delay.stage for delay in model.delays}
    free, size = [x for x in group if x not in stages], _size(model, group)
    if any((p.source in group) != (p.target in group) for p in model.pulses):
        raise InputError(
            f"a pulse of {model.name} adds or removes people, so they cannot add up to the counts. "
            "Let the pulse move people between compartments, or remove `follow`."
        )
    everyone = total(free) if stages & set(group) else size * driver(SIZE)
    flows = [Flow(None, host, size * driver(GAIN), imported=True)]
    flows += [Flow(x, None, size * driver(LOSS) / everyone * x, imported=True) for x in free]
    crossing = [f for f in all_flows(changing) if (f.source in group) != (f.target in group)]
    unbalanced = [f for f in crossing if f.imported or not frozen(model).is_conserved(group)]
    if unbalanced and stages & set(group):
        raise InputError(
            f"the births and deaths of {model.name} do not balance, and some people wait in a "
            "delay, so they cannot add up to the counts. Balance them, or remove `follow`."
        )
    for imported in (False, True):  # the counts already hold all births and deaths
        own = [flow for flow in unbalanced if flow.imported == imported]
        if (net := total(net_flow(x, own) for x in group)) is not ZERO:
            flows += [Flow(x, None, net / total(free) * x, imported=imported) for x in free]
    return flows


def following_counts(model: ModelView) -> ModelView:
    """N stays the population of day 0, and is multiplied by a driver that starts at 1."""
    changing, groups = substituted(model, "N", _N * driver(SIZE)), _groups(model)
    flows = [f for host, group in groups.items() for f in _migration(model, changing, host, group)]
    if not groups:  # as in Ross's model, the uninfected are N less the infected
        people = [x for x in model.compartments.values() if _PEOPLE.match(str(x.unit))]
        leaving = driver(LOSS) / driver(SIZE)
        flows = [Flow(x.symbol, None, leaving * x.symbol, imported=True) for x in people]
    drivers = {SIZE: Driven(1.0, False), GAIN: Driven(0.0, False), LOSS: Driven(0.0, False)}
    return settled(changing, flows=(*changing.flows, *flows), drivers={**model.drivers, **drivers})


def dead_among(model: ModelView) -> list[str]:
    """A warning for each compartment that follows the counts, though it seems to hold the dead."""
    leaving = {f.source for f in model.flows if f.imported and f.target is None}
    moving = {f.source for f in model.flows if f.target is not None}
    return [
        f"{name} seems to hold the dead, yet it is counted in the population that is followed. If "
        "so, let them flow to None, and add them up with model.count."
        for name, x in (model.compartments.items() if SIZE in model.drivers else ())
        if x.symbol in leaving - moving and (_DEAD.search(name) or _DEAD.search(x.meaning))
    ]


def population(experiment: Experiment, points: Values) -> Array:
    """At the points' times `t`."""
    drivers, values = experiment.model.drivers, experiment.values(points)
    formula = driver("N") if "N" in drivers else _N * driver(SIZE) if SIZE in drivers else _N
    return np.atleast_1d(evaluate([formula], values)[0])
