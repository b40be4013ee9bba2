"""The best fit by differential evolution, and its uncertainty by ensemble MCMC.

Storn and Price (1997), through SciPy; ter Braak (2006), through emcee. Both hand the engine a
whole population at a time.
"""

from dataclasses import dataclass

import emcee
import numpy as np
from scipy.optimize import differential_evolution

from vectorsweep._analysis.experiment import Table
from vectorsweep._errors import InputError
from vectorsweep._models.calculus import Array
from vectorsweep._stages.calibration.likelihood import DISPERSION, Likelihood

DRAWS = 400
_GENERATIONS, _FEWEST_EFFECTIVE = 300, 100
_NEAR_BOUND, _UNINFORMED, _ENTANGLED = 0.01, 0.6, 0.95
"""In the unit cube: distance from a face, width of the interval, and correlation."""


@dataclass(frozen=True)
class Posterior:
    best: Array
    chain: Array
    """Points of the unit cube, after burn-in."""
    draws: Array
    warnings: list[str]


def fit(likelihood: Likelihood, seed: int, steps: int) -> Posterior:
    quick, rng = likelihood.quick(), np.random.default_rng(seed)
    dimensions = len(quick.space.bounds)
    search = differential_evolution(
        lambda cube: np.minimum(-quick(cube.T), 1e30),
        [(0, 1)] * dimensions,
        strategy="randtobest1bin",
        popsize=max(14, 32 // dimensions),
        recombination=0.9,
        maxiter=_GENERATIONS,
        tol=0,
        atol=0.02,
        rng=rng,
        polish=False,
        vectorized=True,
        updating="deferred",
    )
    if search.fun >= 1e30:
        raise InputError(
            "calibration.fit: no values within the bounds give a valid run. Narrow the bounds, "
            "and check the study's `parameters`."
        )
    weight, warnings = _independent_share(quick, search.x)
    walkers = 16 * max(2, -(-dimensions // 2))
    sampler = emcee.EnsembleSampler(
        walkers,
        dimensions,
        lambda cube: weight * quick(cube),
        moves=[(emcee.moves.DEMove(), 0.5), (emcee.moves.DEMove(gamma0=0.15), 0.5)],
        vectorize=True,
    )
    sampler.random_state = np.random.RandomState(seed).get_state()
    near = np.abs(search.x + 1e-3 * rng.standard_normal((walkers, dimensions)))
    with np.errstate(invalid="ignore"):  # two impossible points compared
        sampler.run_mcmc(1 - np.abs(1 - near), steps)
    kept = sampler.get_chain(discard=steps // 3)
    chain = kept.reshape(-1, dimensions)
    effective = (
        len(chain) / np.nan_to_num(emcee.autocorr.integrated_time(kept, tol=0), nan=np.inf).max()
    )
    if effective < _FEWEST_EFFECTIVE:
        warnings.append(
            f"The calibration's sampler has not converged: its draws are worth only "
            f"{effective:.0f} independent ones, so the intervals are rough. "
            "Raise calibration.steps."
        )
    visited, scores = sampler.get_chain(flat=True), sampler.get_log_prob(flat=True)
    best = visited[scores.argmax()] if scores.max() > -weight * search.fun else search.x
    return Posterior(best, chain, chain[rng.choice(len(chain), DRAWS, replace=False)], warnings)


def _independent_share(likelihood: Likelihood, best: Array) -> tuple[float, list[str]]:
    """Runs of high or low residuals mean fewer independent reports than rows: (1 − ρ)/(1 + ρ)."""
    mean, size = likelihood.expected(best[None])
    residuals = ((likelihood.reports.cases - mean) / np.sqrt(mean + mean**2 / size))[0]
    if len(residuals) < 10 or not residuals.any():
        return 1.0, []
    rho = float(residuals[1:] @ residuals[:-1] / (residuals @ residuals))
    if rho < 2 / np.sqrt(len(residuals)):
        return 1.0, []
    share = (1 - rho) / (1 + rho)
    return share, [
        f"The fit's errors run in streaks (lag-one correlation {rho:.2f}), so the model misses "
        f"something. The intervals count the {len(residuals)} reports as "
        f"{share * len(residuals):.0f} independent ones."
    ]


def estimates(likelihood: Likelihood, posterior: Posterior) -> Table:
    """The best fit, the median and the 95% interval of each parameter, and any doubts about it."""
    names = [name.replace(DISPERSION, "dispersion") for name in likelihood.space.bounds]
    quantiles = np.quantile(posterior.chain, [0.5, 0.025, 0.975], axis=0)
    values = np.array(
        list(likelihood.space.values(np.vstack([posterior.best, quantiles])).values())
    )
    with np.errstate(invalid="ignore", divide="ignore"):
        ties = np.abs(np.atleast_2d(np.corrcoef(posterior.chain.T))) - np.eye(len(names))
    loose, entangled = quantiles[2] - quantiles[1] > _UNINFORMED, ties.max(axis=1) > _ENTANGLED
    at_bound = np.minimum(posterior.best, 1 - posterior.best) < _NEAR_BOUND
    notes = [
        "; ".join(
            [f"trades off against {names[ties[n].argmax()]}"] * int(entangled[n])
            + ["the data barely narrow its bounds"] * int(loose[n])
            + [f"on its {'lower' if posterior.best[n] < 0.5 else 'upper'} bound"] * int(at_bound[n])
        )
        for n in range(len(names))
    ]
    table = {"parameter": np.array(names)}
    table |= dict(zip(("estimate", "median", "lower", "upper"), values.T, strict=True))
    return table | {
        "identified": ~(loose | entangled),
        "at_bound": at_bound,
        "note": np.array(notes),
    }
