import numpy as np
import pandas as pd
from pytest import approx
from scipy.optimize import curve_fit
from scipy.stats import t

from vectorsweep._stages.incidence_curve.least_squares import curve, fit_all, selection_score

TABLE_4 = np.array([10.1598, 0.035792, 0.8758, 0.12308, 0.13102, 0.21357])


def test_the_published_selection_score():
    errors = np.array([8.3354, 0.063146, 0.46042, 0.024221, 0.016396, 0.68459])
    assert selection_score(TABLE_4, errors) == approx(3.79, abs=0.005)


def test_a_known_curve_is_recovered_with_scipys_standard_errors():
    weeks = np.arange(1.0, 53)
    cases = curve(3, weeks, TABLE_4) + np.random.default_rng(0).normal(0, 0.1, 52)
    tables = {name: pd.DataFrame(table) for name, table in fit_all(weeks, cases, 1).items()}
    found = tables["estimates"].query("importation == 3")
    best, covariance = curve_fit(lambda x, *theta: curve(3, x, theta), weeks, cases, TABLE_4)
    errors = np.sqrt(np.diag(covariance))
    assert found["estimate"].tolist() == approx(best, rel=1e-4)
    assert found["standard_error"].tolist() == approx(errors, rel=1e-3)
    assert found["upper"].tolist() == approx(best + t.ppf(0.975, 46) * errors, rel=1e-3)
    band, truth = tables["fit"].query("importation == 3"), curve(3, weeks, TABLE_4)
    assert ((band["lower"] <= truth + 1e-9) & (truth <= band["upper"] + 1e-9)).mean() > 0.7
    ranking = tables["ranking"]
    assert ranking["selection_score"].is_monotonic_increasing
    assert ranking["importation"][ranking["sum_of_squares"].idxmin()] == 3
