import datetime as dt

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.stats import nbinom

from vectorsweep import simulate
from vectorsweep._analysis.experiment import Experiment
from vectorsweep._inputs.cases.reports import Reports
from vectorsweep._models.loading import view
from vectorsweep._stages.calibration import Calibration
from vectorsweep._stages.calibration.likelihood import log_density
from vectorsweep._stages.calibration.procedure import calibrate
from vectorsweep._stages.uncertainty.jobs import propagate

START, FIRST = dt.date(2004, 1, 1), np.arange(0, 140, 7)


def weekly(model, truth, first, seed, count="cases"):
    total = simulate(model, truth, days=int(first[-1]) + 7)[count].to_numpy()
    mean = total[first + 7] - total[first]
    cases = np.random.default_rng(seed).negative_binomial(40, 40 / (40 + mean))
    return Reports(first, first + 7, cases.astype(float))


def fitted(reports, fit, model="sir", **keys):
    keys = {"cases": __file__, "fit": fit, "spin_up": 0, "steps": 400} | keys
    experiment = Experiment.of(view(model), {}, days=int(reports.stop.max()))
    found = calibrate(experiment, Calibration.model_validate(keys), reports, START)
    return {name: pd.DataFrame(table) for name, table in found.tables.items()}, found.warnings


def test_the_likelihood_is_scipys_negative_binomial():
    cases, mean = np.array([0.0, 3, 250]), np.array([0.4, 9, 200])
    assert log_density(cases, mean, 7.5) == approx(nbinom.logpmf(cases, 7.5, 7.5 / (7.5 + mean)))


def test_known_values_are_recovered_and_the_intervals_cover():
    truth, found, covered = {"beta": 0.2, "gamma": 0.08}, [], []
    for seed in range(10):
        tables, _ = fitted(
            weekly("sir", truth, FIRST, seed), {"beta": [0.1, 0.5], "gamma": [0.04, 0.2]}
        )
        rows = tables["estimates"][:2]
        found.append(rows["estimate"])
        covered += [
            a <= x <= b
            for a, x, b in zip(rows["lower"], truth.values(), rows["upper"], strict=True)
        ]
    assert np.mean(found, axis=0) == approx(list(truth.values()), rel=0.1)
    assert np.mean(covered) >= 0.85


def test_the_same_seed_gives_the_same_fit_and_held_out_cases_play_no_part():
    reports = weekly("sir", {"beta": 0.2}, FIRST, 0)
    altered = Reports(reports.first, reports.stop, np.where(FIRST > 90, 9999, reports.cases))
    first, second = (
        fitted(each, {"beta": [0.1, 0.5]}, holdout_after="2004-03-31")[0]
        for each in (reports, altered)
    )
    assert first["estimates"].equals(second["estimates"])
    assert first["fit"]["predicted"].equals(second["fit"]["predicted"])
    assert first["fit"]["held_out"].tolist() == (FIRST > 90).tolist()


def test_scores_beside_both_baselines_with_a_gap_and_a_spin_up():
    first = np.delete(np.arange(0, 1092, 7), 60)
    reports = weekly("ross", {}, first, 0)
    tables, warnings = fitted(
        reports, {"n": [1e4, 4e4]}, "ross", spin_up=364, holdout_after="2005-12-28"
    )
    assert "52 of 155 rows" in warnings[0]
    cases = pd.Series(reports.cases, first)
    training, held = cases.loc[364:727], cases.loc[728:]
    scores = tables["scores"].query("part == 'held out'").set_index("method")
    errors = scores["mean_absolute_error"]
    assert errors["training mean"] == approx((held - training.mean()).abs().mean())
    assert errors["year before"] == approx(
        (held - cases.rename(lambda day: day + 364)).loc[728:].abs().mean()
    )
    assert scores["reports"].tolist() == [52, 52, 51]
    assert errors["model"] < errors["training mean"]
    assert scores["coverage"]["model"] > 0.85


@pytest.mark.parametrize(
    ("fit", "flag", "note"),
    [
        ({"beta": [0.1, 0.19]}, "at_bound", "on its upper bound"),
        ({"N": [7700, 7730]}, "identified", "barely narrow"),
    ],
)
def test_doubtful_parameters_are_flagged(fit, flag, note):
    tables, warnings = fitted(weekly("sir", {}, FIRST, 0), fit)
    assert tables["estimates"][flag][0] == (flag == "at_bound")
    assert any(note in warning for warning in warnings)


def test_one_total_for_a_period_is_enough_for_one_parameter():
    total = Reports(np.array([0]), np.array([365]), np.array([4000.0]))
    tables, warnings = fitted(total, {"beta": [0.11, 0.5]})
    assert tables["fit"]["best_fit"][0] == approx(4000, rel=0.01)
    assert "too few reports" in warnings[0]


def test_uncertainty_reaches_the_threshold_and_the_cases_averted():
    gamma, experiment = np.linspace(0.05, 0.15, 201), Experiment.of(view("sir"), {}, days=365)
    scenarios = {"none": {}, "all": {"beta": 0.0}}
    table = propagate(experiment, {"gamma": gamma}, ("beta", (0, 1)), scenarios, "none")
    rows = pd.DataFrame(table).set_index(["scenario", "quantity"])[["median", "lower", "upper"]]
    assert rows.loc["", "beta_frozen"].tolist() == approx([0.1, 0.0525, 0.1475])
    assert rows.loc["all", "cases_averted"].tolist() == approx(rows.loc["none", "cases"].tolist())
