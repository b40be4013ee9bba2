"""Sobol indices, with SALib's samples and estimators (Saltelli 2002; Saltelli et al. 2010)."""

import warnings
from dataclasses import dataclass, field
from itertools import combinations
from typing import Any

import numpy as np
from SALib.analyze.sobol import analyze, separate_output_values
from SALib.sample.sobol import sample
from scipy.special import ndtri

from vectorsweep._analysis.experiment import Table
from vectorsweep._models.calculus import Array

RESAMPLES, CONFIDENCE = 100, 0.95
WIDEST_INTERVAL, LARGEST_DRIFT = 0.05, 0.02
"""Converged: no half-width is above the first, and no index moved more in the last doubling."""
_FEWEST_SAMPLES, _CONSTANT = 64, 1e-9
Bounds = dict[str, list[float]]
INDICES = ("S1", "S1_conf", "ST", "ST_conf")


@dataclass
class Indices:
    """Rows for the three tables, and what a reader must be told."""

    single: list[Table] = field(default_factory=list)
    pairs: list[Table] = field(default_factory=list)
    convergence: list[Table] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def _problem(bounds: Bounds) -> dict[str, Any]:
    return {"num_vars": len(bounds), "names": list(bounds), "bounds": list(bounds.values())}


def design(bounds: Bounds, samples: int, seed: int) -> Array:
    """The runs, as [run, parameter]. Those for fewer samples are the first of those for more."""
    return sample(_problem(bounds), samples, seed=seed)


def estimate(bounds: Bounds, y: Array, seed: int) -> dict[str, Array]:
    """S1, ST and S2, each with the half-width of its interval."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about its two-sample bootstrap, which is not used
        found = analyze(_problem(bounds), y, num_resamples=2, seed=1)
    return {name: found[name] for name in ("S1", "ST", "S2")} | _bootstrap(len(bounds), y, seed)


def _bootstrap(dimensions: int, y: Array, seed: int) -> dict[str, Array]:
    """SALib's bootstrap, as one matrix product: each estimator is a ratio of sample means."""
    samples = len(y) // (2 * dimensions + 2)
    A, B, AB, BA = separate_output_values((y - y.mean()) / y.std(), dimensions, samples, True)
    # SALib takes a seed of 0 for none, so its seeds are ours plus one.
    picks = np.random.default_rng(seed + 1).integers(samples, size=(samples, RESAMPLES))
    weights = np.empty((RESAMPLES, samples), np.uint8)
    for row, pick in zip(weights, picks.T, strict=True):
        row[:] = np.bincount(pick, minlength=samples)
    del picks
    means = weights / samples
    variance = (means @ ((A * A + B * B) / 2) - (means @ ((A + B) / 2)) ** 2)[:, None]
    variance[variance <= np.finfo(float).eps] = np.inf
    first = means @ (B[:, None] * (AB - A[:, None])) / variance
    total = means @ ((A[:, None] - AB) ** 2 / 2) / variance
    second = np.full((RESAMPLES, dimensions, dimensions), np.nan)
    for j, k in combinations(range(dimensions), 2):
        both = means @ (BA[:, j] * AB[:, k] - A * B) / variance[:, 0]
        second[:, j, k] = both - first[:, j] - first[:, k]
    z = ndtri(0.5 + CONFIDENCE / 2)
    spread = {"S1_conf": first, "ST_conf": total, "S2_conf": second}
    return {name: z * resampled.std(axis=0, ddof=1) for name, resampled in spread.items()}


def analyse(bounds: Bounds, runs: Array, outcomes: Table, reasons: list[str], seed: int) -> Indices:
    """`reasons` are the statuses of the runs that failed."""
    found, names = Indices(), list(bounds)
    per_sample = 2 * len(names) + 2
    for outcome, y in outcomes.items():
        note = _obstacle(outcome, y, runs, bounds, reasons)
        if note:
            blank = np.full((len(names), len(names)), np.nan)
            last = dict.fromkeys(INDICES, blank[0]) | {"S2": blank, "S2_conf": blank}
        else:
            samples = len(y) // per_sample
            sizes = [samples >> n for n in range(8, 0, -1) if samples >> n >= _FEWEST_SAMPLES]
            sizes = [n for n in sizes if np.ptp(y[: n * per_sample]) > 0] + [samples]
            history = [estimate(bounds, y[: size * per_sample], seed) for size in sizes]
            for size, step in zip(sizes, history, strict=True):
                found.convergence += _rows(outcome, names, step, samples=size)
            last, note = history[-1], _unconverged(outcome, history, samples)
        found.single += _rows(outcome, names, last, converged=not note, note=note)
        found.pairs += [
            {"outcome": outcome, "parameter_1": names[j], "parameter_2": names[k]}
            | {name: last[name][j, k] for name in ("S2", "S2_conf")}
            for j, k in combinations(range(len(names)), 2)
        ]
        found.warnings += [note] if note else []
    return found


def _rows(outcome: str, names: list[str], indices: dict[str, Array], **more: Any) -> list[Table]:
    return [
        {"outcome": outcome, "parameter": name} | {key: indices[key][n] for key in INDICES} | more
        for n, name in enumerate(names)
    ]


def _unconverged(outcome: str, history: list[dict[str, Array]], samples: int) -> str:
    widest = max(history[-1][name].max() for name in ("S1_conf", "ST_conf"))
    evidence = f"the widest 95% interval is ±{widest:.3f} (the aim is ±{WIDEST_INTERVAL})"
    if len(history) > 1:
        drift = max(np.abs(history[-1][name] - history[-2][name]).max() for name in ("S1", "ST"))
        if widest <= WIDEST_INTERVAL and drift <= LARGEST_DRIFT:
            return ""
        evidence += f", and the last doubling moved an index by {drift:.3f} ({LARGEST_DRIFT})"
    return (
        f"The Sobol indices of {outcome} have not converged at {samples:,} samples: {evidence}. "
        "Raise sensitivity.samples; the runs made so far are reused."
    )


def _obstacle(outcome: str, y: Array, runs: Array, bounds: Bounds, reasons: list[str]) -> str:
    """Why there can be no indices. Dropping samples would bias them, so none ever is."""
    everywhere = ", ".join(f"{name} {low:g} to {high:g}" for name, (low, high) in bounds.items())
    missing = ~np.isfinite(y)
    if not missing.any():
        if np.ptp(y) > _CONSTANT * (np.abs(y).max() + 1e-30):
            return ""
        return (
            f"No Sobol indices for {outcome}: it is {y[0]:.6g} throughout {everywhere}. "
            "Widen the bounds, or choose another outcome."
        )
    confined = []
    for (name, (low, high)), values in zip(bounds.items(), runs[missing].T, strict=True):
        if np.ptp(values) < 0.95 * (high - low):
            confined.append(f"{name} {values.min():.4g} to {values.max():.4g}")
    why = "; ".join(reasons) or "it is not finite there"
    place = f"all within {', '.join(confined)}" if confined else f"spread over {everywhere}"
    return (
        f"No Sobol indices for {outcome}: it is missing for {missing.sum():,} of {len(y):,} runs "
        f"({why}), {place}. Samples are never dropped, so narrow the bounds."
    )
