"""What the fitted model predicts for each report, and how that compares with two naive guesses."""

import datetime as dt

import numpy as np
import pandas as pd

from vectorsweep._analysis.experiment import Table
from vectorsweep._inputs.cases.reports import Reports
from vectorsweep._models.calculus import Array

_REPLICATES = 25
METHODS = {"model": "predicted", "training mean": "training_mean", "year before": "year_before"}


def predict(
    reports: Reports,
    best: Array,
    mean: Array,
    size: Array,
    fitted: np.ndarray,
    start: dt.date,
    seed: int,
) -> Table:
    """`predicted`, `lower` and `upper` are the median and 95% band of the predictive draws."""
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
        "best_fit": best,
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


def _profile(months: np.ndarray, counts: Array) -> Array:
    return np.bincount(months, counts, 12) / np.bincount(months, minlength=12)


@np.errstate(all="ignore")
def seasons(prediction: Table) -> Table:
    """Mean counts by calendar month: observed and predicted, in the held-out reports if there are
    any; and observed before those. A month without a report has none.
    """
    middle = prediction["start"] + (prediction["end"] - prediction["start"]) // 2
    months, held = middle.astype("datetime64[M]").astype(int) % 12, prediction["held_out"]
    scored = held if held.any() else ~held
    return {
        "month": np.arange(1, 13),
        "observed": _profile(months[scored], prediction["observed"][scored]),
        "predicted": _profile(months[scored], prediction["best_fit"][scored]),
        "earlier": _profile(months[~scored], prediction["observed"][~scored]),
    }


@np.errstate(all="ignore")
def correlation(a: Array, b: Array) -> float:
    return float(np.corrcoef(a, b)[0, 1])
