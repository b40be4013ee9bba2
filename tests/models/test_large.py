"""Models with hundreds of compartments."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import solve_ivp

import vectorsweep as vs
from vectorsweep._analysis import equilibria, size
from vectorsweep._analysis.experiment import Experiment
from vectorsweep._analysis.reproduction import r0_frozen
from vectorsweep._figures.style import Canvas
from vectorsweep._models.calculus import derivative, evaluate, sparse_jacobian
from vectorsweep._models.expr import ZERO, Expr, total
from vectorsweep._models.loading import built_in, view
from vectorsweep._models.system import system
from vectorsweep._pipeline.plan import Plan
from vectorsweep._stages.scenarios.figures import time_series

B, C, GAMMA, MU, AWAY, N = 0.2, 0.5, 0.05, 0.1, 0.1, 1000


def ring(count):
    return (np.roll(np.eye(count), 1, axis=1) + np.roll(np.eye(count), -1, axis=1)) / 2


def patches(densities, travel, *, logistic=False, swing=0):
    """Ross-Macdonald patches, with so many mosquitoes a person."""
    model, each = vs.Model("patches", bifurcation="a"), range(len(densities))
    a, away = model.parameter("a", 0.2), model.parameter("away", AWAY)
    S = [model.compartment(f"S{i}", N - 1) for i in each]
    Y = [model.compartment(f"I{i}", 1, infected=True) for i in each]
    U = [model.compartment(f"U{i}", N) for i in each]
    V = [model.compartment(f"V{i}", 0, infected=True) for i in each]
    if swing:
        a = a * (1 + swing * vs.cos(2 * np.pi * model.t / 365))
        model.repeats(365)

    def met(x, i):
        return (1 - away) * x[i] + away * sum(x[j] * travel[i, j] for j in each)

    for i in each:
        alive, room = U[i] + V[i], float(densities[i] * N)
        model.flow(S[i], Y[i], a * B * met(V, i) * S[i] / N, new=True)
        model.flow(Y[i], S[i], GAMMA * Y[i])
        model.flow(None, U[i], 2 * MU * alive / (1 + alive / room) if logistic else MU * room)
        model.flow(U[i], V[i], a * C * met(Y, i) * U[i] / N, new=True)
        model.flow(U[i], None, MU * U[i])
        model.flow(V[i], None, MU * V[i])
    return model


def mixing(travel):
    return (1 - AWAY) * np.eye(len(travel)) + AWAY * travel


@pytest.mark.parametrize("name", built_in())
def test_the_sparse_jacobian_has_each_derivative_that_is_not_zero(name):
    equations = system(view(name))
    dense = {
        (row, column): derivative(formula, state)
        for row, formula in enumerate(equations.derivatives)
        for column, state in enumerate(equations.states)
    }
    expected = [(place, slope) for place, slope in dense.items() if slope is not ZERO]
    assert list(sparse_jacobian(equations.derivatives, equations.states).items()) == expected


def test_a_sum_of_thousands_of_terms_has_its_derivative():
    x = Expr("state", value="x")
    slopes = sparse_jacobian((total(n * x * x for n in range(3000)),), (x,))
    assert evaluate([slopes[0, 0]], {"x": 0.5}) == [sum(range(3000))]


@pytest.mark.parametrize(
    ("travel", "logistic"), [(ring(50), False), (ring(10), True), (np.full((20, 20), 0.05), False)]
)
def test_identical_patches_have_the_closed_form_of_one(travel, logistic):
    model, a, m = patches([3] * len(travel), travel, logistic=logistic), 0.2, 3
    square = a**2 * B * C * m / (GAMMA * MU)
    assert r0_frozen(Experiment.of(view(model), {}), {}) == pytest.approx([square**0.5], rel=1e-10)
    clear, endemic = (row for _, row in vs.equilibria(model).iterrows())
    assert (clear.stable, endemic.stable) == (False, True)
    infected = N * (square - 1) / (square + a * C / MU)
    assert endemic.filter(regex=r"^I\d").to_numpy(float) == pytest.approx(infected, rel=1e-10)


@pytest.mark.parametrize("a", [0.115, 0.15, 0.4])
def test_unequal_patches_settle_where_scipy_does(a):
    m, mixed = np.linspace(1.5, 4.5, 30), mixing(ring(30))

    def rates(_, x):
        people, mosquitoes = x.reshape(2, -1)
        return np.append(
            a * B * (mixed @ mosquitoes) * (1 - people / N) - GAMMA * people,
            a * C * (mixed @ people) * (m - mosquitoes / N) - MU * mosquitoes,
        )

    end = solve_ivp(rates, (0, 1e5), np.ones(60), "LSODA", rtol=1e-10, atol=1e-12).y[:, -1]
    found = vs.equilibria(patches(m, ring(30)), {"a": [a]}).iloc[1].filter(regex=r"^[IV]\d")
    assert found.to_numpy(float) == pytest.approx(end, rel=1e-7, abs=1e-9)


def test_at_the_seasonal_threshold_of_many_patches_scipys_multiplier_is_one():
    m, mixed, eye = np.linspace(1.5, 4.5, 11), mixing(ring(11)), np.eye(11)
    threshold = vs.threshold(patches(m, ring(11), swing=0.5)).a_seasonal[0]

    def rates(t, x):
        a = threshold * (1 + 0.5 * np.cos(2 * np.pi * t / 365))
        slopes = np.block([[-GAMMA * eye, a * B * mixed], [a * C * m[:, None] * mixed, -MU * eye]])
        return (slopes @ x.reshape(22, 22)).ravel()

    year = solve_ivp(rates, (0, 365), np.eye(22).ravel(), rtol=1e-9, atol=1e-12).y[:, -1]
    assert np.abs(np.linalg.eigvals(year.reshape(22, 22))).max() == pytest.approx(1, abs=1e-4)


def test_a_point_has_the_same_bits_beside_any_others(monkeypatch):
    model = patches(np.linspace(1.5, 4.5, 10), ring(10), logistic=True)
    points = pd.DataFrame({"a": np.linspace(0.11, 0.4, 7), "away": np.linspace(0.01, 0.5, 7)})
    together = vs.equilibria(model, points)
    assert set(together.branch) == {"disease_free", "endemic"}
    for rows in (1, 3):
        monkeypatch.setattr(size, "_MOST_ROWS", rows)
        pd.testing.assert_frame_equal(vs.equilibria(model, points), together, check_exact=True)


def test_memory_does_not_grow_by_a_matrix_for_each_point(monkeypatch):
    monkeypatch.setattr(size, "_MOST_ENTRIES", 2**14)
    experiment = Experiment.of(view(patches([3] * 10, ring(10))), {})
    equilibria.analyse(experiment, {})
    tracemalloc.start()
    equilibria.analyse(experiment, {"a": np.linspace(0.2, 0.4, 150)})
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 150 * 40 * 40 * 8


def test_time_series_show_a_few_compartments_of_each_kind_and_say_so():
    model = view(patches([3] * 50, ring(50)))
    table = pd.DataFrame(
        {"scenario": "one", "day": [0, 1], "date": pd.date_range("2004", periods=2)}
        | {name: [1.0, 2.0] for name in model.compartments}
    )
    (drawing,) = time_series(Canvas(model, 7), table, ["one"])
    titles = [axes.get_title() for axes in drawing.figure.axes]
    assert titles == [f"{kind}{n}" for kind in "SIUV" for n in (0, 24, 49)]
    assert "Of these 200 compartments, 12 are drawn" in drawing.caption


@pytest.mark.parametrize(
    ("count", "rate", "words"),
    [
        (2001, "x[n]", "wide has 2,001 compartments, and the limit is 2,000. Merge"),
        (174, "everyone", "wide has 30,276 couplings .* the limit is 30,000. Leave out"),
    ],
)
def test_a_model_beyond_a_limit_is_refused(tmp_path, count, rate, words):
    (path := tmp_path / "wide.py").write_text(
        "from vectorsweep import Model\n"
        "model = Model('wide')\n"
        f"x = [model.compartment(f'x{{n}}', 1) for n in range({count})]\n"
        "everyone = sum(x[:174])\n"
        f"for n in range({count}): model.flow(x[n], None, {rate})\n"
    )
    (study := tmp_path / "study.yaml").write_text("model: wide.py\n")
    with pytest.raises(vs.InputError, match=words):
        vs.equilibria(path)
    with pytest.raises(vs.InputError, match=words):
        Plan.of(study)
