"""The chance that an introduction dies out, by the branching process: no run is drawn.

After the last day the climate's period repeats, as for the seasonal threshold. Once the uninfected
have settled into it, the chance of lasting for ever is the largest fixed point of one period.
"""

import math
from dataclasses import dataclass
from functools import cache, lru_cache, partial

import numpy as np

from vectorsweep._analysis import floquet, matrices, periodic
from vectorsweep._analysis.chance.starts import whole_starts
from vectorsweep._analysis.experiment import Experiment, Table
from vectorsweep._analysis.frozen import frozen
from vectorsweep._engine.compiler import kernel
from vectorsweep._engine.interface import WIDTH
from vectorsweep._engine.jumps import process
from vectorsweep._engine.jumps.cells import Cells, TooAbrupt, cells
from vectorsweep._engine.jumps.lineage import RUNNING, Lineage, lineage
from vectorsweep._models.calculus import Array, Values, count_rows, evaluate, stack, take
from vectorsweep._models.expr import Expr, rewrite_all
from vectorsweep._models.view import ModelView

EVER, BY_END = NAMES = ("extinct_branching", "extinct_branching_by_end")
_SETTLED, _SETTLING_DAYS = 1e-6, 200 * 365
_NEWTON_STEPS, _CLOSE = 40, 1e-10


def obstacle(model: ModelView) -> str | None:
    if not model.infected:
        return "no compartment is declared infected"
    return process.obstacle(model) or lineage(model).obstacle


def names(model: ModelView) -> list[str]:
    """The outcomes that the model has."""
    if obstacle(model):
        return []
    found = NAMES[bool(floquet.aperiodic(model)) :]
    return [name for name in found if name not in model.counts]


def introduced(model: ModelView) -> Expr:
    """Where one imported case arrives."""
    return model.watched if model.compartments[model.watched.value].infected else model.infected[0]


@cache
def _afterwards(model: ModelView, formulas: tuple[Expr, ...]) -> tuple[Expr, ...]:
    return rewrite_all(formulas, partial(periodic.settled, model))


@lru_cache(2)
def _plain(days: int) -> Cells:
    return cells((), (), {}, None, days)


class _Stretch:
    """The run, or one period after it, for a vector of points. Each lane has its own cells."""

    def __init__(self, line: Lineage, cut: list[Cells], fixed: Array) -> None:
        self.cut, self._call, steps = cut, kernel(line).call, max(len(x.ends) for x in cut)
        self.table = np.zeros((steps, 2 + len(line.slots.timed), WIDTH))
        self.table[:, 1] = -1
        for lane, own in enumerate(cut):
            columns = own.ends - own.starts, own.pulse, own.values
            self.table[: len(own.ends), :, lane] = np.column_stack(columns)
        work = np.empty((steps, len(line.healthy), WIDTH))
        self._given = {"steps": steps, "table": self.table, "fixed": fixed, "work": work}

    def begin(self, days: Array) -> None:
        """Leave out the time before these days."""
        for lane, own in enumerate(self.cut):
            lengths = np.maximum(own.ends - np.maximum(own.starts, days[lane]), 0)
            self.table[: len(lengths), 0, lane] = lengths

    def forward(self, healthy: Array) -> Array:
        self._call("forward", results=(found := healthy.copy()), **self._given)
        return found

    def backward(self, u: Array, recorded: int = -1, daily: Array | int = 0) -> Array:
        """Along the last pass forwards."""
        found = u.copy()
        self._call("backward", results=found, recorded=recorded, daily=daily, **self._given)
        return found


def _for_ever(period: _Stretch, kinds: int) -> Array:
    """Newton's method from above, which cannot pass the largest root of a concave map."""
    u, going, each = np.ones((kinds, WIDTH)), np.ones(WIDTH, bool), np.eye(kinds)
    for _ in range(_NEWTON_STEPS):
        after, nudge = period.backward(u), 1e-7 * np.maximum(u.max(axis=0), 1e-6)
        slopes = np.array([after - period.backward(u - np.outer(x, nudge)) for x in each]) / nudge
        step = matrices.solve((1 + 1e-9) * each - slopes.T, (after - u).T[:, :, None])[:, :, 0].T
        new = np.clip(u + step, 0, after)
        moved, u = np.abs(new - u).max(axis=0), np.where(going, new, u)
        if not (going := going & (moved > _CLOSE)).any():
            break
    return u


def _beyond(period: _Stretch, healthy: Array, days: int, lengths: Array, kinds: int) -> Array:
    """The chances on the last day, from the uninfected on that day."""
    period.begin(days % lengths)
    laps, counts = [period.forward(healthy)], np.zeros(WIDTH, int)
    period.begin(0 * lengths)
    while not counts.all():
        laps.append(period.forward(laps[-1]))
        moving = (np.abs(laps[-1] - laps[-2]) > _SETTLED * (np.abs(laps[-1]) + 1)).any(axis=0)
        counts[(counts == 0) & ~(moving & (len(laps) * lengths < _SETTLING_DAYS))] = len(laps) - 1
    period.forward(np.column_stack([laps[count][:, lane] for lane, count in enumerate(counts)]))
    u = _for_ever(period, kinds)
    for lap in reversed(range(counts.max())):
        period.forward(laps[lap])
        u = np.where(lap < counts, period.backward(u), u)
    period.begin(days % lengths)
    period.forward(healthy)
    return period.backward(u)


@dataclass(frozen=True)
class Chances:
    extinct: Table
    """Of those infected at the start: EVER and BY_END."""
    lasting: Array
    """[point, day]: that the line of one case, introduced on that day, lasts."""


def _stretch(experiment: Experiment, points: Values, lengths: Array | None) -> _Stretch:
    """Of the run; or, given their lengths, of the periods after it."""
    model, line, forcing = experiment.model, lineage(experiment.model), experiment.forcing
    timed, constant, pulses = line.slots.timed, line.slots.constant, model.pulses
    values = {**experiment.base, **points, RUNNING.value: float(lengths is None)}
    if lengths is not None:
        timed, constant, pulses = _afterwards(model, timed), _afterwards(model, constant), ()
        values[periodic.FREEZE.value] = float(experiment.days)
    fixed, cut = stack(evaluate(constant, values, forcing), WIDTH).T.copy(), list[Cells]()
    needs = {name for x in timed for name in x.names("parameter")} if not pulses else set(points)
    same = all(np.ptp(points[name]) == 0 for name in needs & set(points))
    for lane in range(WIDTH):
        days = experiment.days if lengths is None else lengths[lane]
        if cut and same and days == cut[0].ends[-1]:
            cut.append(cut[0])
        elif not timed and not pulses:
            cut.append(_plain(math.ceil(days)))
        else:
            try:
                cut.append(cells(timed, pulses, take(values, lane), forcing, days))
            except TooAbrupt:
                unknown = np.full((1, len(timed)), np.nan)
                cut.append(Cells(np.zeros(1), np.array([days]), -np.ones(1), unknown))
    return _Stretch(line, cut, fixed)


def _vector(experiment: Experiment, points: Values, days: np.ndarray) -> tuple[Array, Array, Array]:
    model, line = experiment.model, lineage(experiment.model)
    at_start, kinds = experiment.values({**points, "t": 0.0}), len(line.infected)
    starts = evaluate([frozen(model).starts[x] for x in line.healthy], at_start, experiment.forcing)
    run = _stretch(experiment, points, None)
    healthy = run.forward(stack(starts, WIDTH).T.copy())
    by_end, last = run.backward(np.ones((kinds, WIDTH))), np.full((kinds, WIDTH), np.nan)
    if not floquet.aperiodic(model):
        lengths = floquet.periods(experiment, points) if line.slots.timed else np.full(WIDTH, 365.0)
        period = _stretch(experiment, points, lengths)
        last = _beyond(period, healthy, experiment.days, lengths, kinds)
    kind = [x is introduced(model) for x in line.infected].index(True)
    ever = run.backward(last, kind, daily := np.empty((len(run.table), WIDTH)))
    lasting = [daily[own.closing(days), lane] for lane, own in enumerate(run.cut)]
    return ever.T, by_end.T, np.array(lasting)


def chances(experiment: Experiment, points: Values, days: np.ndarray | None = None) -> Chances:
    """NaN for a point that makes no sense, or whose rates are too stiff or abrupt to follow."""
    model, rows = experiment.model, count_rows(points)
    days = np.empty(0) if days is None else days
    found = [np.full((rows, n), np.nan) for n in (len(model.infected),) * 2 + (len(days),)]
    name = next(iter(experiment.base), "_")
    points = points or {name: np.array([experiment.base.get(name, 0.0)])}
    starts, lost = whole_starts(experiment, points)
    usable = np.flatnonzero(_sensible(experiment, points) & (not obstacle(model)))
    with np.errstate(all="ignore"):
        for first in range(0, len(usable), WIDTH):
            some = usable[first : first + WIDTH]
            padded = take(points, np.pad(some, (0, WIDTH - len(some)), "edge"))
            for whole, part in zip(found, _vector(experiment, padded, days), strict=True):
                whole[some] = np.clip(part[: len(some)], 0, 1)
    infected = starts[:, [part.infected for part in model.compartments.values()]]
    extinct = (
        np.where(
            lost | np.isnan(u).any(axis=1) | (not model.infected),
            np.nan,
            np.prod((1 - u) ** infected, axis=1),
        )
        for u in found[:2]
    )
    return Chances(dict(zip(NAMES, extinct, strict=True)), found[2])


def _sensible(experiment: Experiment, points: Values) -> np.ndarray:
    rows, days = count_rows(points), np.arange(experiment.days + 1.0)[:, None]
    conditions, holds = [x.condition for x in experiment.model.requirements], np.ones(rows, bool)
    for first in range(0, rows, 256):
        values = experiment.values({**take(points, slice(first, first + 256)), "t": days})
        for result in evaluate(conditions, values, experiment.forcing):
            holds[first : first + 256] &= np.atleast_2d(result).all(axis=0)
    return holds


def extinction(experiment: Experiment, points: Table) -> Table:
    return chances(experiment, points).extinct


def blind_spots(model: ModelView) -> list[str]:
    if why := obstacle(model):
        return [f"There is no branching-process chance, because {why}."]
    said, infected = [], set(model.infected)
    if why := floquet.aperiodic(model):
        said.append(
            f"The branching-process chance is known only up to the last day, because {why}."
        )
    arrivals = [x.target for x in model.flows if x.imported]
    arrivals += [x.target for x in model.pulses if x.source not in infected]
    if infected & set(arrivals):
        said.append(
            "The branching-process chance leaves out later imported infections. Stochastic runs "
            "include them, so fewer of those may end with nobody infected."
        )
    if any(
        x.every is not None and (x.target not in infected or x.source in infected)
        for x in model.pulses
    ):
        said.append("The chance of ever dying out takes the pulses to stop after the last day.")
    return said
