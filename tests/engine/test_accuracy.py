"""Every outcome is within the tolerance of the truth, or its status says that it is not."""

import math

import numpy as np
import pandas as pd
import pytest
from by_hand import assert_within, daily, manaus, values
from pytest import approx

import vectorsweep
from vectorsweep import Model, maximum, where
from vectorsweep._engine import methods

FAST_CORNERS = {
    "k": (0, 40),
    "A": (0, 20),
    "T_prime": (15, 27.5),
    "R_L": (100, 600),
    "gamma": (1 / 365, 1 / 5),
    "T2": (0, 0.1),
    "I_H0": (0, 3000),
    "E_M0": (0, 1e5),
}


def scattered(bounds, count, seed=0):
    rng = np.random.default_rng(seed)
    return pd.DataFrame({name: rng.uniform(*ends, count) for name, ends in bounds.items()})


def test_fast_corners_and_kinks_against_scipy():
    points = scattered(FAST_CORNERS, 8)
    for row in vectorsweep.sweep("malaria_sir_sei", points, days=500).to_dict("records"):
        slopes, start = manaus(values("malaria_sir_sei", **{name: row[name] for name in points}))
        truth = daily(slopes, start, 500, longest=1)
        found = [value for name, value in row.items() if name.startswith("final_")]
        assert_within([*found, row["cases"]], truth[-1])
        assert_within([row["peak_I_H"], row["peak_day"]], [truth[:, 1].max(), truth[:, 1].argmax()])


@pytest.mark.parametrize(
    ("model", "bounds", "count"),
    [
        ("malaria_sir_sei", FAST_CORNERS, 2000),
        ("sir", {"beta": (0, 2), "gamma": (0.01, 1), "I0": (0, 100)}, 4000),
        ("malaria_vivax", {"k": (0, 5), "treatment": (0, 1), "treatment_start": (0, 700)}, 2000),
    ],
)
def test_many_points_against_a_far_tighter_tolerance(model, bounds, count):
    points = scattered(bounds, count)
    found, tight = (vectorsweep.sweep(model, points, days=730, tolerance=t) for t in (1e-5, 1e-9))
    assert (found["status"] == "ok").all()
    outcomes = found.columns[len(bounds) + 1 :].drop("peak_day")
    assert_within(found[outcomes], tight[outcomes])


def test_a_run_has_the_same_bits_whatever_it_is_run_beside():
    points = scattered(FAST_CORNERS, 50)
    together = vectorsweep.sweep("malaria_sir_sei", points)
    shuffled = vectorsweep.sweep("malaria_sir_sei", points.sample(29, random_state=1))
    pd.testing.assert_frame_equal(shuffled, together.loc[shuffled.index], check_exact=True)
    alone = vectorsweep.sweep("malaria_sir_sei", points[["k"]][:1], parameters=dict(points.iloc[0]))
    pd.testing.assert_frame_equal(alone, together[alone.columns][:1], check_exact=True)


def one_state(rate, start=1):
    model = Model("one")
    x = model.compartment("x", start)
    model.flow(None, x, rate(x, model.parameter("k", 1), model.t))
    return model


@pytest.mark.parametrize(
    ("rate", "exact"),
    [
        (lambda x, k, t: maximum(0, t - k), lambda k: 1 + (100 - k) ** 2 / 2),
        (lambda x, k, t: where(t > k, 3, 0), lambda k: 1 + 3 * (100 - k)),
        (lambda x, k, t: -k * (x - 5), lambda k: 5 + 0 * k),
        (lambda x, k, t: maximum(1, x / k), lambda k: k * np.exp((101 - k) / k)),
    ],
    ids=["kink", "jump", "stiff", "kink in the state"],
)
def test_closed_forms(rate, exact):
    k = np.linspace(10.3, 97.7, 24)
    assert_within(vectorsweep.sweep(one_state(rate), {"k": k}, days=100)["final_x"], exact(k))


def test_a_run_that_cannot_be_trusted_gets_a_status_and_no_numbers():
    table = vectorsweep.sweep(one_state(lambda x, k, t: k * x * x), {"k": [0.001, 1]}, days=100)
    assert table["final_x"][0] == approx(1 / 0.9)
    assert table["status"][1].startswith("diverged")
    assert table.iloc[1, 2:].isna().all()


def test_the_compiled_functions_match_the_math_library():
    x = np.concatenate([np.geomspace(1e-8, 600, 200), np.linspace(0.1, 7, 50)])
    for name in ("exp", "log", "sqrt", "sin", "cos"):
        model = Model(name)
        y = model.compartment("y", 0)
        model.flow(None, y, getattr(vectorsweep, name)(model.parameter("x", 1)))
        found = vectorsweep.sweep(model, {"x": x}, days=1)["final_y"]
        assert_within(found, list(map(getattr(math, name), x)), 1e-12)


@pytest.mark.parametrize(("tableau", "limit"), [(methods.CLASSICAL, 2.78), (methods.WIDE, 5.39)])
def test_each_method_has_order_four_and_the_stability_it_states(tableau, limit):
    b = np.array(tableau[-1])
    A = np.array([np.pad(row, (0, len(b) - len(row))) for row in ((0,), *tableau[:-1])])
    c = A.sum(axis=1)
    assert c == approx([0, *[0.5] * (len(b) - 2), 1])
    trees = [c**0, c, c**2, A @ c, c**3, c * (A @ c), A @ c**2, A @ A @ c]
    assert trees @ b == approx(1 / np.array([1, 2, 3, 6, 4, 8, 12, 24]))
    gains = [
        1 - z * b @ np.linalg.solve(np.eye(len(b)) + z * A, c**0) for z in np.linspace(0, limit)
    ]
    assert np.abs(gains).max() <= 1
