"""Partial rank correlations on a Latin hypercube (Marino et al. 2008)."""

import numpy as np
from scipy import stats

from vectorsweep._analysis.experiment import Table
from vectorsweep._models.calculus import Array
from vectorsweep._stages.sensitivity.records import Evaluate, Found, Settings, columns, varies
from vectorsweep._stages.sensitivity.space import Space

_BINS, _FEWEST_IN_A_BIN = 16, 12
_ERRORS, _LEAST_TURN = 4.5, 0.03
"""A turn counts if it is so many standard errors, and this share of the range of ranks."""
_LEAST_EXPLAINED = 0.5
_COLUMNS = ("prcc", "lower", "upper", "p_value", "monotone", "samples", "distribution")


def design(space: Space, samples: int, seed: int) -> Array:
    return space.values(stats.qmc.LatinHypercube(len(space.inputs), seed=seed).random(samples))


def _left(basis: Array, values: Array) -> Array:
    return values - basis @ np.linalg.lstsq(basis, values, rcond=None)[0]


def _turns(x: Array, y: Array) -> bool:
    """Whether the mean of y surely both rises and falls along x."""
    count = min(_BINS, len(x) // _FEWEST_IN_A_BIN)
    bins = np.unique(np.floor((x + 0.5) * count), return_inverse=True)[1]
    sizes = np.bincount(bins)
    means = np.bincount(bins, y) / sizes
    errors = np.bincount(bins, (y - means[bins]) ** 2) / sizes / np.maximum(sizes - 1, 1)
    errors = np.maximum(errors, np.median(errors))
    rise = np.triu(means - means[:, None])
    sure = np.abs(rise) > np.maximum(_ERRORS * np.sqrt(errors + errors[:, None]), _LEAST_TURN)
    return bool((sure & (rise > 0)).any() and (sure & (rise < 0)).any())


def correlations(runs: Array, y: Array) -> tuple[list[Table], float]:
    """A row a parameter, and the share of the ranks' variance that all of them explain."""
    size, count = runs.shape
    ranks = (stats.rankdata(np.column_stack([runs, y]), axis=0) - (size + 1) / 2) / size
    x, y, rows = ranks[:, :-1], ranks[:, -1], []
    freedom = size - count - 1
    for n in range(count):
        own, rest = _left(np.delete(x, n, axis=1), np.column_stack([x[:, n], y])).T
        sizes = np.linalg.norm(own), np.linalg.norm(rest)
        r = np.clip(own @ rest / np.prod(sizes), -1, 1) if min(sizes) > 1e-9 else 0.0
        with np.errstate(divide="ignore"):
            z, t = np.arctanh(r), np.abs(r) * np.sqrt(np.divide(freedom, 1 - r * r))
        margin = stats.norm.ppf(0.975) / np.sqrt(freedom - 1)
        rows.append(
            {
                "prcc": r,
                "lower": np.tanh(z - margin),
                "upper": np.tanh(z + margin),
                "p_value": 2 * stats.t.sf(t, freedom),
                "monotone": not _turns(x[:, n], rest),
            }
        )
    return rows, 1 - float(np.sum(_left(x, y) ** 2) / np.sum(y**2))


def _one_outcome(space: Space, outcome: str, runs: Array, y: Array, said: list[str]) -> list[Table]:
    known = np.isfinite(y)
    if known.sum() < len(space.inputs) + 4 or not varies(y[known]):
        why = "it does not vary" if known.all() else f"it is missing for {(~known).sum():,} runs"
        said.append(f"No PRCC for {outcome}: {why}. Change the bounds, or choose another outcome.")
        return [dict.fromkeys(_COLUMNS[:4], np.nan) | {"monotone": False}] * len(space.inputs)
    rows, explained = correlations(runs[known], y[known])
    if not known.all():
        said.append(
            f"The PRCC of {outcome} is of the {known.sum():,} of {len(y):,} runs that have it, and "
            "says nothing of the rest. See missing_outcomes.parquet."
        )
    if turning := [
        name for name, row in zip(space.inputs, rows, strict=True) if not row["monotone"]
    ]:
        said.append(
            f"{outcome} is not monotone in {', '.join(turning)}: it both rises and falls, so the "
            "PRCC misleads there. Use Sobol indices."
        )
    elif explained < _LEAST_EXPLAINED:
        said.append(
            f"Monotone trends explain only {explained:.0%} of the ranks of {outcome}, so its PRCC "
            "may miss what matters. Use Sobol indices."
        )
    return rows


def study(settings: Settings, space: Space, runs: Array, evaluate: Evaluate) -> Found:
    found, (outcomes, _), rows = Found(settings.design), evaluate(runs), []
    for outcome, y in outcomes.items():
        own = _one_outcome(space, outcome, runs, y, found.warnings)
        for name, row in zip(space.inputs, own, strict=True):
            labels = {"outcome": outcome, "parameter": name, "distribution": space.described(name)}
            rows.append(row | labels | {"samples": np.isfinite(y).sum()})
    found.tables["prcc"] = columns(rows, "outcome", "parameter", *_COLUMNS)
    found.tables["prcc_samples"] = dict(zip(space.inputs, runs.T, strict=True)) | outcomes
    return found
