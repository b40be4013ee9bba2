"""The parameters that are sampled, and the way from the unit cube to their values."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import stats

from vectorsweep._models.calculus import Array
from vectorsweep._models.view import ModelView
from vectorsweep._stages.sensitivity.distribution import Distribution
from vectorsweep._stages.sensitivity.records import Design


def _law(given: Distribution, low: float, high: float) -> Any:
    """SciPy's distribution, before any cut."""
    keys = given.shaping
    mean, sd = keys.get("mean", math.nan), keys.get("sd", math.nan)
    match given.distribution:
        case "loguniform":
            return stats.loguniform(low, high)
        case "triangular":
            return stats.triang((keys["mode"] - low) / (high - low), low, high - low)
        case "normal":
            return stats.norm(mean, sd)
        case "lognormal" if "mean" in keys:
            variance = math.log1p((sd / mean) ** 2)
            return stats.lognorm(math.sqrt(variance), scale=mean * math.exp(-variance / 2))
        case "lognormal":
            return stats.lognorm(keys["sdlog"], scale=given.median or np.exp(keys["meanlog"]))
        case "beta":
            size = ((mean - low) * (high - mean) / sd**2 - 1) / (high - low)
            a, b = given.alpha or size * (mean - low), given.beta or size * (high - mean)
            return stats.beta(a, b, low, high - low)
    scale = 1 / given.rate if given.rate else given.scale or sd**2 / mean
    return stats.gamma(given.shape or (mean / sd) ** 2, scale=scale)


def mass(given: Distribution) -> float:
    """The share of the distribution that its cut keeps."""
    return -float(np.diff(_law(given, *given.support).sf(given.support))[0])


def quantiles(given: Distribution, shares: Array, *, whole: bool = False) -> Array:
    """A whole number stands for all values that round to it, so the ends get their full share."""
    low, high = np.add(given.support, np.multiply(whole, (-0.5, 0.5)))
    if given.distribution == "uniform":
        found = shares * (high - low) + low
    else:
        law, shares = _law(given, low, high), np.clip(shares, 1e-15, 1 - 1e-15)
        found = law.ppf(law.cdf(low) + shares * (law.cdf(high) - law.cdf(low)))
    return np.clip(
        found.round() if whole else np.where(found == 0, 1e-300 * (given.low is None), found),
        *given.support,
    )


@dataclass(frozen=True)
class Space:
    inputs: dict[str, Distribution]
    groups: dict[str, list[str]] = field(default_factory=dict)
    whole: frozenset[str] = frozenset()

    @classmethod
    def of(cls, design: Design, model: ModelView) -> "Space":
        whole = frozenset(name for name in design.bounds if model.parameters[name].whole)
        return cls(model.in_order(design.bounds), design.groups, whole)

    @property
    def _labels(self) -> list[str]:
        group_of = {name: group for group, names in self.groups.items() for name in names}
        return [group_of.get(name, name) for name in self.inputs]

    @property
    def factors(self) -> list[str]:
        """What gets an index: each group, and each parameter that is in none."""
        return list(dict.fromkeys(self._labels))

    def problem(self) -> dict[str, Any]:
        """For SALib, on the unit cube."""
        size = len(self.inputs)
        plain = {"num_vars": size, "names": list(self.inputs), "bounds": [[0, 1]] * size}
        return plain | ({"groups": self._labels} if self.groups else {})

    def values(self, cube: Array) -> Array:
        """[run, parameter], written over the cube."""
        for column, (name, given) in zip(cube.T, self.inputs.items(), strict=True):
            shares, back = np.unique(column, return_inverse=True)
            column[:] = quantiles(given, shares, whole=name in self.whole)[back]
        return cube

    def described(self, factor: str) -> str:
        if factor in self.groups:
            return "; ".join(f"{name}: {self.inputs[name]}" for name in self.groups[factor])
        return str(self.inputs[factor])
