import numpy as np
import pandas as pd
from pytest import approx

from vectorsweep._analysis.experiment import Experiment
from vectorsweep._models.loading import view
from vectorsweep._stages.control import Control
from vectorsweep._stages.control.least import Box, frontiers, least_control

SIGMA = np.array([1 / 5, 1 / 7, 1 / 3])


def box(model, controls, criterion=None, **changes):
    section = Control.model_validate({"controls": controls, "criterion": criterion})
    return Box(Experiment.of(view(model), changes), section)


def mosquitoes(to=1, costs=(None,) * 3, **changes):
    levers = {f"mu_{s}": {"to": to, "cost": cost} for s, cost in zip("elp", costs, strict=True)}
    return box("mosquito_control", levers, **changes)


def test_each_control_alone_needs_what_kawahama_et_al_found():
    assert least_control(mosquitoes())["value"] == approx([1 / 2, 5 / 14, 5 / 6], rel=1e-10)


def test_frontiers_lie_on_the_closed_form():
    table = pd.DataFrame(frontiers(mosquitoes()))
    sigma = dict(zip(("mu_e", "mu_l", "mu_p"), SIGMA, strict=True))
    first, second = (1 + table[f"value_{n}"] / table[f"control_{n}"].map(sigma) for n in (1, 2))
    assert (first * second).tolist() == approx([3.5] * 3 * 41)


def test_the_cheapest_mix_is_where_lagrange_puts_it():
    costs = np.array([1, 2, 1])
    level = (3.5 * (costs * SIGMA).prod()) ** (1 / 3)
    found = least_control(mosquitoes(costs=costs.tolist()))
    assert found["value"][3:] == approx(level / costs - SIGMA, abs=1e-4)
    assert least_control(mosquitoes(costs=(50, 1, 50)))["value"][3:] == approx(
        [0, 5 / 14, 0], abs=1e-6
    )


def test_too_little_and_none_needed_are_said():
    weak = least_control(mosquitoes(to=0.05, costs=(1, 1, 1)))
    assert set(weak["status"]) == {"no allowed amount is enough"}
    assert np.isnan(weak["value"]).all()
    assert set(least_control(mosquitoes(phi_m=0.1))["status"]) == {"none needed"}


def test_it_finds_the_malaria_thresholds():
    levers = {"k": {"to": 0}, "B_E": {"to": 0}}
    found = least_control(box("malaria_sir_sei", levers, k=2))["value"]
    assert found == approx([1.00973, 200 * (1.00973 / 2) ** 2], rel=1e-4)
    frozen = least_control(box("malaria_sir_sei", levers, "r0_frozen", k=2))["value"]
    assert frozen[0] == approx(0.7948596924)
