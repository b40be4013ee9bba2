"""Reported cases as negative-binomial draws around the model's count."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import gammaln

from vectorsweep._analysis.experiment import Experiment, Table
from vectorsweep._inputs.cases.reports import Reports
from vectorsweep._models.calculus import Array
from vectorsweep._models.expr import Expr

DISPERSION = "_dispersion"
_SEARCH_TOLERANCE = 1e-3
"""Enough for a likelihood. Whatever is reported is computed again at the study's tolerance."""


@dataclass(frozen=True)
class Space:
    """The bounds as a unit cube, logarithmic along any that span a factor of ten or more.

    The prior is uniform in the cube.
    """

    bounds: dict[str, list[float]]

    def values(self, cube: Array) -> Table:
        return {
            name: np.clip(
                low * (high / low) ** u if 0 < 10 * low <= high else low + (high - low) * u,
                low,
                high,
            )
            for (name, (low, high)), u in zip(self.bounds.items(), cube.T, strict=True)
        }


@dataclass(frozen=True)
class Likelihood:
    experiment: Experiment
    count: str
    reports: Reports
    space: Space
    dispersion: float | None
    """None if it is one of the space's parameters."""

    def expected(self, cube: Array) -> tuple[Array, Array]:
        """The mean of each report as [point, report], and each point's dispersion."""
        points = self.space.values(cube)
        size = points.pop(DISPERSION, np.full(len(cube), self.dispersion))
        shortened = replace(self.experiment, days=int(self.reports.stop.max()))
        total = shortened.run(points, record=(Expr("state", value=self.count),)).daily[:, 0].T
        return np.maximum(total[:, self.reports.stop] - total[:, self.reports.first], 1e-9), size[
            :, None
        ]

    def quick(self) -> "Likelihood":
        return replace(self, experiment=replace(self.experiment, tolerance=_SEARCH_TOLERANCE))

    def __call__(self, cube: Array) -> Array:
        """The log-likelihood; minus infinity outside the cube, and for a run that fails."""
        inside = ((cube >= 0) & (cube <= 1)).all(axis=1)
        result = np.full(len(cube), -np.inf)
        if inside.any():
            sums = log_density(self.reports.cases, *self.expected(cube[inside])).sum(axis=1)
            result[inside] = np.where(np.isfinite(sums), sums, -np.inf)
        return result


def log_density(cases: Array, mean: Array, size: Array) -> Array:
    """The negative binomial with variance mean + mean²/size. Counts need not be whole."""
    ways = gammaln(cases + size) - gammaln(size) - gammaln(cases + 1)
    return ways - size * np.log1p(mean / size) - cases * np.log1p(size / mean)
