"""Parameters that follow tables, against SciPy and closed forms."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

import vectorsweep as vs

DAYS, BETAS = [0, 31, 45, 46, 120], [0.3, 0.05, 0.6, 0.12, 0.25]


@pytest.fixture
def table(tmp_path):
    def written(text, name="driver.csv"):
        (tmp_path / name).write_text(text, "utf-8")
        return str(tmp_path / name)

    return written


@pytest.fixture
def betas(table):
    dates = np.datetime64("2004-01-01") + DAYS
    return table("date,beta\n" + "".join(f"{d},{x}\n" for d, x in zip(dates, BETAS, strict=True)))


def sir(beta):
    def slopes(t, y, first):
        infections = beta(t, first) * y[0] * y[1] / 7717
        return [-infections, infections - 0.1 * y[1]]

    y = [7716, 1]
    for first, last in zip(DAYS, [*DAYS[1:], 200], strict=True):
        y = solve_ivp(slopes, (first, last), y, "DOP853", args=(first,), rtol=1e-12, atol=1e-12).y[
            :, -1
        ]
    return y


@pytest.mark.parametrize(
    ("keys", "beta"),
    [
        ({}, lambda t, first: BETAS[DAYS.index(first)]),
        ({"between": "linear"}, lambda t, first: np.interp(t, DAYS, BETAS)),
    ],
)
def test_a_parameter_follows_its_table_to_the_tolerance(betas, keys, beta):
    study = {"days": 200, "drivers": {"beta": {"path": betas, **keys}}}
    last, row = vs.simulate("sir", **study).iloc[-1], vs.sweep("sir", {"gamma": [0.1]}, **study)
    assert last[["S", "I"]].tolist() == approx(sir(beta), rel=1e-5)
    assert row.loc[0, ["final_S", "final_I"]].tolist() == approx(sir(beta), rel=1e-5)


def test_a_scaling_driver_has_an_effect_that_can_be_swept(betas):
    drivers = {"wet": {"path": betas, "transform": "log1p", "scales": "beta"}}
    found = vs.sweep("sir", {"wet_effect": [0, -1.5]}, days=200, drivers=drivers)["final_S"]
    scaled = sir(lambda t, first: 0.3 * (1 + BETAS[DAYS.index(first)]) ** -1.5)
    assert found.tolist() == approx([sir(lambda *_: 0.3)[0], scaled[0]], rel=1e-5)


def test_thresholds_say_what_they_held(table):
    drivers = {"gamma": table("year,gamma\n2004,0.1\n2006,0.25\n")}
    with pytest.warns(UserWarning, match="hold gamma at 0.25, as on day 1825"):
        assert vs.threshold("sir", drivers=drivers)["beta_frozen"].item() == approx(0.25)


def test_a_seasonal_driver_is_repeated_and_the_threshold_is_its_mean(table):
    rows = "".join(f"2005-{month:02}-01,{0.1 * (1 + month % 3)}\n" for month in range(1, 13))
    study = {"start": "2005-01-01", "days": 365, "drivers": {"gamma": table("date,gamma\n" + rows)}}
    months = np.diff(np.arange("2005-01", "2006-02", dtype="datetime64[M]").astype("datetime64[D]"))
    mean = np.average(0.1 * (1 + np.arange(1, 13) % 3), weights=months.astype(int))
    with pytest.warns(UserWarning, match="repeat the first 365 days of gamma"):
        assert vs.threshold("sir", **study)["beta_seasonal"].item() == approx(mean, rel=2e-5)


@pytest.mark.parametrize("model", ["sir", "malaria_sir_sei", "malaria_vivax"])
def test_the_people_add_up_to_the_counts(table, model):
    counts = table("year,population\n2004,8000\n2005,12000\n2006,7000\n2008,7500\n")
    run = vs.simulate(model, days=1400, population={"path": counts, "follow": True})
    people = [name for name in run if name.endswith("_H") or name in ("S", "I", "R")]
    expected = np.interp(run["day"], [0, 366, 731, 1461], [8000, 12000, 7000, 7500])
    assert run[people].sum(axis=1).to_numpy() == approx(expected, rel=2e-5)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("year,nets\n2004,60\n", "line 2.*0.6, not 60"),
        ("year,nets\n2005,0.5\n", "begins on 2005-01-01, but the study starts on 2004-01-01"),
        ("year,indicator,value\n2004,ITN,0.5\n2005,IRS,0.2\n", "Choose those for nets"),
        ("year,a,b\n2004,0.5,0.2\n", "Choose one with `drivers.nets.column`"),
    ],
)
def test_a_bad_table_is_refused(table, text, words):
    with pytest.raises(vs.InputError, match=words):
        vs.simulate("malaria_vivax", drivers={"nets": table(text)})


def test_a_scenario_has_a_driver_of_its_own(workflow, betas):
    study = "{model: sir, days: 200, scenarios: {plain: {}, own: {beta: driver.csv}}}"
    found = workflow.write(study).here().table("scenarios").set_index("scenario")["final_S"]
    assert found["own"] == approx(sir(lambda t, first: BETAS[DAYS.index(first)])[0], rel=1e-5)
    assert found["plain"] == approx(sir(lambda *_: 0.3)[0], rel=1e-5)


def test_days_of_the_run_may_lie_far_to_either_side(table):
    drivers = {"beta": table("day,beta\n-10,0.2\n20000,0.4\n")}
    driven = vs.simulate("sir", days=100, drivers=drivers)["S"]
    assert driven.to_numpy() == approx(vs.simulate("sir", {"beta": 0.2}, days=100)["S"], rel=1e-5)


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("beta", "year,beta\n1990,0.1\n1991,0.2\n", "ends on 1991-01-01"),
        ("beta", "day,beta\n" + "".join(f"{n},0.{n + 1}\n" for n in range(8)), "on 2004-01-08"),
        ("beta", "start,end,beta\n2004-01-01,2004-01-10,0.1\n", "no period that holds 2004-01-11"),
        ("beta", "year,gamma\n2004,0.3\n", "gives gamma, which is another parameter"),
        ("I0", "year,I0\n2004,1\n2005,5\n", "only sets the start of S"),
        ("N", "year,N\n2004,1000\n2005,5000\n", "need not add up to N"),
    ],
)
def test_values_that_go_further_or_less_far_than_meant_bring_a_warning(table, name, text, words):
    with pytest.warns(UserWarning, match=words):
        vs.simulate("sir", days=700, drivers={name: table(text)})


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text",
    [
        "day,beta\n0,0.3\n20,0.1\n",
        "year,beta\n2001,0.3\n",
        "start,end,beta\n2000-01-01,2000-01-31,1\n2003-01-01,2004-12-31,0.3\n2005-01-01,2009-12-31,0\n",
    ],
)
def test_a_plan_in_steps_brings_none(table, text):
    assert len(vs.simulate("sir", days=700, drivers={"beta": table(text)})) == 701


@pytest.mark.parametrize("name", ["wait", "loss"])
def test_a_delay_that_a_driver_changes_says_that_it_is_rough(table, name):
    model = vs.Model("waiting")
    model.parameter("k", 1)
    waiting, sick = (model.compartment(x, 0, "people", infected=True) for x in "EI")
    model.flow(None, waiting, 1, new=True)
    model.delay(waiting, sick, model.parameter("wait", 10), loss=model.parameter("loss", 0))
    with pytest.warns(UserWarning, match="The delay in E changes quickly"):
        vs.simulate(model, days=70, drivers={name: table("day,value\n0,1\n30,2\n")})


def followed(table, text, unit, valid=(0, np.inf), **keys):
    """The parameter's value, from a day's inflow at that rate."""
    model = vs.Model("tap")
    model.parameter("k", 1)
    rate = model.parameter("x", 0.5, unit, valid=valid)
    model.flow(None, model.compartment("Y", 0), rate)
    return vs.simulate(model, days=1, drivers={"x": {"path": table(text), **keys}})["Y"].iloc[-1]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("header", "unit", "expected"),
    [
        ("x (per week)", "per day", 2),
        ("x [1/week]", "1/day", 2),
        ("x (wk⁻¹)", "d^-1", 2),
        ("x_per_year", "per day", 14 / 365.25),
        ("taxa por semana", "per day", 2),
        ("x (per 1,000 a year)", "per day", 0.014 / 365.25),
        ("x (per 100k per day)", "per day", 14e-5),
        ("x (% per week)", "per day", 0.02),
        ("x (per 10 days)", "per day", 1.4),
        ("monthly x (per day)", "per day", 14),
        ("x (weeks)", "days", 98),
        ("x_hours", "days", 14 / 24),
        ("x (cm/day)", "mm per month", 140 * 365.25 / 12),
        ("x_ha", "km²", 0.14),
        ("x (thousands)", "mosquitoes", 14_000),
        ("x (%)", "%", 14),
        ("x (°C)", "°C", 14),
        ("x (°C)", "", 14),
        ("x (1/day)", "", 14),
        ("x (2010 survey)", "per day", 14),
        ("x_H", "per day", 14),
    ],
)
def test_a_stated_unit_is_converted(table, header, unit, expected):
    assert followed(table, f'year,"{header}"\n2004,14\n', unit) == approx(expected)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("year,x (%)\n2004,0.5\n2005,100\n", 0.005),
        ("year,x\n2004,0.5%\n", 0.005),
        ("ano;cobertura_pct\n2004;62,5\n", 0.625),
        ("year,x,unit\n2004,60,percent\n", 0.6),
        ("year,x\n,(%)\n2004,60\n", 0.6),
        ("Unit: %\nname,2004,2005\nx,60,70\n", 0.6),
        ("year,x (yearly)\n2004,0.6\n", 0.6),
    ],
)
def test_percentages_become_shares(table, text, expected):
    assert followed(table, text, "", (0, 1)) == approx(expected)


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("year,x (days)\n2004,0.5\n", "per day"),
        ("year,x (°F)\n2004,0.5\n", "°C"),
        ("year,x (0.1 mm)\n2004,0.5\n", "mm"),
        ("year,x (x1000)\n2004,0.5\n", "per day"),
        ("year,x (%)\n2004,0.5\n", ""),
    ],
)
def test_a_unit_that_conflicts_is_refused_until_a_factor_settles_it(table, text, unit):
    with pytest.raises(vs.InputError, match=r"seems to be in .*`drivers.x.factor`"):
        followed(table, text, unit, (0, 1))
    assert followed(table, text, unit, (0, 1), factor="1/5") == approx(0.1)


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("year,x (per week)\n2004,14\n", ""),
        ("year,x (%)\n2004,14\n", ""),
        ("year,x (days)\n2004,14\n", ""),
        ("year,weekly_x\n2004,14\n", "per day"),
        ("Deaths (per year) and other rates\nyear,x\n2004,14\n", "per day"),
    ],
)
def test_a_unit_in_doubt_is_left_with_a_warning(table, text, unit):
    with pytest.warns(UserWarning, match="used as it stands"):
        assert followed(table, text, unit) == approx(14)


@pytest.mark.parametrize(
    ("text", "keys", "words"),
    [
        ("year,x\n2004,60%\n2005,0.7\n", {}, "line 3.*Mark all alike"),
        ("year,x,unit\n2004,1,per day\n2005,1,per week\n", {}, "Put them in one unit"),
        ("year,x\n2004,1\n", {"units": {"rain": "cm"}}, "`units` does not apply"),
    ],
)
def test_mixed_or_misplaced_units_are_refused(table, text, keys, words):
    with pytest.raises(vs.InputError, match=words):
        followed(table, text, "", (0, 1), **keys)


@pytest.mark.parametrize(
    "text",
    [
        "year,parameter,value\n2003,x,2\n2004,y,5\n",
        "what,2003,2004\nX,5,5\nx,1,2\n",
        "year,x (per day),lower,upper\n2004,2,1,3\n",
    ],
)
def test_a_driver_takes_its_own_among_several_quantities(table, text):
    assert followed(table, text, "per day") == approx(2)


def test_the_dead_among_a_followed_population_bring_a_warning(table):
    model = vs.Model("fatal")
    k, people = model.parameter("k", 0.3), model.parameter("N", 1000)
    well, dead = model.compartment("S", people - 1, "people"), model.compartment("D", 0, "people")
    sick = model.compartment("I", 1, "people", infected=True)
    model.flow(well, sick, k * well * sick / people, new=True)
    model.flow(sick, dead, 0.1 * sick)
    counts = {"path": table("year,population\n2004,800\n2005,900\n"), "follow": True}
    with pytest.warns(UserWarning, match="D seems to hold the dead"):
        vs.simulate(model, days=100, population=counts)
