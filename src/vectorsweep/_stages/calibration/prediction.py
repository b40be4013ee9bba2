"""What the fitted model predicts for each report, and how that compares with two naive guesses."""

import datetime as dt

import numpy as np
import pandas as pd

from vectorsweep._analysis.experiment import Table
from vectorsweep._inputs.cases.reports import Reports
from vectorsweep._models.calculus import Array
from vectorsweep._stages.calibration.likelihood import Likelihood

_REPLICATES = 25
METHODS = {"model": "predicted", "training mean": "training_mean", "year before": "year_before"}


def predict(
    likelihood: Likelihood, best: Array, draws: Array, fitted: np.ndarray, start: dt.date, seed: int
) -> Table:
    """`predicted`, `lower` and `upper` are the median and 95% band of the predictive draws."""
    reports, (mean, size) = likelihood.reports, likelihood.expected(draws)
    ran = np.isfinite(mean).all(axis=1)
    mean, size = (
        np.repeat(mean[ran], _REPLICATES, axis=0),
        np.repeat(size[ran], _REPLICATES, axis=0),
    )
    counts = np.random.default_rng(seed).negative_binomial(size, size / (size + mean))
    band = np.quantile(counts, [0.5, 0.025, 0.975], axis=0)
    length = reports.stop - reports.first
    return {
        "start": np.datetime64(start) + reports.first,
        "end": np.datetime64(start) + reports.stop - 1,
        "held_out": ~fitted,
        "observed": reports.cases,
        "best_fit": likelihood.expected(best[None])[0][0],
        **dict(zip(("predicted", "lower", "upper"), band, strict=True)),
        "training_mean": length * reports.cases[fitted].sum() / length[fitted].sum(),
        "year_before": _year_before(reports, start),
    }


def _year_before(reports: Reports, start: dt.date) -> Array:
    """The report 52 weeks earlier or, for months and longer, on the same date a year earlier."""
    dates = pd.Timestamp(start) + pd.to_timedelta(reports.first, "D")
    short = reports.stop - reports.first <= 7
    earlier = np.where(short, dates - pd.Timedelta(weeks=52), dates - pd.DateOffset(years=1))
    return pd.Series(reports.cases, index=dates).reindex(earlier).to_numpy()


def scores(prediction: Table) -> Table:
    """Mean absolute error for each method, over the rows that it can predict."""
    rows, observed = [], prediction["observed"]
    covered = (prediction["lower"] <= observed) & (observed <= prediction["upper"])
    for part, within in (
        ("training", ~prediction["held_out"]),
        ("held out", prediction["held_out"]),
    ):
        for method, column in METHODS.items():
            known = within & np.isfinite(prediction[column])
            if known.any():
                error = np.abs(prediction[column] - observed)[known].mean()
                coverage = covered[known].mean() if method == "model" else np.nan
                rows.append((part, method, known.sum(), error, coverage))
    names = ("part", "method", "reports", "mean_absolute_error", "coverage")
    return {
        name: np.array(column) for name, column in zip(names, zip(*rows, strict=True), strict=True)
    }
