"""A model as ordinary differential equations that repeat: what thresholds and orbits are found in.

Imported infections and pulses are left out, and controls that start on a date stay as they are on
the day of the frozen climate. So do drivers, unless they hold seasons and are repeated.
A delay becomes a few Legendre modes of what has entered it (Voelker
and Eliasmith 2018), which are read at the delay's present length.
"""

from functools import cache, partial

import numpy as np

from vectorsweep._analysis.experiment import Experiment
from vectorsweep._analysis.frozen import frozen, net_flows
from vectorsweep._analysis.size import MODES
from vectorsweep._inputs.drivers.series import CYCLING, driver_of
from vectorsweep._models.calculus import Array, Values, count_rows, evaluate
from vectorsweep._models.expr import ONE, TIME, ZERO, Expr, maximum, minimum, rewrite_all, total
from vectorsweep._models.parts import Check, Delay, Flow
from vectorsweep._models.system import entering, leaving, survival
from vectorsweep._models.view import ModelView

FREEZE = Expr("parameter", value="_freeze_day")
_MODES_OF_CHANGING_DELAY, _LOOKS = 12, 128


def settled(model: ModelView, node: Expr) -> Expr:
    if node.op == "driver":
        if model.drivers[str(driver_of(node.value))].repeats:
            return Expr("driver", *node.args, value=node.value + CYCLING)
        return Expr("driver", FREEZE, value=node.value)
    return node.args[1] <= FREEZE if node.value == "after" and node.args else node


def memory(delay: Delay, arrivals: Expr, window: Expr, count: int) -> dict[Expr, Expr]:
    """The modes of the arrivals over the window, and their rates. Their sum is its far end."""
    modes = [Expr("state", value=f"{delay.stage} mode {n}") for n in range(count)]
    rates = {}
    for i, mode in enumerate(modes):
        mixed = total((-1 if i < j else (-1) ** (i - j + 1)) * x for j, x in enumerate(modes))
        rates[mode] = (2 * i + 1) * (mixed + (-1) ** i * arrivals) / window
    return rates


def _read(modes: list[Expr], place: Expr) -> Expr:
    """Legendre's series at a place from −1, which is now, to 1."""
    terms = [ONE, place]
    for n in range(2, len(modes)):
        terms.append((2 * n - 1) / n * place * terms[-1] - (n - 1) / n * terms[-2])
    return total(mode * term for mode, term in zip(modes, terms, strict=True))


class Periodic:
    def __init__(self, model: ModelView) -> None:
        parts, flows, outflows = frozen(model), list(frozen(model).direct), {}
        extra: dict[Expr, Expr] = {}
        held = partial(settled, model)
        self.sizes = {part.symbol: part.symbol for part in model.compartments.values()}
        """Each compartment, in terms of the states."""
        self.carrying: list[Expr] = []
        """The states of delays that hold infection."""
        self.changing: dict[str, Delay] = {}
        """The delays whose length varies, by the parameter that gives their window."""
        for delay in model.delays:
            arrivals = entering(delay, parts.direct)
            if TIME in delay.days.symbols:
                self.changing[name := f"_window of {delay.stage}"] = delay
                window = Expr("parameter", value=name)
                own = memory(delay, arrivals, window, _MODES_OF_CHANGING_DELAY)
                then = _read(list(own), 2 * minimum(delay.days / window, 1) - 1)
            else:
                own = memory(delay, arrivals, maximum(1e-5, delay.days), MODES)
                then = total(own)
            outflows[leaving(delay)] = out = survival(delay) * then
            flows.append(Flow(None, delay.target, out))
            if delay.loss is ZERO:
                self.sizes[delay.stage] = delay.days * next(iter(own))
            else:
                own[delay.stage] = arrivals - out - delay.loss * delay.stage
            extra |= own
            self.carrying += list(own) if delay.target in parts.infected else []
        rates = net_flows(parts.states, flows) | extra
        self.rates = dict(zip(rates, rewrite_all(rates.values(), held), strict=True))
        self.states = list(rates)
        self.healthy = [x for x in self.states if x not in {*parts.infected, *self.carrying}]
        counts = [count.formula for count in model.counts.values()]
        self.counts = rewrite_all(rewrite_all(counts, lambda x: outflows.get(x, x)), held)
        self.sizes = dict(zip(self.sizes, rewrite_all(self.sizes.values(), held), strict=True))
        self.starts = rewrite_all((model.compartments[x.value].start for x in parts.states), held)
        """Of the frozen model's states, at t = 0."""
        conditions = rewrite_all(
            (check.condition for check in model.requirements),
            lambda node: held(node) if node.op == "driver" else node,
        )
        pairs = zip(conditions, model.requirements, strict=True)
        self.requirements = tuple(Check(condition, x.problem) for condition, x in pairs)
        self.timed = any(TIME in rate.symbols for rate in self.rates.values())


periodic = cache(Periodic)


def windows(experiment: Experiment, values: Values, period: Array) -> dict[str, Array]:
    """For each changing delay, its longest length in the period, of those that any survive."""
    found = {}
    for name, delay in periodic(experiment.model).changing.items():
        longest = np.full(count_rows(values), 1e-3)
        for share in np.arange(_LOOKS) * 0.618034 % 1:
            at = {**values, "t": share * period}
            days, alive = evaluate([delay.days, survival(delay)], at, experiment.forcing)
            longest = np.fmax(longest, np.where(alive > 1e-6, days, 0))
        found[name] = 1.2 * longest
    return found
