"""Each method, through the public function and the workflow, against closed forms and SALib."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from SALib.analyze import morris
from SALib.sample.morris import sample
from scipy import stats

import vectorsweep as vs
from vectorsweep._pipeline.plan import Plan
from vectorsweep._pipeline.steps import describe
from vectorsweep._stages.sensitivity.distribution import Distribution
from vectorsweep._stages.sensitivity.space import quantiles

pytestmark = pytest.mark.filterwarnings("ignore:.*(converged|unsure|Monotone trends)")
UNIT = {name: [0, 1] for name in "abc"}
Y = {"days": 1, "outcomes": "final_y"}


def of(formula):
    """A model whose y is the formula on day 1."""
    model = vs.Model("formula")
    a, b, c = (model.parameter(name, 1) for name in "abc")
    model.flow(None, model.compartment("y", 0, signed=True), formula(a, b, c, model))
    return model


@pytest.mark.parametrize(
    ("given", "mean", "sd"),
    [
        ({"distribution": "log-uniform", "from": 1, "to": np.e}, np.e - 1, 0.49197),
        ({"distribution": "triangular", "from": 0, "mode": 0, "to": 3}, 1, 0.5**0.5),
        ({"distribution": "normal", "mean": 0, "sd": 1, "from": 0}, 0.79788, 0.60281),
        ({"distribution": "lognormal", "mean": 3, "sd": 1}, 3, 1),
        ({"distribution": "lognormal", "median": 1, "sdlog": 0.5}, 1.13315, 0.60390),
        ({"distribution": "beta", "mean": 3, "sd": 0.5, "from": 2, "to": 6}, 3, 0.5),
        ({"distribution": "beta", "alpha": 2, "beta": 2}, 0.5, 0.05**0.5),
        ({"distribution": "gamma", "shape": 4, "rate": 2}, 2, 1),
        ({"distribution": "gamma", "mean": 5, "sd": 2}, 5, 2),
    ],
)
def test_moments(given, mean, sd):
    x = quantiles(Distribution.model_validate(given), (np.arange(20000) + 0.5) / 20000)
    assert (x.mean(), x.std()) == approx((mean, sd), rel=2e-3)


def test_whole_numbers_are_equally_likely():
    x = quantiles(Distribution.model_validate([1, 4]), (np.arange(400) + 0.5) / 400, whole=True)
    assert np.bincount(x.astype(int)).tolist() == [0, 100, 100, 100, 100]


def test_a_product_of_independent_variables_and_a_group_of_them():
    bounds = {
        k: {"distribution": "gamma", "mean": 1, "sd": sd}
        for k, sd in zip("abc", (0.5, 0.3, 0.2), strict=True)
    }
    model, v = of(lambda a, b, c, _: a * b * c), np.array([0.25, 0.09, 0.04])
    whole = np.prod(1 + v) - 1
    found = vs.sensitivity(model, bounds, samples="auto", **Y)
    assert found.sobol["converged"].all()
    assert found.sobol["S1"].tolist() == approx(v / whole, abs=0.02)
    assert found.outcome_spread["sd"][0] == approx(whole**0.5, rel=0.02)
    with pytest.warns(UserWarning, match="rounded up to 4,096"):
        found = vs.sensitivity(model, bounds, samples=3000, groups={"ac": ["a", "c"]}, **Y).sobol
    assert found["parameter"].tolist() == ["ac", "b"]
    assert found["S1"].tolist() == approx(np.array([1.25 * 1.04 - 1, 0.09]) / whole, abs=0.01)


def test_sobols_g():
    def g(a, b, c, _):
        return abs(4 * a - 2) * (abs(4 * b - 2) + 1) / 2 * (abs(4 * c - 2) + 9) / 10

    v = 1 / (3 * np.array([1, 2, 10]) ** 2)
    found = vs.sensitivity(of(g), UNIT, **Y).sobol
    assert found["S1"].tolist() == approx(v / (np.prod(1 + v) - 1), abs=0.01)


def test_indices_over_time():
    model = of(lambda a, b, c, model: a + 2 * b * model.t / 10)
    found = vs.sensitivity(model, UNIT, samples=2048, days=30, over_time="y").sobol_time
    rows = found[found["parameter"] == "a"]
    assert rows["ST"].tolist() == approx(1 / (1 + (rows["day"] / 10) ** 2), abs=0.01)


def test_prcc_is_the_partial_correlation_of_ranks_and_warns_of_a_turn():
    model = of(lambda a, b, c, _: a - 0.3 * b**3 + 2 * (c - 0.5) ** 2)
    with pytest.warns(UserWarning, match="not monotone in c:"):
        found = vs.sensitivity(model, UNIT, methods="prcc", samples=1000, **Y)
    inverse = np.linalg.inv(stats.spearmanr(found.prcc_samples).statistic)
    right = -inverse[-1, :-1] / np.sqrt(inverse[-1, -1] * np.diag(inverse)[:-1])
    assert found.prcc["prcc"].tolist() == approx(right)
    assert found.prcc["monotone"].tolist() == [True, True, False]
    assert sorted((found.prcc_samples["a"] * 1000).astype(int)) == list(range(1000))


def test_morris_is_salibs_and_screens_every_parameter():
    problem = {"num_vars": 3, "names": list("abc"), "bounds": [[0.8, 1.2]] * 3}
    x = sample(problem, 256, seed=2)
    right = morris.analyze(problem, x, 3 * x[:, 0] + x[:, 1] * x[:, 2] ** 2, seed=2)
    found = vs.sensitivity(of(lambda a, b, c, _: 3 * a + b * c * c), **Y).morris
    for name in ("mu_star", "mu_star_conf", "sigma"):
        assert found[name].tolist() == approx(np.asarray(right[name]), abs=1e-9)


def test_a_missing_outcome_is_explained_by_every_method():
    model = of(lambda a, b, c, _: 2 * b + 0 * a + 0 * c)
    model.require(model.parameter("d", 0) < 0.7, "d is too high")
    with pytest.warns(UserWarning) as said:
        found = vs.sensitivity(
            model, UNIT | {"d": [0, 1]}, methods=["sobol", "prcc", "morris"], samples=512, **Y
        )
    assert any(
        "mostly where d is high. Among the rest it depends most on b" in str(x.message)
        for x in said
    )
    assert found.sobol["ST"].isna().all()
    assert found.prcc["prcc"][1] == approx(1)
    assert found.morris["mu_star"].tolist() == approx([0, 2, 0, 0])


def test_thresholds_and_the_attractor_as_outcomes():
    asked = ["k_seasonal", "k_frozen", "cases_per_year", "r0_seasonal"]
    found = vs.sensitivity(
        "malaria_vivax", {"k": [0.3, 2], "m": [20, 60]}, methods="prcc", samples=64, outcomes=asked
    )
    rows = found.prcc_samples
    assert rows["k_seasonal"].tolist() == approx(
        vs.threshold("malaria_vivax", points=rows[["m"]])["k_seasonal"], rel=1e-4
    )
    assert ((rows["cases_per_year"] > 0) == (rows["r0_seasonal"] > 1)).all()
    assert found.outcome_spread["above_1"][3] == (rows["k"] > rows["k_seasonal"]).mean()
    top = rows.loc[rows["cases_per_year"].idxmax()]
    cases = vs.simulate("malaria_vivax", top[["k", "m"]], days=36525)["cases"]
    assert top["cases_per_year"] == approx((cases.iloc[-1] - cases.iloc[-1462]) / 4, rel=2e-3)


def test_the_workflow_gives_the_functions_bits_and_doubles_through_the_cache(workflow):
    keys = {
        "methods": ["sobol", "prcc", "morris"],
        "samples": "auto",
        "max_samples": 2048,
        "outcomes": "final_I",
        "over_time": "I",
    }
    sweep = "{beta: {from: 0.01, to: 1, count: 3, scale: log}, gamma: [0.05, 0.5]}"
    workflow.write(
        f"model: sir\ndays: 60\nfigures: {{dpi: 50}}\nsweep: {sweep}\nsensitivity: {keys}"
    )
    workflow.run(*(f"{name}.parquet" for name in ("sobol", "morris", "outcome_spread")))
    found = vs.sensitivity("sir", {"beta": [0.01, 1], "gamma": [0.05, 0.5]}, days=60, **keys)
    assert found.sobol_convergence["samples"].max() == 2048
    for name in ("sobol", "sobol_time", "prcc", "morris", "outcome_spread"):
        pd.testing.assert_frame_equal(workflow.table(name), getattr(found, name), check_dtype=False)
    (remark,) = describe(Plan.of(workflow.study).planning).remarks
    assert "{beta: {distribution: loguniform, from: 0.01, to: 1}, gamma: [0.05, 0.5]}" in remark
