"""Gutierrez and Morales-Butler's incidence curve (their equation 20), fitted by least squares.

Time is in weeks, from 1. Each kind of importation adds its g(t) people a week to the curve.
"""

import numpy as np
from scipy.optimize import OptimizeResult, least_squares
from scipy.special import stdtrit

from vectorsweep._analysis.experiment import Table, concatenate
from vectorsweep._models.calculus import Array

KINDS = {1: "none", 2: "weekly", 3: "alternate weeks", 4: "periodic"}
NAMES = ("A", "b", "delta", "omega0", "omega1", "phi", "omega_p")
UNITS = (
    "cases per week",
    "per week",
    "",
    "radians per week",
    "radians per week",
    "radians",
    "radians per week",
)
FEWEST_WEEKS = 2 * len(NAMES)
_LOWER = np.array([0, -1, -1, np.pi / 26, 0, -np.pi / 2, 0])
_UPPER = np.array([np.inf, 1, 1, np.pi, np.pi / 2, np.pi / 2, np.pi])
_TRIALS, _STARTS = 20_000, 24


def imported(kind: int, weeks: Array, omega_p: Array | float) -> Array:
    return {1: 0 * weeks, 2: 1 + 0 * weeks, 3: weeks % 2, 4: 1 + np.sin(omega_p * weeks)}[kind]


def curve(kind: int, weeks: Array, theta: Array) -> Array:
    A, b, delta, omega0, omega1, phi = theta[:6]
    waves = (
        (1 + delta * np.sin(omega0 * weeks)) * np.sin(omega1 * weeks) * np.sin(omega1 * weeks + phi)
    )
    return A * np.exp(-b * weeks) * waves + imported(kind, weeks, theta[-1])


def selection_score(estimates: Array, errors: Array) -> float:
    """The Euclidean norm of the relative standard errors. Lower is better."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return float(np.linalg.norm(errors / estimates))


def _starts(kind: int, weeks: Array, cases: Array, rng: np.random.Generator) -> Array:
    """The best of many random shapes, each with the amplitude that suits it."""
    low, high = _LOWER.copy(), _UPPER.copy()
    (low[:2], high[:2]), high[3:5] = ([1, -3 / weeks.max()], [1, 10 / weeks.max()]), (0.6, 0.3)
    trials = rng.uniform(low, high, (_TRIALS, len(NAMES)))
    shapes = curve(1, weeks, trials.T[:, :, None])
    local = cases - imported(kind, weeks, trials[:, -1:])
    trials[:, 0] = np.maximum((shapes * local).sum(axis=1) / (shapes**2).sum(axis=1), 1e-6)
    misfit = ((trials[:, :1] * shapes - local) ** 2).sum(axis=1)
    return np.clip(trials[np.argsort(misfit)[:_STARTS]], _LOWER, _UPPER)


def _fit(kind: int, weeks: Array, cases: Array, rng: np.random.Generator) -> dict[str, Table]:
    n = len(NAMES) if kind == 4 else len(NAMES) - 1

    def solve(start: Array) -> OptimizeResult:
        def residuals(theta: Array) -> Array:
            return curve(kind, weeks, theta) - cases

        return least_squares(
            residuals, start, bounds=(_LOWER[:n], _UPPER[:n]), x_scale="jac", max_nfev=200
        )

    best = min(
        (solve(start[:n]) for start in _starts(kind, weeks, cases, rng)), key=lambda r: r.cost
    )
    for omega_p in np.linspace(0.05, np.pi - 0.05, 40) if kind == 4 else ():
        best = min(best, solve(np.append(best.x[:-1], omega_p)), key=lambda r: r.cost)

    freedom, squares = len(weeks) - n, 2 * best.cost
    u, singular, vt = np.linalg.svd(best.jac, full_matrices=False)
    sigma, t = np.sqrt(squares / freedom), stdtrit(freedom, 0.975)
    with np.errstate(divide="ignore", invalid="ignore"):
        errors = np.nan_to_num(
            sigma * np.linalg.norm(vt / singular[:, None], axis=0), nan=np.inf, posinf=np.inf
        )
    fitted, margin = cases + best.fun, t * sigma * np.linalg.norm(u, axis=1)
    tables = {
        "estimates": {
            "parameter": np.array(NAMES[:n]),
            "unit": np.array(UNITS[:n]),
            "estimate": best.x,
            "standard_error": errors,
            "lower": best.x - t * errors,
            "upper": best.x + t * errors,
            "at_bound": np.minimum(best.x - _LOWER[:n], _UPPER[:n] - best.x) < 1e-6,
        },
        "fit": {"week": weeks, "observed": cases, "fitted": fitted}
        | {"lower": fitted - margin, "upper": fitted + margin},
        "ranking": {
            "description": np.array([KINDS[kind]]),
            "selection_score": np.array([selection_score(best.x, errors)]),
            "sum_of_squares": np.array([squares]),
        },
    }
    return {
        name: {"importation": np.full(len(next(iter(table.values()))), kind)} | table
        for name, table in tables.items()
    }


def fit_all(weeks: Array, cases: Array, seed: int) -> dict[str, Table]:
    """Estimates, 95% confidence bands by the delta method, and the ranking of the four fits."""
    fits = [_fit(kind, weeks, cases, np.random.default_rng([seed, kind])) for kind in KINDS]
    tables = {name: concatenate([fit[name] for fit in fits]) for name in fits[0]}
    order = np.argsort(tables["ranking"]["selection_score"], kind="stable")
    ranked = {name: column[order] for name, column in tables["ranking"].items()}
    return tables | {"ranking": {"rank": np.arange(1, len(KINDS) + 1)} | ranked}
