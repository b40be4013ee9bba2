"""A fit in which some parameters have a value for each year. It is quick enough for many places.

The constants and the training years are fitted first. The held-out years are predicted from those
alone, and only then get values of their own.
"""

import datetime as dt
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
from scipy.special import xlogy

from vectorsweep._analysis.experiment import Experiment
from vectorsweep._errors import InputError
from vectorsweep._inputs.cases.reports import Reports
from vectorsweep._inputs.drivers.series import Series, key_of
from vectorsweep._models.calculus import Array
from vectorsweep._models.driving import driver, settled, substituted
from vectorsweep._models.expr import Expr, total
from vectorsweep._models.parts import Driven
from vectorsweep._models.view import ModelView
from vectorsweep._stages.calibration.gauss_newton import Least, costs, least
from vectorsweep._stages.calibration.likelihood import Space, log_density

_STARTS, _MOST_STEPS, _TOLERANCE = 128, 25, 1e-3
_FIRST_SIZE, _SIZES = 5.0, np.geomspace(0.1, 1e4, 101)
_CONSTANT_SD, _YEARLY_SD = 0.5, 0.15
"""The priors, as shares of the bounds: about their middle, and from one year to the next."""


def _part(name: str, n: int) -> str:
    return f"_{name} in part {n}"


@cache
def _in_parts(model: ModelView, names: tuple[str, ...], parts: int) -> ModelView:
    """Each of these parameters is one of several, chosen by drivers that are 1 in turn."""
    parameters, during = dict(model.parameters), [f"part {n}" for n in range(parts)]
    for name in names:
        own = [_part(name, n) for n in range(parts)]
        parameters |= {key: replace(parameters[name], name=key) for key in own}
        terms = (
            Expr("parameter", value=key) * driver(x) for key, x in zip(own, during, strict=True)
        )
        model = substituted(model, name, total(terms))
    drivers = {x: Driven(1 / parts, False) for x in during}
    return settled(model, parameters=parameters, drivers={**model.drivers, **drivers})


def deviance_residuals(cases: Array, mean: Array, size: float) -> Array:
    half = xlogy(cases, cases / mean) - (cases + size) * np.log((cases + size) / (mean + size))
    return np.sign(cases - mean) * np.sqrt(2 * np.maximum(half, 0))


@dataclass(frozen=True)
class Years:
    """A point of the cube has the constants, and then each yearly parameter's parts in turn."""

    experiment: Experiment
    count: str
    constants: dict[str, list[float]]
    yearly: dict[str, list[float]]
    firsts: list[int]
    """The day on which each part begins. That before the first report is the spin-up."""

    @cached_property
    def space(self) -> Space:
        parts = range(len(self.firsts))
        return Space(
            self.constants | {_part(k, n): x for k, x in self.yearly.items() for n in parts}
        )

    @cached_property
    def _experiment(self) -> Experiment:
        model = _in_parts(self.experiment.model, tuple(self.yearly), len(self.firsts))
        turns = {
            key_of(f"part {n}"): Series(self.firsts, x)
            for n, x in enumerate(np.eye(len(self.firsts)))
        }
        return replace(self.experiment, model=model, base=self.experiment.base | turns)

    def expected(self, cube: Array, reports: Reports, tolerance: float = _TOLERANCE) -> Array:
        short = replace(self._experiment, days=int(reports.stop.max()), tolerance=tolerance)
        run = short.run(self.space.values(cube), record=(Expr("state", value=self.count),))
        total = run.daily[:, 0].T
        return np.maximum(total[:, reports.stop] - total[:, reports.first], 1e-9)

    def split(self, cube: Array) -> tuple[Array, Array]:
        """As [point, constant] and [point, parameter, part]."""
        n = len(self.constants)
        return cube[:, :n], cube[:, n:].reshape(len(cube), len(self.yearly), -1)

    def joined(self, constants: Array, parts: Array) -> Array:
        """Parts that are not given are like the last that is."""
        rest = len(self.firsts) - parts.shape[2]
        padded = np.pad(parts, ((0, 0), (0, 0), (0, rest)), "edge")
        return np.hstack([constants, padded.reshape(len(parts), -1)])

    def residuals(self, cube: Array, reports: Reports, size: float) -> Array:
        constants, parts = self.split(cube)
        data = deviance_residuals(reports.cases, self.expected(cube, reports), size)
        steps = np.diff(parts).reshape(len(cube), -1)
        return np.hstack([data, (constants - 0.5) / _CONSTANT_SD, steps / _YEARLY_SD])


@dataclass(frozen=True)
class YearlyFit:
    predicting: Array
    """The point from the training years, whose last holds from then on."""
    best: Array
    spread: Array
    """The standard deviation of each coordinate of `best`."""
    draws: Array
    """Points about `predicting`."""
    size: float
    streaks: float
    """The lag-one correlation of the errors."""
    settled: bool


def _start(years: Years, reports: Reports, seed: int) -> Array:
    """The best of points that are the same in every year, by their shape within the years."""
    n, rng = len(years.constants), np.random.default_rng(seed)
    strata = np.tile(np.arange(_STARTS) + 0.5, (n + len(years.yearly), 1))
    points = rng.permuted(strata, axis=1).T / _STARTS
    cube = years.joined(points[:, :n], points[:, n:, None])
    mean = years.expected(cube, reports)
    same = np.equal.outer(*[np.searchsorted(years.firsts, reports.first, "right")] * 2)
    level = (reports.cases @ same + 0.5) / (mean @ same + 0.5)
    shape = costs(deviance_residuals(reports.cases, mean * level, _FIRST_SIZE))
    score = shape + np.nan_to_num((np.log(level) ** 2 / same.sum(axis=0)).sum(axis=1), nan=np.inf)
    if not np.isfinite(score).any():
        raise InputError(
            "calibration.fit: no values within the bounds give a valid run. Narrow the bounds, "
            "and check the study's `parameters`."
        )
    return points[score.argmin()]


def _covariance(found: Least, reports: int, streaks: float) -> Array:
    """Errors that run in streaks count as fewer independent ones."""
    data, prior = found.slopes[:reports], found.slopes[reports:]
    share = (1 - streaks) / (1 + streaks)
    curvature = share * data.T @ data + prior.T @ prior + np.eye(len(found.x))
    return np.linalg.inv(curvature).astype(float)


def fit(
    years: Years, reports: Reports, training: np.ndarray, size: float | None, seed: int
) -> YearlyFit:
    n, m, known = len(years.constants), len(years.yearly), reports.where(training)
    parts = int(np.searchsorted(years.firsts, known.first.max(), "right"))

    def whole(x: Array) -> Array:
        return years.joined(x[:, :n], x[:, n:].reshape(len(x), m, parts))

    def train(x: Array, size: float) -> Least:
        return least(lambda at: years.residuals(whole(at), known, size), x, _MOST_STEPS)

    start = _start(years, known, seed)
    found = train(np.append(start[:n], start[n:].repeat(parts)), size or _FIRST_SIZE)
    if size is None:
        mean = years.expected(whole(found.x[None]), known)
        size = float(_SIZES[log_density(known.cases, mean, _SIZES[:, None]).sum(axis=1).argmax()])
        found = train(found.x, size)
    best = whole(found.x[None])
    errors = deviance_residuals(known.cases, years.expected(best, known)[0], size)
    streaks = float(np.clip(errors[1:] @ errors[:-1] / (errors @ errors + 1e-300), 0, 0.95))
    covariance = _covariance(found, len(errors), streaks)
    near = np.random.default_rng(seed).multivariate_normal(
        found.x, covariance, 64, method="cholesky"
    )
    result = YearlyFit(
        best[0],
        best[0],
        whole(np.sqrt(covariance.diagonal())[None])[0],
        whole(np.clip(near, 0, 1)),
        size,
        streaks,
        found.settled,
    )
    return result if parts == len(years.firsts) else _later(years, reports, result, parts)


def _later(years: Years, reports: Reports, so_far: YearlyFit, parts: int) -> YearlyFit:
    """The values of the held-out years, with all else as it is."""
    free = len(years.constants) + np.flatnonzero(
        np.tile(np.arange(len(years.firsts)) >= parts, len(years.yearly))
    )
    later = reports.where(reports.stop > years.firsts[parts])

    def whole(x: Array) -> Array:
        cube = np.tile(so_far.best, (len(x), 1))
        cube[:, free] = x
        return cube

    found = least(
        lambda x: years.residuals(whole(x), later, so_far.size), so_far.best[free], _MOST_STEPS
    )
    spread = so_far.spread.copy()
    own = _covariance(found, len(later.cases), so_far.streaks).diagonal()
    spread[free] = np.sqrt(own + spread[free] ** 2)  # they share the doubt about the general level
    return replace(
        so_far,
        best=whole(found.x[None])[0],
        spread=spread,
        settled=so_far.settled and found.settled,
    )


def years_of(reports: Reports, start: dt.date) -> np.ndarray:
    middles = np.datetime64(start) + (reports.first + reports.stop - 1) // 2
    return middles.astype("datetime64[Y]").astype(int) + 1970


def part_days(years: np.ndarray, reports: Reports, start: dt.date) -> list[int]:
    """The spin-up, if there is one, and then each year that has reports."""
    firsts = [int(reports.first[0]), *((dt.date(y, 1, 1) - start).days for y in years[1:])]
    return [0] * (firsts[0] > 0) + firsts
