"""The `stochastic` section, in a study."""

import pytest

import vectorsweep as vs

STUDY = """
model: sir
days: 200
stochastic: {runs: %d, seed: 5}
sweep: {beta: [0.05, 0.2, 0.4]}
scenarios: {one: {}, three: {I0: 3}}
"""


def test_shards_change_nothing_and_doubling_computes_the_new_half(workflow):
    workflow.write(STUDY % 100).run("run.json", config=["shard_seconds=0.005"])
    assert len(list(workflow.results.glob("logs/stochastic-*-of-*.log"))) > 1
    workflow.write(STUDY % 200).run("run.json", cores=1)
    assert workflow.manifest()["counts"]["stochastic"] == {"simulated": 500, "reused": 500}
    table = workflow.table("stochastic")
    assert table["extinct_branching"].tolist() == pytest.approx([1 / 3, 1 / 27, 1, 0.5, 0.25])
    assert (table["extinct_lower"] <= table["extinct"]).all()
    for row, values in ((1, {"I0": 3}), (4, {"beta": 0.4})):
        last = vs.simulate("sir", values, days=200, runs=200, seed=5).query("day == 200")
        assert table["extinct"][row] == (last["I"] == 0).mean()
        assert table["cases_q95"][row] == pytest.approx(last["cases"].quantile(0.95))
    assert any("starts an outbreak 67% of the time" in x for x in workflow.manifest()["findings"])


def test_the_branching_chance_is_an_outcome_for_sensitivity():
    found = vs.sensitivity(
        "sir",
        {"beta": [0.2, 0.5], "gamma": [0.05, 0.15]},
        methods="prcc",
        samples=32,
        outcomes=["extinct_branching"],
        days=50,
    ).prcc_samples
    assert found["extinct_branching"].tolist() == pytest.approx(found["gamma"] / found["beta"])


def test_a_scenarios_own_driver_and_each_place_get_their_own_runs(workflow):
    (workflow.folder / "beta.csv").write_text("day,beta\n0,0\n")
    (workflow.folder / "people.csv").write_text(
        "geocode,year,population\n1302603,2004,50\n1200203,2004,900\n"
    )
    workflow.write("""
        model: sir
        days: 300
        places: [1302603, 1200203]
        population: {path: people.csv, extrapolate: constant}
        stochastic: {runs: 64}
        scenarios: {open: {}, shut: {beta: beta.csv}}
    """).here()
    table = workflow.table("stochastic").set_index(["scenario", "place"])
    assert (table.loc["shut", "cases_q95"] == 0).all()
    assert (
        table.loc["open", "cases_q95"]["1302603"] < 50 < table.loc["open", "cases_q95"]["1200203"]
    )
