"""A whole diagram: every branch that can be found, and what is known to be missing from it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from vectorsweep._analysis import floquet
from vectorsweep._analysis.continuation.branch import Branch
from vectorsweep._analysis.continuation.follower import End
from vectorsweep._analysis.continuation.growing import MOST_BRANCHES, Branches
from vectorsweep._analysis.continuation.line import Line
from vectorsweep._analysis.continuation.runs import Runs
from vectorsweep._analysis.continuation.shooting import Shooting
from vectorsweep._analysis.continuation.steady import Steady
from vectorsweep._analysis.frozen import frozen
from vectorsweep._analysis.periodic import periodic
from vectorsweep._analysis.several import all_endemic
from vectorsweep._analysis.size import LARGE, order
from vectorsweep._models.calculus import stack
from vectorsweep._models.expr import COMPARISONS, walk

_MOST_WORK = 1e6
"""Days in a period times the square of the states, delays' own included: a minute or so."""


@dataclass(frozen=True)
class Diagram:
    line: Line
    branches: list[Branch]
    seasonal: bool
    """Whether its orbits are the attractor of a model with seasons."""
    runs: int
    stray: list[float]
    """The parameter's values at which some run ended on no branch."""
    lost: list[tuple[int, int]]
    """The branch and the point at which each was lost."""
    doubts: list[str]


def _equilibria(branches: Branches) -> None:
    line, parts = branches.line, frozen(branches.line.experiment.model)
    clear = stack([line.clear[state.value] for state in parts.states], len(line.marks))
    seeds = [(x, value) for x, value in zip(clear, line.marks, strict=True) if np.isfinite(x).all()]
    for x, value in seeds[len(seeds) // 2 :] + seeds[: len(seeds) // 2]:
        problem = Steady(line, x)
        branches.seed(problem, problem.place(x, value))
    large = order(line.experiment.model) > LARGE
    marks = line.marks[:: -(len(line.marks) // 3)] if large else line.marks[::-1]
    found = all_endemic(line.experiment, {line.name: marks})
    for x, row in zip(found["states"], found["row"], strict=True):
        problem = Steady(line, x)
        branches.seed(problem, problem.place(x, marks[row]))


def _no_orbits(branches: Branches) -> str | None:
    model = branches.line.experiment.model
    if order(model) > LARGE:
        return f"the model has over {LARGE} states"
    if obstacle := floquet.aperiodic(model):
        return obstacle
    if not (flow := branches.flow).keeps_period:
        return f"their period changes with {branches.line.name}"
    if (flow.period or 0) * len(flow.sizes) ** 2 > _MOST_WORK:
        return f"the seasons repeat only after {flow.days / 365.25:.3g} years"
    return None


def _disease_free_orbit(branches: Branches) -> None:
    line, flow, parts = branches.line, branches.flow, frozen(branches.line.experiment.model)
    clear = np.nan_to_num(
        stack([line.clear[x.value] for x in parts.states], len(line.marks)), nan=1
    )
    for n in np.argsort(np.abs(np.arange(len(clear)) - len(clear) / 2))[:5]:
        x = flow.later(flow.padded(clear[n : n + 1]), line.marks[n : n + 1], 3650)[0]
        problem = Shooting(flow, x)
        if np.isfinite(x).all() and branches.seed(problem, problem.place(x, line.marks[n])):
            return


def _lost(branches: Branches) -> Iterator[tuple[int, int]]:
    line = branches.line
    for number, branch in enumerate(branches.found):
        for n, why in zip((0, len(branch.points) - 1), branch.ends, strict=True):
            value, room = branch.values[n], 2e-3 * line.length
            beyond = {line.name: np.array([value - room, value + room])}
            inside = line.span[0] + room < value < line.span[1] - room
            if why is End.LOST and inside and line.experiment.sensible(beyond).all():
                yield number, n


def _blind_spots(branches: Branches, followed: bool) -> Iterator[str]:
    model, name = branches.line.experiment.model, branches.line.name
    for special, value in branches.unstarted:
        where = f"{special.replace('_', ' ')} point at {name} = {value:.4g}"
        yield f"No branch could be started from the {where}."
    if len(branches.found) >= MOST_BRANCHES:
        yield f"Only the first {MOST_BRANCHES} branches were followed."
    if any(
        x.every is not None and (x.source is not None or x.target not in model.infected)
        for x in model.pulses
    ):
        yield "The model's repeated pulses are left out of its thresholds and branches."
    jumps = [
        x for x in walk(periodic(model).rates.values()) if x.op in COMPARISONS and x.names("state")
    ]
    if jumps:
        yield "A rate jumps at a threshold on the states. Stability is unsure on branches there."
    if (
        followed
        and periodic(model).changing
        and branches.flow.weather
        and not branches.flow.weather.smooth
    ):
        yield "A delay follows daily weather, whose swings within it are smoothed in the orbits."


def _unexplained_crossings(branches: Branches) -> list[float]:
    """Places on each side of the crossings at which only one branch has been found."""
    line = branches.line
    places = np.array(
        [x.u[-1] for b in branches.found for x in b.points if x.special == "transcritical"]
    )
    alone = [x for x in places if (np.abs(places - x) < 1e-4).sum() == 1]
    return [(x + side) * line.length for x in alone for side in (-2e-3, 2e-3)]


@np.errstate(all="ignore")  # Newton's method may try anything on its way
def diagram(line: Line, *, orbits: bool = True) -> Diagram:
    branches, model = Branches(line), line.experiment.model
    _equilibria(branches)
    if (more := _unexplained_crossings(branches)) and order(model) <= LARGE:
        branches = Branches(line := replace(line, asked=(*line.asked, *more)))
        _equilibria(branches)
    wanted = orbits and (periodic(model).timed or not frozen(model).linear)
    why_not = _no_orbits(branches) if wanted else None
    count, stray, followed = 0, [], wanted and not why_not
    if followed:
        if branches.flow.period:
            _disease_free_orbit(branches)
        branches.branch_out()
        if not frozen(model).linear:
            runs = Runs(branches)
            count, stray = runs.count, runs.stray().tolist()
        branches.branch_out()
    lost, name = list(_lost(branches)), line.name
    doubts = [
        f"Orbits were not followed, nor the branches checked by runs, because {why_not}."
    ] * bool(why_not)
    for number, n in lost:
        branch = branches.found[number]
        what = "orbits" if branch.problem.discrete else "equilibria"
        doubts.append(f"A branch of {what} was lost at {name} = {branch.values[n]:.4g}.")
    if stray:
        places = ", ".join(f"{value:.4g}" for value in sorted(set(stray)))
        doubts.append(
            f"{len(stray)} of {count} long runs ended on no drawn branch, at {name} = {places}. "
            "They may be chaotic, on longer cycles, very slow to settle, or without bound."
        )
    doubts += _blind_spots(branches, followed)
    seasonal = followed and periodic(model).timed
    return Diagram(line, branches.found, seasonal, count, sorted(set(stray)), lost, doubts)
