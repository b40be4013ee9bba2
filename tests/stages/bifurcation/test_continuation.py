"""Branches against closed forms, SciPy and long runs, with no guess or step size given."""

import math

import numpy as np
import pytest
from pytest import approx

import vectorsweep as vs
from vectorsweep import InputError, Model, cos, exp
from vectorsweep._analysis.experiment import Experiment
from vectorsweep._models.loading import view
from vectorsweep._stages.bifurcation.regimes import boundaries
from vectorsweep._stages.control import Control
from vectorsweep._stages.control.ending import to_end
from vectorsweep._stages.control.least import Box, least_control

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def vaccination():
    model = Model("vaccination", bifurcation="beta")
    beta, phi = model.parameter("beta", 0.5), model.parameter("phi", 0.02)
    S, V = model.compartment("S", 500), model.compartment("V")
    I = model.compartment("I", 500, infected=True)
    model.flow(S, I, beta * S * I / 1000, new=True)
    model.flow(V, I, 0.1 * beta * V * I / 1000, new=True)
    for source, target, rate in ((I, S, 0.1001), (S, V, phi), (V, S, 0.0011)):
        model.flow(source, target, rate * source)
    return model


def staged():
    model = Model("staged", bifurcation="beta")
    S, I = model.compartment("S", 99900), model.compartment("I", 100, infected=True)
    stages = [model.compartment(f"R{n}") for n in range(5)]
    model.flow(S, I, model.parameter("beta", 0.29) * S * I / 1e5, new=True)
    for source, target in zip([I, *stages], [*stages, S], strict=True):
        model.flow(source, target, (0.2 if source is I else 0.02) * source)
    return model


def wolbachia():
    model = Model("wolbachia", bifurcation="type")
    U, W = model.compartment("U", 1e4), model.compartment("W", 8000, infected=True)
    model.flow(None, W, 0.097 * W, new=True)
    model.flow(None, U, 0.003 * W + 0.1 * U * (1 - 0.9 * W / (U + W)) - 1e-5 * (U + W) * U)
    model.flow(W, None, (1e-5 * (U + W) + model.parameter("type", 0.02)) * W)
    return model


def measles():
    model, mu = Model("measles", bifurcation="swing"), 0.02 / 365
    S, R = model.compartment("S", 55600), model.compartment("R", 943680)
    E, I = (model.compartment(x, n, infected=True) for x, n in (("E", 530), ("I", 190)))
    season = 1 + model.parameter("swing", 0.05) * cos(2 * math.pi * model.t / 365)
    model.repeats(365)
    model.flow(S, E, 1800 / 365 * season * S * I / 1e6, new=True)
    for source, target, rate in (
        (E, I, 35.84 / 365),
        (I, R, 100 / 365),
        *((x, S, mu) for x in (E, I, R)),
    ):
        model.flow(source, target, rate * source)
    return model


def places(special, kind):
    return special[special["type"] == kind].iloc[:, 2].tolist()


def test_a_backward_bifurcation_even_where_it_joins_outside_the_range():
    branches, special = vs.bifurcation(vaccination(), "beta", (0.1, 1))
    assert special["type"].tolist() == ["fold", "transcritical"]
    assert special["beta"].tolist() == approx([0.337562288, 0.681325806], rel=1e-8)
    branches = vs.bifurcation(vaccination(), "beta", (0.4, 0.6)).branches
    rows = branches.query("beta == 0.5").sort_values("mean_I")
    assert rows["mean_I"].tolist() == approx([0, 31.849841, 705.950159], rel=1e-7)
    assert (rows["stable"].tolist(), rows["branch"].nunique()) == ([True, False, True], 3)


def test_a_table_of_equilibria_has_them_all_among_few_points_or_many():
    few = vs.equilibria(vaccination(), {"beta": [0.3, 0.5, 0.8]}).query("branch == 'endemic'")
    assert few["beta"].tolist() == [0.5, 0.5, 0.8]
    assert few["I"][:2].tolist() == approx([31.849841, 705.950159], rel=1e-7)
    beta = np.linspace(0.1, 1, 3001)
    counts = vs.equilibria(vaccination(), {"beta": beta}).groupby("beta").size()
    assert (
        counts.tolist() == np.select([beta < 0.337562288, beta < 0.681325806], [1, 3], 2).tolist()
    )


def test_control_gives_what_stops_an_invasion_and_what_ends_the_disease():
    section = Control.model_validate({"controls": {"phi": {"to": 1}}})
    box = Box(Experiment.of(view(vaccination()), {"beta": 0.8}), section)
    least = least_control(box)
    found = [least["value"][0], to_end(box, least).columns["value_to_end"][0]]
    assert found == approx([0.038302985, 0.263443657], rel=1e-7)


def test_a_branch_that_never_touches_the_disease_free_one():
    model = wolbachia()
    branches, special = vs.bifurcation(model, "type", (0, 0.08))
    assert special[["type", "type_parameter"]].to_numpy().tolist() == [
        ["fold", approx(0.0571366465)]
    ]
    found = branches.query("type_parameter == 0.02")["mean_W"]
    assert sorted(found) == approx([0, 2061.625867, 7349.485244])


def test_hopf_points_and_the_cycle_between_them():
    branches, special = vs.bifurcation(staged(), "beta", (0.1, 0.5))
    assert special["type"].tolist() == ["transcritical", "hopf", "hopf"]
    assert places(special, "hopf") == approx([0.255035158, 0.323342751], rel=1e-8)
    assert special["period"][1:].tolist() == approx([380.933272, 277.675301], rel=1e-8)
    (cycle,) = branches.query("kind == 'orbit' and beta == 0.29").itertuples()
    assert cycle.stable
    assert [cycle.period, cycle.min_I, cycle.max_I] == approx([345.607958, 60.077964, 2145.11638])
    found = boundaries(Experiment.of(view(staged()), {}), {}, "beta", (0.1, 0.5))
    assert found["type"].tolist() == ["hopf"] * 2
    assert found["value"] == approx([0.255035, 0.323343], rel=1e-5)


def test_seasons_double_the_period_and_chaos_is_owned_up_to():
    model = measles()
    with pytest.warns(UserWarning, match=r"ended on no drawn branch, at swing = .*0\.3\."):
        branches, special = vs.bifurcation(model, "swing", (0, 0.3))
    assert places(special, "period_doubling")[0] == approx(0.05417262, rel=1e-6)
    (orbit,) = branches.query("kind == 'orbit' and swing == 0.05 and stable").itertuples()
    assert [orbit.min_I, orbit.max_I] == approx([141.575217, 243.050630])
    assert branches.query("swing == 0.2 and period == 730")["stable"].tolist() == [True]


def test_two_strains_coexist_between_two_crossings():
    model = Model("strains", bifurcation="b")
    S = model.compartment("S", 0.98)
    I, J = (model.compartment(name, 0.01, infected=True) for name in "IJ")
    for source, target, rate in ((S, I, model.parameter("b", 0.3)), (S, J, 0.2), (I, J, 0.05)):
        model.flow(source, target, rate * source * target, new=True)
    for strain in (I, J):
        model.flow(strain, S, 0.1 * strain)
    branches, special = vs.bifurcation(model, "b", (0, 0.5))
    assert places(special, "transcritical") == approx([0.1, 0.25, 0.3])
    both = branches.query("mean_I > 0 and mean_J > 0")
    assert len(both) > 5
    assert (0.2 * both["mean_S"] + 0.05 * both["mean_I"]).to_numpy() == approx(0.1)


def test_a_changing_delay_has_the_threshold_and_the_attractor_of_its_long_runs():
    model = Model("delayed", bifurcation="b")
    wave, b = cos(2 * math.pi * model.t / 365), model.parameter("b", 0.25)
    model.repeats(365)
    E, I = model.compartment("E", infected=True), model.compartment("I", 10, infected=True)
    model.flow(None, E, b * (1 + wave / 2) * I * exp(-I / 500), new=True)
    model.delay(E, I, 10 + 4 * wave, loss=0.05)
    model.flow(I, None, 0.1 * I)
    branches, special = vs.bifurcation(model, "b", (0.1, 0.3))
    year = vs.simulate(model, days=3650)["I"][-365:]
    (orbit,) = branches.query("kind == 'orbit' and b == 0.25 and stable").itertuples()
    assert [orbit.min_I, orbit.mean_I, orbit.max_I] == approx(
        [year.min(), year.mean(), year.max()], rel=1e-4
    )
    threshold = vs.threshold(model)["b_seasonal"][0]
    assert special.query("kind == 'orbit'")["b"].tolist() == [approx(threshold, rel=1e-5)]
    below, above = (vs.simulate(model, {"b": x * threshold}, days=36500)["I"] for x in (0.99, 1.01))
    assert below.iloc[-1] < 1e-3 and above.iloc[-1] == approx(above.iloc[-366], rel=1e-3)


@pytest.mark.parametrize(
    ("name", "span", "message"),
    [
        ("beta", (1, 0.5), "the lower first"),
        ("beta", (-1, 1), "out of range"),
        ("bet", None, "'beta'"),
    ],
)
def test_a_mistake_is_explained(name, span, message):
    with pytest.raises(InputError, match=message):
        vs.bifurcation("sir", name, span)
