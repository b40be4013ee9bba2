"""Sobol indices, with SALib's samples and estimators (Saltelli 2002; Saltelli et al. 2010)."""

import warnings
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import combinations
from typing import Any

import numpy as np
from SALib.analyze.sobol import analyze, first_order, separate_output_values, total_order
from SALib.sample.sobol import sample
from scipy.special import ndtri

from vectorsweep._analysis.experiment import Table
from vectorsweep._models.calculus import Array
from vectorsweep._stages.sensitivity.records import Evaluate, Found, Settings, columns, varies
from vectorsweep._stages.sensitivity.runs import on_day
from vectorsweep._stages.sensitivity.space import Space

RESAMPLES, CONFIDENCE = 100, 0.95
WIDEST_INTERVAL, LARGEST_DRIFT = 0.05, 0.02
"""Converged: no half-width is above the first, and no index moved more in the last doubling."""
_FEWEST_SAMPLES, _NOISE = 64, 1e-4
INDICES = ("S1", "S1_conf", "ST", "ST_conf")


@dataclass
class Indices:
    """Rows for the three tables, and what a reader must be told."""

    single: list[Table] = field(default_factory=list)
    pairs: list[Table] = field(default_factory=list)
    convergence: list[Table] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def unconverged(self) -> bool:
        return any(np.isfinite(row["ST"]) and not row["converged"] for row in self.single)


def design(space: Space, samples: int, seed: int) -> Array:
    """The runs, as [run, parameter]. Those for fewer samples are the first of those for more."""
    return space.values(sample(space.problem(), samples, seed=seed))


def estimate(factors: int, y: Array, seed: int) -> dict[str, Array]:
    """S1, ST and S2, each with the half-width of its interval."""
    problem = {"num_vars": factors, "names": list(map(str, range(factors)))}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about its two-sample bootstrap, which is not used
        found = analyze(problem, y, num_resamples=2, seed=1)
    return {name: found[name] for name in ("S1", "ST", "S2")} | _bootstrap(factors, y, seed)


@lru_cache(1)
def _resampled(samples: int, seed: int) -> Array:
    """The weight of each sample in each resample."""
    # SALib takes a seed of 0 for none, so its seeds are ours plus one.
    picks = np.random.default_rng(seed + 1).integers(samples, size=(samples, RESAMPLES))
    weights = np.empty((RESAMPLES, samples), np.uint8)
    for row, pick in zip(weights, picks.T, strict=True):
        row[:] = np.bincount(pick, minlength=samples)
    del picks
    return weights / samples


def _bootstrap(dimensions: int, y: Array, seed: int, *, pairs: bool = True) -> dict[str, Array]:
    """SALib's bootstrap, as one matrix product: each estimator is a ratio of sample means."""
    samples = len(y) // (2 * dimensions + 2)
    A, B, AB, BA = separate_output_values((y - y.mean()) / y.std(), dimensions, samples, True)
    means = _resampled(samples, seed)
    variance = (means @ ((A * A + B * B) / 2) - (means @ ((A + B) / 2)) ** 2)[:, None]
    variance[variance <= np.finfo(float).eps] = np.inf
    first = means @ (B[:, None] * (AB - A[:, None])) / variance
    total = means @ ((A[:, None] - AB) ** 2 / 2) / variance
    second = np.full((RESAMPLES, dimensions, dimensions), np.nan)
    for j, k in combinations(range(dimensions * pairs), 2):
        both = means @ (BA[:, j] * AB[:, k] - A * B) / variance[:, 0]
        second[:, j, k] = both - first[:, j] - first[:, k]
    z = ndtri(0.5 + CONFIDENCE / 2)
    spread = {"S1_conf": first, "ST_conf": total, "S2_conf": second}
    return {name: z * resampled.std(axis=0, ddof=1) for name, resampled in spread.items()}


def analyse(space: Space, runs: Array, outcomes: Table, reasons: list[str], seed: int) -> Indices:
    """`reasons` are the statuses of the runs that failed."""
    found, names = Indices(), space.factors
    per_sample = 2 * len(names) + 2
    for outcome, y in outcomes.items():
        note = _obstacle(outcome, y, runs, space, reasons)
        if note:
            blank = np.full((len(names), len(names)), np.nan)
            last = dict.fromkeys(INDICES, blank[0]) | {"S2": blank, "S2_conf": blank}
        else:
            samples = len(y) // per_sample
            sizes = [samples >> n for n in range(8, 0, -1) if samples >> n >= _FEWEST_SAMPLES]
            sizes = [n for n in sizes if np.ptp(y[: n * per_sample]) > 0] + [samples]
            history = [estimate(len(names), y[: size * per_sample], seed) for size in sizes]
            for size, step in zip(sizes, history, strict=True):
                found.convergence += _rows(outcome, space, step, samples=size)
            last, note = history[-1], _unconverged(outcome, history, samples)
        found.single += _rows(outcome, space, last, converged=not note, note=note)
        found.pairs += [
            {"outcome": outcome, "parameter_1": names[j], "parameter_2": names[k]}
            | {name: last[name][j, k] for name in ("S2", "S2_conf")}
            | {f"distribution_{n + 1}": space.described(names[x]) for n, x in enumerate((j, k))}
            for j, k in combinations(range(len(names)), 2)
        ]
        found.warnings += [note] if note else []
    return found


def _rows(outcome: str, space: Space, indices: dict[str, Array], **more: Any) -> list[Table]:
    return [
        {"outcome": outcome, "parameter": name, "distribution": space.described(name)}
        | {key: indices[key][n] for key in INDICES}
        | more
        for n, name in enumerate(space.factors)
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


def _obstacle(outcome: str, y: Array, runs: Array, space: Space, reasons: list[str]) -> str:
    """Why there can be no indices. Dropping samples would bias them, so none ever is."""
    ends = {name: given.support for name, given in space.inputs.items()}
    everywhere = ", ".join(f"{name} {low:g} to {high:g}" for name, (low, high) in ends.items())
    missing = ~np.isfinite(y)
    if not missing.any():
        if varies(y):
            return ""
        return (
            f"No Sobol indices for {outcome}: it is {y[0]:.6g} throughout {everywhere}. "
            "Widen the bounds, or choose another outcome."
        )
    confined = []
    for name, drawn in zip(space.inputs, runs.T, strict=True):
        values = drawn[missing]
        if np.mean((drawn >= values.min()) & (drawn <= values.max())) < 0.95:
            confined.append(f"{name} {values.min():.4g} to {values.max():.4g}")
    why = "; ".join(reasons) or "it is not finite there"
    place = f"all within {', '.join(confined)}" if confined else f"spread over {everywhere}"
    return (
        f"No Sobol indices for {outcome}: it is missing for {missing.sum():,} of {len(y):,} runs "
        f"({why}), {place}. Samples are never dropped, so narrow the bounds."
    )


def _on_one_day(space: Space, name: str, day: int, y: Array, seed: int) -> list[Table]:
    factors, note = len(space.factors), ""
    found = dict.fromkeys(INDICES, np.full(factors, np.nan))
    if np.isnan(y).any():
        note = "Some runs failed."
    elif np.ptp(y) <= _NOISE * np.abs(y).max() + _NOISE**2:
        note = "It hardly varies on this day."
    else:
        samples = len(y) // (2 * factors + 2)
        A, B, AB, _ = separate_output_values((y - y.mean()) / y.std(), factors, samples, True)
        found = _bootstrap(factors, y, seed, pairs=False)
        for index, estimator in (("S1", first_order), ("ST", total_order)):
            found[index] = np.ravel([estimator(A, mixed, B) for mixed in AB.T])
        if max(found["S1_conf"].max(), found["ST_conf"].max()) > WIDEST_INTERVAL:
            note = f"An interval is wider than ±{WIDEST_INTERVAL}."
    return _rows(name, space, found, converged=not note, note=note, day=day)


def study(settings: Settings, space: Space, runs: Array, evaluate: Evaluate) -> Found:
    """With a cap, the samples are doubled until every outcome that has indices has converged."""
    asked, (results, reasons) = settings.design, evaluate(runs)
    while True:
        outcomes = {name: results[name] for name in settings.outcomes}
        found = analyse(space, runs, outcomes, reasons, asked.seed)
        if 2 * asked.samples > settings.cap or not found.unconverged:
            break
        asked = asked.model_copy(update={"samples": 2 * asked.samples})
        runs = design(space, asked.samples, asked.seed)
        more, why = evaluate(runs[len(runs) // 2 :])
        reasons = list(dict.fromkeys(reasons + why))
        results = {name: np.append(results.pop(name), x) for name, x in more.items()}
    if settings.cap:
        found.warnings = [x.replace(".samples", ".max_samples") for x in found.warnings]
    daily = [
        row
        for name in settings.over_time
        for day in settings.days
        for row in _on_one_day(space, name, day, results[on_day(name, day)], asked.seed)
    ]
    for name in settings.over_time:
        notes = {row["day"]: row["note"] for row in daily if row["outcome"] == name and row["note"]}
        if notes:
            found.warnings.append(
                f"The Sobol indices of {name} over time are missing or unsure on {len(notes)} of "
                f"{len(settings.days)} days. {' '.join(dict.fromkeys(notes.values()))}"
            )
    each = len(runs) // asked.samples
    independent = np.flatnonzero(np.isin(np.arange(len(runs)) % each, (0, each - 1)))
    drawn = dict(zip(space.inputs, runs.T, strict=True)) | outcomes
    single = ("outcome", "parameter", *INDICES)
    pair = ("outcome", "parameter_1", "parameter_2", "S2", "S2_conf")
    tables = {
        "sobol": columns(found.single, *single, "converged", "note", "distribution"),
        "sobol_pairs": columns(found.pairs, *pair, "distribution_1", "distribution_2"),
        "sobol_convergence": columns(found.convergence, *single, "samples", "distribution"),
        "sobol_time": columns(daily, *single, "converged", "note", "distribution", "day"),
        "sobol_samples": {name: column[independent] for name, column in drawn.items()},
    }
    return Found(asked, tables, found.warnings)
