"""Short events, pulses, thresholds, stiffness, and runs that fail for a reason."""

import math

import numpy as np
import pandas as pd
import pytest
from by_hand import assert_within
from engine.random_models import Random
from pytest import approx
from scipy.integrate import solve_ivp

import vectorsweep as vs
from vectorsweep import InputError, Model, cos, exp, floor, maximum, sqrt, where
from vectorsweep._engine.adaptive import methods


def single(rate, start=1, **declared):
    model = Model("one")
    x = model.compartment("x", start, **declared)
    model.flow(None, x, rate(x, model.parameter("k", 1), model.t))
    return model


def treatment_round():
    model, N = Model("round"), 10000
    begin, r = model.parameter("begin", 401), model.parameter("r", 4)
    S, I = model.compartment("S", N - 1000), model.compartment("I", 1000, infected=True)
    U, V = model.compartment("U", 3 * N), model.compartment("V", 0, infected=True)
    model.count("cases", model.flow(S, I, 0.06 * V * S / N, new=True))
    model.flow(I, S, (0.05 + r * (model.after(begin) - model.after(begin + 1))) * I)
    model.flow(None, U, 0.3 * N - 0.1 * U)
    model.flow(U, V, 0.15 * U * I / N, new=True)
    model.flow(V, None, 0.1 * V)
    return model


def test_one_day_of_treatment():
    cases = vs.sweep(treatment_round(), {"r": [1.6, 3, 4]})["cases"]
    assert cases.tolist() == approx([581495.25, 581869.30, 581947.98], abs=1)


@pytest.mark.parametrize("seed", [0, 1, 2, 4])
def test_random_models_against_scipy(seed):
    assert (Random(seed).errors() <= 1).all()


@pytest.mark.parametrize(
    ("rate", "exact"),
    [
        (lambda x, k, t: where((t - k) ** 2 < 1e-6, 500, 0), 2),
        (lambda x, k, t: 1e6 * maximum(0, 1e-4 - (t - k) ** 2), 1 + 4 / 3),
        (lambda x, k, t: 100 * exp(-(((t - k) / 0.01) ** 2)), 1 + math.sqrt(math.pi)),
        (
            lambda x, k, t: 0.01 / (1e-4 + (t - k) ** 2) * where(abs(t - k) < 1, 1, 0),
            1 + 2 * math.atan(100),
        ),
        (lambda x, k, t: cos(4 * math.pi * (t - k)) ** 2, 51),
        (
            lambda x, k, t: cos(math.pi * (t - k) / 50) ** 2000,
            1 + 100 * math.comb(2000, 1000) / 2**2000,
        ),
        (lambda x, k, t: where((t + k) % 10 < 0.01, 100, 0) + floor(t / 50), 61),
        (lambda x, k, t: where(x > 3, -k, 1), 3),
    ],
    ids=["window", "ramp", "bump", "spike", "alias", "power", "rounds", "sliding"],
)
def test_nothing_hides_between_steps(rate, exact):
    assert_within(vs.sweep(single(rate), {"k": [20, 33.3, 61.7]}, days=100)["final_x"], [exact] * 3)


def test_a_brief_crossing_of_a_threshold_on_a_state():
    model = Model("arc")
    model.flow(None, x := model.compartment("x"), (50 - model.t) / 100)
    height = 12.5 - model.parameter("w", 1) ** 2 / 800
    model.count("days", where(x > height, 1, 0))
    assert_within(vs.sweep(model, {"w": [0.05, 0.3, 5]}, days=99)["days"], [0.05, 0.3, 5], 2e-5)


def test_pulses_once_by_date_and_as_shares():
    model = Model("campaign")
    S, V = model.compartment("S", 100), model.compartment("V")
    day = model.parameter("when", 3, "day of the run", valid=(-9, 99))
    model.flow(V, None, 0.1 * V)
    model.pulse(V, 0.5 * S, first=day, source=S)
    model.pulse(None, 0.1 * S, first=day, every=4, source=S)
    days = np.array([-1, 0, 2.5, 10, 11])
    table = vs.sweep(model, {"when": days}, days=10)
    assert_within(table["final_V"], 50 * np.exp(-0.1 * (10 - days)) * (abs(days - 5) <= 5))
    assert_within(table["final_S"], [81, 50 * 0.9**3, 50 * 0.9**2, 45, 100])
    assert vs.simulate(model, {"when": "2004-01-03"}, days=3)["S"].tolist() == [100, 100, 45, 45]


def test_going_below_zero_is_named_unless_it_is_meant():
    def harvested(**declared):
        model = Model("harvest")
        model.flow(model.compartment("M", 10, **declared), None, model.parameter("h", 1))
        return model

    def run(model):
        return vs.sweep(model, {"h": [1]}, days=15).iloc[0]

    assert run(harvested(unit="mosquitoes"))["status"] == "negative: M goes below zero"
    assert math.isnan(run(harvested(signed=False))["final_M"])
    assert run(harvested(signed=True))[["status", "final_M"]].tolist() == ["ok", approx(-5)]
    assert "signed=True" in run(harvested())["status"]
    with pytest.warns(UserWarning, match="M goes below zero"):
        assert vs.simulate(harvested(), days=15)["M"].iloc[-1] == approx(-5)
    with pytest.warns(UserWarning, match="x ends below zero"):
        assert vs.sweep(single(lambda x, k, t: -k), {"k": [1]}, days=5)["status"][0] == "ok"

    sprayed = single(lambda x, k, t: 100 * (1 - x))
    sprayed.pulse("x", -2, first=3)
    with pytest.raises(InputError, match="x goes below zero"):
        vs.simulate(sprayed, days=10)


def test_long_and_deep_formulas():
    def rate(x, k, t):
        deep = k
        for _ in range(1200):
            deep = sqrt(deep * deep + 1)
        return sum(x / (n + k) for n in range(1, 2000)) * 0.01 + deep * 1e-300

    expected = math.exp(sum(0.01 / (n + 1) for n in range(1, 2000)))
    assert_within(vs.simulate(single(rate), days=1)["x"][1], expected)


def test_stiff_rates_against_scipy_with_the_same_bits_in_any_company():
    model = Model("stiff")
    fast, names = model.parameter("fast", 1), "SIFV"
    S, I, F, V = (model.compartment(x, n) for x, n in zip(names, (990, 10, 0, 0), strict=True))
    model.flow(S, I, 2e-4 * (1 + 0.5 * cos(model.t / 58)) * V * S)
    model.flow(I, S, 0.05 * I)
    model.flow(None, F, 0.1 * I)
    model.flow(F, V, fast * F)
    model.flow(V, None, 0.1 * V)
    table = vs.sweep(model, {"fast": [0.1, 3, 30, 1e3, 1e5, 1e8]})
    for row in table.itertuples():

        def slopes(t, y, fast=row.fast):
            net = 2e-4 * (1 + 0.5 * math.cos(t / 58)) * y[3] * y[0] - 0.05 * y[1]
            return [-net, net, 0.1 * y[1] - fast * y[2], fast * y[2] - 0.1 * y[3]]

        truth = solve_ivp(slopes, (0, 1825), [990, 10, 0, 0], "LSODA", rtol=1e-10, atol=1e-12)
        assert_within([getattr(row, f"final_{x}") for x in names], truth.y[:, -1])
    for rows in ([3], [4, 0, 2]):
        alone = vs.sweep(model, table[["fast"]].iloc[rows])
        pd.testing.assert_frame_equal(alone, table.iloc[rows], check_exact=True)


@pytest.mark.parametrize(
    ("rate", "reason"),
    [
        (lambda x, k, t: x * x, "diverged: the solution grows"),
        (lambda x, k, t: sqrt(50 - t), "diverged: a rate is not a number"),
        (lambda x, k, t: 1 + cos(1e6 * t), "inaccurate: the rates swing"),
    ],
)
def test_a_run_that_fails_says_why(rate, reason):
    assert vs.sweep(single(rate), {"k": [1]}, days=100)["status"][0].startswith(reason)


def test_chaos_is_called_too_sensitive():
    model = Model("lorenz")
    x, y, z = (model.compartment(name, 1, signed=True) for name in "xyz")
    for state, rate in ((x, 10 * (y - x)), (y, x * (28 - z) - y), (z, x * y - 8 / 3 * z)):
        model.flow(None, state, rate)
    with pytest.raises(InputError, match=r"too sensitive to compute.*try fewer days"):
        vs.simulate(model, days=100)


def test_the_implicit_method_has_order_four_and_its_interpolant_three():
    method = methods.IMPLICIT

    def errors(h):
        """Of y' = −t y² from y(1) = 1."""
        stages = []
        for c, a, g, d in zip(
            method.times, method.stages, method.couplings, method.drifts, strict=True
        ):
            rate = -(1 + c * h) * (1 + np.dot(a, stages)) ** 2
            stages.append((rate + np.dot(g, stages) / h - h * d) / (1 / (method.gamma * h) + 2))
        r1, r2, r3 = (np.dot(w, stages[: len(w)]) for w in method.outputs[1:4])
        found = np.array([1 + r1, 1 + 0.3 * (r1 + 0.7 * (r2 + 0.3 * r3))])
        return np.abs(found - 2 / (1 + (1 + h * np.array([1, 0.3])) ** 2))

    assert np.log2(errors(0.01) / errors(0.005)) == approx([5, 4], abs=0.2)


def test_a_curved_function_of_both_time_and_state():
    """y' = exp(t/100 - y) gives exp(y) = e + 100 (exp(t/100) - 1), until it is stopped."""
    model = Model("mixed")
    y = model.compartment("y", 1)
    model.flow(None, y, exp(model.t / 100 - y) * (model.t < 50.5))
    found = vs.simulate(model, days=60)["y"].iloc[-1]
    assert found == approx(math.log(math.e + 100 * math.expm1(0.505)), rel=1e-5)


def test_a_narrow_bump_within_a_function_of_the_state():
    model = single(lambda x, k, t: exp(-x - ((t - 200.3) / 0.01) ** 2))
    found = vs.simulate(model, days=365)["x"].iloc[-1]
    assert found == approx(math.log(math.e + 0.01 * math.sqrt(math.pi)), rel=1e-5)
