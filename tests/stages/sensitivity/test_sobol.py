import numpy as np
import pandas as pd
from pytest import approx
from SALib.analyze.sobol import analyze

from vectorsweep._analysis.experiment import Experiment
from vectorsweep._analysis.reproduction import r0_normalised
from vectorsweep._models.loading import view
from vectorsweep._stages.sensitivity import sobol
from vectorsweep._stages.sensitivity.distribution import uniform
from vectorsweep._stages.sensitivity.space import Space

CUBE = Space({name: uniform(-np.pi, np.pi) for name in ("x1", "x2", "x3")})


def ishigami(x):
    return np.sin(x[:, 0]) + 7 * np.sin(x[:, 1]) ** 2 + 0.1 * x[:, 2] ** 4 * np.sin(x[:, 0])


def indices(function, samples, bounds=CUBE):
    runs = sobol.design(bounds, samples, 1)
    return sobol.analyse(bounds, runs, {"y": function(runs)}, [], 1)


def test_the_ishigami_function():
    found = indices(ishigami, 8192)
    first, second, both = (1 + 0.1 * np.pi**4 / 5) ** 2 / 2, 49 / 8, 0.08 * np.pi**8 / 225
    table, whole = pd.DataFrame(found.single), first + second + both
    assert table["S1"].tolist() == approx(np.array([first, second, 0]) / whole, abs=0.005)
    assert table["ST"].tolist() == approx(np.array([first + both, second, both]) / whole, abs=0.005)
    assert [row["S2"] for row in found.pairs] == approx([0, both / whole, 0], abs=0.01)
    assert table["converged"].all()
    assert sorted({row["samples"] for row in found.convergence}) == [2**n for n in range(6, 14)]


def test_the_total_indices_of_the_normalised_number():
    bounds = {"k": [0.5, 10], "A": [5, 20], "T_prime": [24, 26.4], "R_L": [312, 600]}
    bounds["gamma"] = [1 / 365, 1 / 60]
    experiment = Experiment.of(view("malaria_sir_sei"), {})
    found = indices(
        lambda x: r0_normalised(experiment, dict(zip(bounds, x.T, strict=True))),
        8192,
        Space({name: uniform(*ends) for name, ends in bounds.items()}),
    )
    assert [row["ST"] for row in found.single] == approx([0.480, 0.066, 0.507, 0, 0.138], abs=0.005)


def test_the_intervals_are_salibs():
    y = ishigami(sobol.design(CUBE, 256, 1))
    theirs, ours = analyze(CUBE.problem(), y, seed=6), sobol.estimate(3, y, 5)
    for name, values in ours.items():
        np.testing.assert_allclose(values, theirs[name], rtol=1e-8)


def test_more_samples_begin_with_the_same_runs():
    fewer = sobol.design(CUBE, 64, 3)
    assert (sobol.design(CUBE, 128, 3)[: len(fewer)] == fewer).all()


def test_too_few_samples_are_called_unconverged():
    assert "have not converged at 128 samples" in indices(ishigami, 128).warnings[0]


def test_a_constant_outcome_is_explained():
    found = indices(lambda x: 0 * x[:, 0] + 2, 64)
    assert "it is 2 throughout x1 -3.14159 to 3.14159" in found.warnings[0]
    assert np.isnan([row["ST"] for row in found.single]).all()


def test_missing_outcomes_are_located_and_never_dropped():
    found = indices(lambda x: np.where(x[:, 1] > 2, np.nan, x[:, 0]), 256)
    assert "all within x2 2.0" in found.warnings[0]
    assert "x1" not in found.warnings[0]
    assert np.isnan([row["ST"] for row in found.single]).all()
