"""Stochastic runs and the branching process, against closed forms and SciPy."""

import numpy as np
import pytest
from scipy import integrate, stats

import vectorsweep as vs
from vectorsweep._analysis.chance import branching, crowding, runs
from vectorsweep._analysis.experiment import Experiment
from vectorsweep._models.loading import view
from vectorsweep._stages.stochastic.summary import Tally, wilson


def experiment(model, days, **values):
    return Experiment.of(view(model), values, days=days)


def ends(trial, count, leap=runs.LEAP, seed=1):
    found = runs.outcomes(trial, {runs.RUN: np.arange(count, dtype=float)}, seed, leap, [])
    assert not found["status"].any()
    return found


def agrees(events, chance):
    return stats.binomtest(int(events.sum()), len(events), chance).pvalue > 1e-3


@pytest.mark.parametrize("first", [1, 3])
def test_sir_dies_out_as_the_closed_form_says(first):
    trial, chance = experiment("sir", 200, I0=first), (1 / 3) ** first
    assert branching.extinction(trial, {})[branching.EVER] == pytest.approx(chance, rel=1e-6)
    assert agrees(ends(trial, 4000)["cases"] < 100, chance)


@pytest.mark.parametrize("seed", range(3))
def test_ross_dies_out_as_the_two_type_formula_says(seed):
    rng = np.random.default_rng(seed)
    n, a, m = rng.uniform(1e4, 4e4), rng.uniform(0.01, 0.03), rng.uniform(0.08, 0.15)
    up, down = 0.25 * 0.2 * n / 7717, 0.25 * 0.1
    person = min(1, a * (down + m) / (down * (up + a)))
    mosquito = min(1, m * (up + a) / (up * (down + m)))
    trial = experiment("ross", 1500, n=n, a=a, m=m, I0=1, i0=2)
    chance = person * mosquito**2
    assert branching.extinction(trial, {})[branching.EVER] == pytest.approx(chance, rel=1e-5)
    assert agrees(ends(trial, 1000)[runs.LAST_DAY] < 1500, chance)


def test_a_small_sir_has_the_exact_final_sizes():
    size, reach = 20, np.zeros((20, 22))
    reach[19, 1] = 1
    for s in range(19, -1, -1):
        for i in range(size - s, 0, -1):
            infects = 0.3 * s / size / (0.3 * s / size + 0.1)
            reach[s, i - 1] += reach[s, i] * (1 - infects)
            reach[s - 1, i + 1] += reach[s, i] * infects
    seen = np.bincount(ends(experiment("sir", 500, N=size), 20000)["final_S"].astype(int))
    assert stats.chisquare(seen, 20000 * reach[:, 0]).pvalue > 1e-3


@pytest.mark.parametrize(
    ("model", "values"),
    [
        ("sir", {"N": 1e9, "I0": 1e6}),
        ("malaria_vivax", {"N": 1e8, "nets": 0.4, "nets_start": 50.5}),
    ],
)
def test_a_large_population_follows_the_equations(model, values):
    smooth = vs.simulate(model, values, days=150).set_index("day").drop(columns="date")
    mean = vs.simulate(model, values, days=150, runs=8).groupby("day")[list(smooth)].mean()
    assert ((mean - smooth).abs().max() <= 0.003 * smooth.abs().max()).all()


def test_leaps_and_exact_runs_have_one_distribution():
    trial = experiment("ross", 150, n=30000, I0=30, b=0.5)
    leapt, exact = ends(trial, 1500), ends(trial, 1500, leap=0, seed=2)
    for name in ("final_I", "final_i", "cases"):
        assert stats.ks_2samp(leapt[name], exact[name]).pvalue > 1e-3


def line(birth, pulse=None):
    model = vs.Model("line")
    k = model.parameter("k", 1)
    S = model.compartment("S", 1e9, "people")
    I = model.compartment("I", 1, "people", infected=True)
    model.flow(S, I, k * birth(model) * I * S / 1e9, new=True)
    model.flow(I, None, 0.1 * I)
    if pulse:
        model.pulse(None, 0.6 * I, source=I, first=pulse)
    return model


def test_the_risk_by_date_is_kendalls_integral():
    w = 2 * np.pi / 365

    def seasons(model):
        model.repeats(365)
        return 0.12 * (1 + 0.5 * vs.cos(w * model.t))

    def lasting(day):
        def lost(t):
            grown = 0.02 * (t - day) + 0.06 * (np.sin(w * t) - np.sin(w * day)) / w
            return 0.1 * np.exp(-grown)

        return 1 / (1 + integrate.quad(lost, day, day + 3000, limit=500)[0])

    days = np.array([0, 100, 200, 300])
    found = branching.chances(experiment(line(seasons), 365), {}, days).lasting[0]
    assert found == pytest.approx([lasting(day) for day in days], rel=2e-3)


def test_a_brief_window_and_a_pulse_are_felt_by_both_methods():
    def window(model):
        return vs.where(model.t > 2.31, vs.where(model.t < 2.32, 100, 0), 0)

    trial = experiment(line(window, pulse=5.5), 10)
    kept = 0.4 * np.exp(
        -0.1 * 7.685
    )  # of each one alive after the window; their number is geometric
    chance = 1 - np.exp(-0.2315) * kept / (1 - (1 - np.exp(-1)) * (1 - kept))
    assert branching.extinction(trial, {})[branching.BY_END] == pytest.approx(chance, abs=2e-3)
    assert agrees(ends(trial, 20000)["final_I"] == 0, chance)


def test_counts_are_whole_never_negative_and_add_up():
    frame = vs.simulate("malaria_vivax", {"N": 300, "k": 3}, days=400, runs=16)
    counts = frame.filter(regex="_[HM]$")
    assert (counts >= 0).all(axis=None) and (counts % 1 == 0).all(axis=None)
    assert (frame["W"] % 1 != 0).any()
    closed = vs.simulate("sir", {"beta": 50, "gamma": 20, "I0": 50}, days=5, runs=16)
    assert (closed[["S", "I", "R"]].sum(axis=1) == 7717).all()


def test_a_run_depends_only_on_the_seed_the_point_and_its_number():
    few, many = (vs.simulate("sir", days=80, runs=n, seed=3) for n in (5, 30))
    assert few.equals(many[many["run"] < 5])
    assert not few.equals(vs.simulate("sir", days=80, runs=5, seed=4))


@pytest.mark.parametrize(
    ("model", "options", "said"),
    [
        ("parham_michael", {"runs": 2}, "delay"),
        ("sir", {"seed": 2}, "Give `runs` too"),
        ("sir", {"runs": -1}, "runs"),
        ("sir", {"runs": 10**9}, "use a study"),
        ("sir", {"runs": 2, "parameters": {"N": 1, "I0": 0.01}}, "half an individual"),
    ],
)
def test_what_cannot_be_run_is_refused_with_the_reason(model, options, said):
    with pytest.raises(vs.InputError, match=said):
        vs.simulate(model, **options)


def test_summaries_agree_with_numpy_and_scipy():
    values, tally = np.random.default_rng(1).poisson(30, 999).astype(float), Tally(False)
    for part in np.array_split(values, 7):
        tally.add(part)
    assert tally.quantiles([0.05, 0.5, 0.95]) == pytest.approx(
        np.quantile(values, [0.05, 0.5, 0.95])
    )
    exact = stats.binomtest(3, 50).proportion_ci(method="wilson")
    assert np.ravel(wilson(np.array([0.06]), np.array([50]))) == pytest.approx(exact, rel=1e-6)


def birth_and_death(birth, death, start=1):
    model = vs.Model("line")
    model.parameter("k", 1)
    sick = model.compartment("I", start, "people", infected=True)
    gone = model.compartment("R", 0, "people")
    model.flow(None, sick, birth(model.t, sick), new=True)
    model.flow(sick, gone, death(model.t, sick))
    return model


@pytest.mark.parametrize("hours", [24, 12, 8, 6])
def test_a_wave_that_fits_a_day_exactly_is_not_averaged_away(hours):
    speed, t = 48 * np.pi / hours, np.linspace(0, 3, 30001)
    model = birth_and_death(lambda t, n: 3 * (1 + vs.sin(speed * t)) * n, lambda t, n: 2.5 * n)
    area = np.trapezoid(2.5 * np.exp(2.5 * t - 3 * (t + (1 - np.cos(speed * t)) / speed)), t)
    trial, chance = experiment(model, 3), area / (1 + area)
    assert branching.extinction(trial, {})[branching.BY_END] == pytest.approx(chance, abs=1e-3)
    assert agrees(ends(trial, 20000)["final_I"] == 0, chance)


def test_a_flow_into_an_empty_compartment_leaps_once_that_has_filled(monkeypatch):
    monkeypatch.setattr(runs, "_BUDGET", 1e4)
    model = birth_and_death(lambda t, n: 0 * n, lambda t, n: 0.5 * n, start=1e6)
    left = ends(experiment(model, 28), 4000)["final_I"]
    assert agrees(left == 0, np.exp(-1e6 * np.exp(-14)))


@pytest.mark.parametrize(
    ("birth", "death"),
    [
        (lambda t, n: 0.6 * n / (1 + n), lambda t, n: 0.1 * n),
        (lambda t, n: 0.1 * n**2, lambda t, n: 0.1 * n),
        (lambda t, n: 0.2 * n, lambda t, n: 0.3 * vs.minimum(n, 2)),
        (lambda t, n: vs.where((n > 2) * (t > 50) > 0, 0.05, 0.3) * n, lambda t, n: 0.1 * n),
    ],
)
def test_individuals_that_do_not_act_alone_bring_a_warning(birth, death):
    with pytest.warns(UserWarning, match="not in proportion to the number in I"):
        vs.run(birth_and_death(birth, death), days=100, stochastic={"runs": 0})


@pytest.mark.parametrize("name", ["sir", "ross", "malaria_vivax", "malaria_sir_sei"])
def test_built_in_models_bring_no_such_warning(name):
    assert not crowding.doubts(experiment(name, 365), {})


@pytest.mark.parametrize(("people", "days"), [(15, 300), (7717, 5)])
def test_runs_that_cannot_reach_an_outbreak_say_so(people, days):
    with pytest.warns(UserWarning, match="too small, or the run too short"):
        vs.run("sir", parameters={"N": people}, days=days, stochastic={"runs": 200})
