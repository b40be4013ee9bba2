"""The stability of a branch's points, and the exact places of its special points and marks."""

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from vectorsweep._analysis.continuation.follower import Point, Problem, along, correct, weights


def _between(problem: Problem, a: Point, b: Point, test: Callable[[Point], float]) -> Point | None:
    """Where the test changes sign, by the Illinois method along the chord."""
    chord, found = b.u - a.u, None
    normal = weights(problem, a.u) ** 2 * chord
    (low, at_low), (high, at_high) = (0.0, test(a)), (1.0, test(b))
    for _ in range(40):
        share = (low * at_high - high * at_low) / (at_high - at_low)
        guess = a.u + share * chord if found is None else found.u + (share - high) * chord
        if (found := correct(problem, guess, normal, chord, exact=True)) is None:
            return None
        value = test(found)
        if abs(share - high) < problem.precision(True) or not value:
            return found
        if value * at_high < 0:
            low, at_low = high, at_high
        else:
            at_low /= 2
        high, at_high = share, value
    return found


class Spectra:
    """Each point's spectrum, less the neutral directions that the whole branch has."""

    def __init__(self, problem: Problem, points: list[Point]) -> None:
        self.problem, self._known = problem, dict[int, tuple[Point, np.ndarray]]()
        offsets = [np.abs(self._whole(point) - problem.discrete) for point in points]
        self._neutral = min(int((x < problem.noise).sum()) for x in offsets)

    def _whole(self, point: Point) -> np.ndarray:
        if id(point) not in self._known:
            self._known[id(point)] = point, self.problem.spectrum(point)
        return self._known[id(point)][1]

    def of(self, point: Point) -> tuple[np.ndarray, np.ndarray]:
        """Its values and their rates of growth, fastest first."""
        values = self._whole(point)
        values = values[np.argsort(np.abs(values - self.problem.discrete))[self._neutral :]]
        growth = np.log(np.abs(values) + 1e-300) if self.problem.discrete else values.real
        order = np.argsort(-growth)
        return values[order], growth[order]


def _name(problem: Problem, value: complex, turns: bool) -> str:
    if abs(value.imag) > 1e-4 * problem.discrete + 1e-9:
        return "torus" if problem.discrete else "hopf"
    if problem.discrete and value.real < 0:
        return "period_doubling"
    return "fold" if turns else "transcritical"


def _special(spectra: Spectra, a: Point, b: Point) -> list[Point]:
    problem, found = spectra.problem, []
    fewer, more = sorted(int((spectra.of(x)[1] > 0).sum()) for x in (a, b))
    turns = a.tangent[-1] * b.tangent[-1] < 0
    while fewer < more:
        n = fewer
        point = _between(problem, a, b, lambda x, n=n: spectra.of(x)[1][n])  # type: ignore[misc]
        # Where two branches cross, Newton's method can fail at the very place.
        before, after = (spectra.of(x)[1][n] for x in (a, b))
        point = point or replace(a, u=a.u + before / (before - after) * (b.u - a.u))
        name = _name(problem, spectra.of(point)[0][n], turns)
        found.append(replace(point, special=name, stable=False))
        fewer += 2 if name in ("hopf", "torus") else 1
    return sorted(found, key=lambda x: float(np.linalg.norm(x.u - a.u)))


def _marks(problem: Problem, a: Point, b: Point) -> list[Point]:
    marks, found = problem.line.marks / problem.line.length, []
    if not np.isfinite([a.u, b.u]).all():
        return []
    for mark in marks[(marks - a.u[-1]) * (marks - b.u[-1]) < -1e-20][
        :: 1 if a.u[-1] < b.u[-1] else -1
    ]:
        chord = b.u - a.u
        guess = a.u + (mark - a.u[-1]) / chord[-1] * chord
        guess[-1] = mark
        point = correct(problem, guess, along(len(guess)), chord, exact=True)
        w = weights(problem, a.u) ** 2
        if not point or not 0 <= (w * chord) @ (point.u - a.u) <= (w * chord) @ chord:
            point = _between(problem, a, b, lambda x, at=mark: x.u[-1] - at)  # type: ignore[misc]
        found += [point] if point else []
    return found


def completed(problem: Problem, points: list[Point]) -> list[Point]:
    """With special points and marks put in. At a special point, `stable` is false."""
    ordinary = [point for point in points if not point.special]
    if not ordinary:
        return points
    spectra = Spectra(problem, ordinary)

    def sure(point: Point) -> bool:
        return not point.special and np.abs(spectra.of(point)[1]).min(initial=1) > problem.noise

    if any(map(sure, points)):  # the rest lie too near a special point to tell its side
        points = [
            x for n, x in enumerate(points) if sure(x) or x.special or n in (0, len(points) - 1)
        ]
    for more in (
        lambda a, b: _special(spectra, a, b) if sure(a) and sure(b) else [],
        lambda a, b: _marks(problem, a, b),
    ):
        points = points[:1] + [x for a, b in pairwise(points) for x in (*more(a, b), b)]
    return [
        x if x.special else replace(x, stable=bool((spectra.of(x)[1] < 0).all())) for x in points
    ]
