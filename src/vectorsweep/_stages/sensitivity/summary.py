"""What independent samples say of each outcome: its spread and, if it is missing for some, why.

The PAWN index (Pianosi and Wagener 2018) compares distributions, and needs no special design. So
it stays valid on the runs that are left, where the parameters are no longer independent.
"""

import numpy as np
from scipy import stats

from vectorsweep._analysis.experiment import Table
from vectorsweep._models.calculus import Array
from vectorsweep._stages.sensitivity.records import Design, Found, columns

_SLICES, _FEWEST, _CHANCE = 10, 50, 1e-3
_QUANTILES = {
    "lower": 0.025,
    "lower_quartile": 0.25,
    "median": 0.5,
    "upper_quartile": 0.75,
    "upper": 0.975,
}
_CHANCES = ("above_1", "above_1_lower", "above_1_upper")


def _spread(outcome: str, y: Array) -> Table:
    known = y[np.isfinite(y)]
    row: Table = dict.fromkeys(("mean", "sd", *_QUANTILES, *_CHANCES), np.nan)
    if len(known) > 1:
        row |= {"mean": known.mean(), "sd": known.std(ddof=1)}
        row |= {name: np.quantile(known, share) for name, share in _QUANTILES.items()}
    if outcome.startswith("r0_") and (size := int((~np.isnan(y)).sum())):
        test = stats.binomtest(int((y > 1).sum()), size)
        row |= zip(_CHANCES, (test.statistic, *test.proportion_ci(method="wilson")), strict=True)
    return row | {"outcome": outcome, "samples": len(y), "missing": len(y) - len(known)}


def _apart(a: Array, b: Array) -> float:
    return float(stats.ks_2samp(a, b, method="asymp").statistic)


def _pawn(x: Array, y: Array) -> float:
    """The median, over slices of the parameter, of the distance from the whole distribution."""
    if len(y) < _FEWEST:
        return np.nan
    slices = stats.rankdata(x, method="min").astype(int) - 1
    slices = slices * _SLICES // len(x)
    return float(np.median([_apart(y[slices == n], y) for n in np.unique(slices)]))


def _missing(design: Design, samples: Table, outcome: str) -> list[Table]:
    y, rows = samples[outcome], []
    known = np.isfinite(y)
    for name, given in design.bounds.items() if 0 < known.sum() < len(y) else ():
        x = samples[name]
        with np.errstate(all="ignore"):
            test = stats.ks_2samp(x[known], x[~known], method="asymp")
        rows.append(
            {
                "outcome": outcome,
                "parameter": name,
                "pawn": _pawn(x[known], y[known]),
                "decides": test.statistic,
                "p_value": test.pvalue,
                "side": "high" if np.median(x[~known]) > np.median(x[known]) else "low",
                "distribution": str(given),
            }
        )
    return rows


def _told(outcome: str, rows: list[Table], y: Array) -> str:
    deciding = sorted((x for x in rows if x["p_value"] < _CHANCE), key=lambda x: -x["decides"])
    where = " or ".join(f"{x['parameter']} is {x['side']}" for x in deciding[:3])
    text = f"{outcome} is missing for {np.mean(~np.isfinite(y)):.1%} of the samples"
    text += f", mostly where {where}." if where else ", with no one parameter to blame."
    leading = sorted((x for x in rows if np.isfinite(x["pawn"])), key=lambda x: -x["pawn"])
    names = ", ".join(f"{x['parameter']} ({x['pawn']:.2f})" for x in leading[:3])
    return text + f" Among the rest it depends most on {names}, by PAWN index." * bool(names)


def summarise(design: Design, samples: Table, outcomes: list[str]) -> Found:
    found, missing = Found(design), []
    for outcome in outcomes:
        missing += (rows := _missing(design, samples, outcome))
        found.warnings += [_told(outcome, rows, samples[outcome])] if rows else []
    spread = [_spread(outcome, samples[outcome]) for outcome in outcomes]
    names = ("outcome", "samples", "missing", "mean", "sd", *_QUANTILES, *_CHANCES)
    found.tables["outcome_spread"] = columns(spread, *names)
    found.tables["missing_outcomes"] = columns(
        missing, "outcome", "parameter", "pawn", "decides", "p_value", "side", "distribution"
    )
    return found
