"""The values that Levy (2023) publishes, and the true thresholds beside them."""

import math

import numpy as np
import pandas as pd
import pytest
from by_hand import biology, births, climate, manaus, values
from pytest import approx
from scipy.integrate import solve_ivp

import vectorsweep
from vectorsweep._analysis.experiment import Experiment
from vectorsweep._analysis.thresholds import reproduction_number
from vectorsweep._models.calculus import evaluate
from vectorsweep._models.loading import view

NAME = "malaria_sir_sei"
MODEL = view(NAME)
OTHER = {"A": 15, "D1": 55, "b1": 0.1, "b2": 0.2, "gamma": 1 / 365, "mu_H": 0}


def r0(kind, points=None, **changes):
    return reproduction_number(Experiment.of(MODEL, changes), points or {}, kind)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [({}, 0.4819982554), ({"A": -0.03, "B": 1.31, "C": -4.4}, 0.0207491), (OTHER, 1.4417413161)],
)
def test_normalised_number(changes, expected):
    assert r0("normalised", **changes) == approx(expected, abs=5e-8 if expected < 0.1 else 1e-10)


@pytest.mark.parametrize(
    ("changes", "human", "mosquito"),
    [({}, 0.2580771856, 0.9002047883), (OTHER, 1.1673786078, 1.7805860145)],
)
def test_factors_of_the_normalised_number(changes, human, mosquito):
    p, rates = values(NAME, **changes), [MODEL.rates[n].formula for n in ("a", "b3", "l", "mu")]
    a, b3, l, mu = evaluate(rates, vars(p) | {"t": 0})
    assert a * p.b2 / (p.gamma + p.mu_H) == approx(human, abs=1e-10)
    assert a * p.b1 * b3 / ((b3 + l + mu) * mu) == approx(mosquito, abs=1e-10)
    assert a * p.D1 / 36.5 == approx(0.0240967624, abs=1e-10)


def test_the_three_thresholds():
    (found,) = vectorsweep.threshold(NAME).to_dict("records")
    assert found["k_normalised"] == approx(2.0746963060, abs=1e-9)
    assert found["k_frozen"] == approx(0.7948596924, abs=1e-9)
    assert found["k_seasonal"] == approx(1.0097, abs=1e-4)
    assert vectorsweep.threshold(NAME, freeze_day=0)["k_frozen"][0] == approx(
        0.7180279297, abs=1e-9
    )
    yearly = dict.fromkeys(("omega1", "omega2"), 2 * math.pi / 365)
    assert vectorsweep.threshold(NAME, parameters=yearly)["k_seasonal"][0] == approx(
        1.0068, abs=1e-4
    )


def test_the_frozen_threshold_swings_through_the_first_year():
    k = 1 / r0("frozen", {"t": np.arange(366.0)})
    assert (round(k.min(), 2), round(k.max(), 1)) == (0.41, 14.4)


@pytest.mark.parametrize("kind", ["normalised", "frozen", "seasonal"])
def test_each_number_is_linear_in_k(kind):
    k = np.array([0, 0.3, 1, 7])
    assert r0(kind, {"k": k}) == approx(k * r0(kind), rel=1e-5)


def test_the_seasonal_threshold_gives_a_floquet_multiplier_of_one():
    changes = {"omega1": 0.02, "T_prime": 26.2, "R_L": 330, "A": 0.5}
    k = vectorsweep.threshold(NAME, parameters=changes)["k_seasonal"][0]
    p = values(NAME, k=k, **changes)

    def slopes(t, y):
        T, R = climate(p, t)
        a, mu, b3 = biology(p, T)
        linear = [
            [-p.gamma - p.mu_H, 0, a * k * p.b2],
            [a * k * p.b1 * y[0] / p.N, -mu - b3 - math.exp(-mu / b3), 0],
            [0, b3, -mu],
        ]
        return [births(p, T, R) - mu * y[0], *(linear @ y[1:].reshape(3, 3)).ravel()]

    def around(mosquitoes):
        start = [mosquitoes, *np.eye(3).ravel()]
        return solve_ivp(slopes, (0, 100 * math.pi), start, "DOP853", rtol=1e-10, atol=1e-12).y[
            :, -1
        ]

    born = around(0)[0]
    monodromy = around(born / (1 - around(1)[0] + born))[1:].reshape(3, 3)
    assert np.abs(np.linalg.eigvals(monodromy)).max() == approx(1, abs=2e-5)


def test_endemic_equilibria():
    table = vectorsweep.equilibria(NAME, {"k": [0.5, 1, 3, 10]})
    endemic, clear = (table[table["branch"] == name] for name in ("endemic", "disease_free"))
    published = [(5036.722073, 22.32678955), (682.6751633, 58.59612121), (94.57316030, 63.49502722)]
    assert endemic[["S_H", "I_H"]].to_numpy() == approx(np.array(published), rel=1e-9)
    assert endemic["stable"].all()
    assert clear["stable"].tolist() == [True, False, False, False]


def test_equilibria_are_still_and_their_eigenvalues_match_finite_differences():
    rng = np.random.default_rng(1)
    points = {
        "k": rng.uniform(0, 10, 20),
        "A": rng.uniform(5, 20, 20),
        "T1": rng.uniform(26, 30, 20),
    }
    table = vectorsweep.equilibria(NAME, pd.DataFrame(points), parameters={"T2": 0, "R2": 0})
    assert len(table) > 30
    for row in table.to_dict("records"):
        slopes, _ = manaus(values(NAME, T2=0, R2=0, **{name: row[name] for name in points}))
        y = np.array([*(row[name] for name in MODEL.compartments), 0])
        assert slopes(0, y)[:6] == approx(np.zeros(6), abs=1e-9)
        columns = [np.subtract(slopes(0, y + e), slopes(0, y - e))[:6] / 2 for e in np.eye(7)[:6]]
        assert row["leading_eigenvalue"] == approx(np.linalg.eigvals(columns).real.max(), rel=1e-6)


def test_runs_that_the_thesis_describes():
    last = vectorsweep.simulate(NAME, {"k": 10}).iloc[-1]
    assert (last["S_H"], last["I_H"]) == approx((7.76593, 69.00519), abs=1e-4)
    last = vectorsweep.simulate(NAME, {"k": 10, "I_H0": 5001}).iloc[-1]
    assert (last["S_H"], last["I_H"]) == approx((8.60, 69.43), abs=0.01)
    largest = vectorsweep.simulate(NAME, {"I_H0": 1000, "E_M0": 100000})
    assert largest["I_H"].max() / 7717 == approx(0.216, abs=5e-4)
    assert round(vectorsweep.simulate(NAME, {"I_H0": 500, "E_M0": 10000})["I_M"].iloc[-1]) == 2269


def test_there_is_an_epidemic_below_the_published_threshold():
    assert vectorsweep.sweep(NAME, {"k": [1.5]}, days=30 * 365)["cases"][0] == approx(8184, abs=1)


def test_adda_and_bicharas_equilibrium():
    """Their SIR formula at the thesis's normalised R0 for k = 10."""
    p, number = values(NAME), r0("normalised", k=10)[0]
    S = p.N / number
    assert (S, p.mu_H * (p.N - S) / (p.gamma + p.mu_H)) == approx((1601, 51), abs=0.5)


def test_a_negative_lifespan_gets_a_status_and_the_other_points_go_on():
    with pytest.warns(UserWarning, match="25 years"):
        table = vectorsweep.sweep(NAME, {"A": [-217.925, 12.5]})
    assert "lifespan" in table["status"][0]
    assert table.iloc[0, 2:].isna().all()
    assert (table["status"][1], table["cases"][1]) == ("ok", approx(2.26475425, abs=1e-5))
