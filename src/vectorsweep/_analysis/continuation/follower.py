"""Pseudo-arclength continuation (Keller 1977) of any problem, round its folds.

The last coordinate is the parameter, in lengths of the drawn span.
"""

from dataclasses import dataclass, field, replace
from enum import Enum
from typing import Protocol

import numpy as np

from vectorsweep._analysis.continuation.line import Coordinates, Line
from vectorsweep._analysis.thresholds import Span
from vectorsweep._models.calculus import Array

_SHORTEST, _CORNER, _STRAIGHT, _FADED = 1e-7, 1e-4, 0.95, 1e-5
_ITERATIONS = 8


@dataclass(frozen=True)
class Local:
    """A problem linearised at some coordinates."""

    residual: Array
    jacobian: Array
    linear: Array | None = None
    """The monodromy matrix, where that comes with the rest."""
    gap: Array = field(default_factory=lambda: np.ones(1))
    """Zero where the solution is a simpler one: a cycle that is still, or an orbit run twice."""


@dataclass(frozen=True)
class Point:
    u: Array
    tangent: Array
    local: Local
    special: str = ""
    stable: bool = False


class Problem(Protocol):
    line: Line
    coordinates: Coordinates
    reach: Span
    longest: float
    """Step."""
    most_points: int
    noise: float
    """A growth that cannot be told from none."""
    discrete: bool
    """Whether its spectrum is of multipliers."""

    def linearise(self, u: Array, exact: bool) -> Local | None: ...

    def precision(self, exact: bool) -> float:
        """The last step of Newton's method that leaves no error worth another."""

    def spectrum(self, point: Point) -> np.ndarray: ...


class End(Enum):
    RANGE, MEETS, CLOSED, SIMPLIFIES, UNBOUNDED, LOST = range(6)


def weights(problem: Problem, u: Array) -> Array:
    own = problem.coordinates.weights(u)
    return np.concatenate([own, np.full(len(u) - len(own) - 1, 0.3), [1]])


def along(size: int, index: int = -1) -> Array:
    return np.eye(size)[index]


def correct(
    problem: Problem,
    guess: Array,
    normal: Array,
    heading: Array | None = None,
    *,
    exact: bool = False,
) -> Point | None:
    """The solution in the plane through the guess. Its tangent points the way of `heading`."""
    u, last = guess, np.inf
    for _ in range(_ITERATIONS * (1 if heading is not None or problem.discrete else 3)):
        if (local := problem.linearise(u, exact)) is None:
            return None
        try:
            matrix = np.vstack([local.jacobian, normal])
            both = np.linalg.solve(
                matrix, np.column_stack([np.append(-local.residual, 0), along(len(u))])
            )
        except np.linalg.LinAlgError:
            return None
        (step, tangent), size = both.T, np.abs(both[:, 0]).max()
        if not np.isfinite(both).all() or (heading is not None and size > 2 * last):
            return None
        u, last = np.where(normal == 1, u, u + step * min(1, 3 / max(size, 1e-300))), size
        if size < problem.precision(exact):
            w = weights(problem, u)
            sign = 1 if heading is None or (w * tangent) @ (w * heading) > 0 else -1
            return Point(u, sign * tangent / np.linalg.norm(w * tangent), local)
    return None


def _faded(problem: Problem, point: Point) -> Point | None:
    """Where infection is about to vanish, the point at which it does."""
    logs = np.zeros(len(point.u), bool)
    logs[: len(problem.coordinates.logs)] = problem.coordinates.logs
    falling = -point.tangent[logs].min(initial=0)
    vanishing = logs & (point.tangent < -falling / 2)
    if not falling or np.abs(point.tangent[~vanishing]).max() > _FADED * falling:
        return None
    u = np.where(vanishing, -np.inf, point.u + point.tangent / falling)
    return replace(point, u=u, special="transcritical")


def _at_edge(problem: Problem, here: Point, u: Array) -> tuple[Array, int] | None:
    """The first place on the way to `u` where the parameter's reach ends, or a state is zero."""
    low, high = np.full(len(u), -np.inf), np.full(len(u), np.inf)
    frame, line = problem.coordinates, problem.line
    unsigned = np.zeros(len(frame.free), bool)
    unsigned[: len(line.signed)] = ~line.signed & ~line.sick
    low[np.flatnonzero(unsigned[frame.free])] = 0
    low[-1], high[-1] = np.divide(problem.reach, line.length)
    outside = (u < low - 1e-7) | (u > high)
    outside[-1] = not low[-1] <= u[-1] <= high[-1]
    if not outside.any():
        return None
    edge = np.clip(u, low, high)
    with np.errstate(all="ignore"):
        shares = np.where(outside, (edge - here.u) / (u - here.u), np.inf)
    index = int(shares.argmin())
    guess = here.u + max(shares[index], 0) * (u - here.u)
    guess[index] = edge[index]
    return guess, index


def _step(problem: Problem, here: Point, length: float) -> tuple[Point | None, End | None]:
    w, guess, end = weights(problem, here.u), here.u + length * here.tangent, None
    found = (
        None
        if _at_edge(problem, here, guess)
        else correct(problem, guess, w * w * here.tangent * 0.999, here.tangent)
    )
    if edge := _at_edge(problem, here, found.u if found else guess):
        (guess, index), last = edge, len(guess) - 1
        found = correct(problem, guess, along(len(guess), index), here.tangent)
        end = End.RANGE if index == last else End.MEETS
        if found and end is End.MEETS:
            found = replace(found, special="transcritical")
    if found is None:
        return None, end
    near = np.linalg.norm(w * (found.u - guess)) < (0.5 if length > _CORNER else 3) * length
    turned = (w * found.tangent) @ (w * here.tangent) / np.linalg.norm(w * found.tangent)
    collapsed = found.local.gap @ here.local.gap < 0.3 * here.local.gap @ here.local.gap
    good = near and not collapsed and (turned > _STRAIGHT or length < _CORNER)
    return found if good else None, end


def follow(problem: Problem, start: Point) -> tuple[list[Point], End]:
    """The points after `start`, the way of its tangent, and why they end."""
    points, here, length = list[Point](), start, problem.longest / 4
    low, high = np.divide(problem.line.span, problem.line.length)
    widest = np.linalg.norm(start.local.gap)
    while len(points) < problem.most_points:
        if ending := _faded(problem, here):
            return [*points, ending], End.MEETS
        found, end = _step(problem, here, length)
        if found is None:
            if (length := length / 2) < _SHORTEST * (10 if problem.discrete else 1):
                simpler = np.linalg.norm(here.local.gap) < 0.1 * widest
                return points, End.SIMPLIFIES if simpler else end or End.LOST
            continue
        if end:
            return [*points, found][: len(points) + (np.abs(found.u - here.u).max() > 1e-12)], end
        w = weights(problem, start.u)
        way, back = w * (found.u - here.u), w * (start.u - here.u)
        share = back @ way / (way @ way)
        if len(points) > 3 and 0 < share <= 1 and np.linalg.norm(back - share * way) < 0.1 * length:
            return [*points, start], End.CLOSED
        points.append(here := found)
        widest = max(widest, gap := np.linalg.norm(here.local.gap))
        if gap < 0.02 * widest:
            return points, End.SIMPLIFIES
        if np.abs(problem.coordinates.state(here.u) / problem.coordinates.sizes).max() > 1e9:
            return points, End.UNBOUNDED
        length = min(1.6 * length, problem.longest * (1 if low <= here.u[-1] <= high else 5))
    return points, End.LOST
