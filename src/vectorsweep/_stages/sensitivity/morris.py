"""Elementary effects (Morris 1991), with SALib's trajectories and estimators."""

import warnings

import numpy as np
from SALib.analyze.morris import analyze
from SALib.sample.morris import sample

from vectorsweep._analysis.experiment import Table
from vectorsweep._models.calculus import Array
from vectorsweep._stages.sensitivity.distribution import BOXED
from vectorsweep._stages.sensitivity.records import Evaluate, Found, Settings, columns, varies
from vectorsweep._stages.sensitivity.space import Space

_TAIL = 0.025
"""Left off each end of a distribution with tails, since the levels reach the ends."""
_EFFECTS = ("mu_star", "mu_star_conf", "sigma", "mu")


def _cube(space: Space, trajectories: int, seed: int) -> Array:
    return sample(space.problem(), trajectories, seed=seed + 1)  # it takes 0 for no seed


def design(space: Space, trajectories: int, seed: int) -> Array:
    tails = np.array([_TAIL * (x.distribution not in BOXED) for x in space.inputs.values()])
    return space.values(tails + _cube(space, trajectories, seed) * (1 - 2 * tails))


def effects(space: Space, cube: Array, y: Array, seed: int) -> list[Table]:
    """Each factor's come from the trajectories in which both ends of its own step are known."""
    factors, names = space.factors, list(space.inputs)
    cube, y = cube.reshape(-1, len(factors) + 1, len(names)), y.reshape(-1, len(factors) + 1)
    steps, moves, analysed, rows = np.isfinite(np.diff(y)), np.diff(cube, axis=1) != 0, {}, []
    for n, factor in enumerate(factors):
        usable = (steps & moves[:, :, names.index(space.groups.get(factor, [factor])[0])]).any(
            axis=1
        )
        row: Table = dict.fromkeys(_EFFECTS, np.nan) | {"trajectories": usable.sum()}
        if usable.sum() > 1:
            if (key := usable.tobytes()) not in analysed:
                filled = np.where(np.isfinite(y), y, 0)[usable].ravel()
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore")  # that groups have no sigma
                    runs = cube[usable].reshape(-1, len(names))
                    analysed[key] = analyze(space.problem(), runs, filled, seed=seed + 1)
            row |= {name: np.ma.filled(analysed[key][name], np.nan)[n] for name in _EFFECTS}
        rows.append(row | {"parameter": factor, "distribution": space.described(factor)})
    return rows


def study(settings: Settings, space: Space, runs: Array, evaluate: Evaluate) -> Found:
    asked, (outcomes, reasons), rows = settings.design, evaluate(runs), []
    found, cube = Found(asked), _cube(space, asked.samples, asked.seed)
    for outcome, y in outcomes.items():
        with np.errstate(invalid="ignore"):
            rows += [row | {"outcome": outcome} for row in effects(space, cube, y, asked.seed)]
        if missing := int((~np.isfinite(y)).sum()):
            found.warnings.append(
                f"{outcome} is missing for {missing:,} of {len(y):,} Morris runs "
                f"({'; '.join(reasons) or 'it is not finite there'}). Its effects are of the steps "
                "between runs that have it, so a parameter that makes it missing may look idle."
            )
        elif not varies(y):
            found.warnings.append(f"{outcome} is {y[0]:.6g} in every Morris run.")
    names = ("outcome", "parameter", *_EFFECTS, "trajectories", "distribution")
    found.tables["morris"] = columns(rows, *names)
    return found
