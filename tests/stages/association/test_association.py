"""The regression against published arithmetic, and the whole chain on a planted effect."""

import numpy as np
import pandas as pd
import pytest
from conftest import ROOT
from pytest import approx

import vectorsweep as vs
from vectorsweep._stages.association.jobs import yearly_means
from vectorsweep._stages.association.regression import EFFECTS, slope


def test_the_slope_is_that_of_least_squares_with_dummies_when_rows_are_missing():
    rng = np.random.default_rng(1)
    places, years = rng.integers(20, size=150), rng.integers(8, size=150)
    x, y = rng.normal(size=(2, 150)) + places / 9 + years / 3
    design = np.column_stack([x, np.eye(20)[places], np.eye(8)[years][:, 1:]])
    assert slope(x, y, places, years, EFFECTS[2]).estimate == approx(
        np.linalg.lstsq(design, y)[0][0]
    )


def test_intervals_hold_the_truth_though_errors_run_in_streaks():
    rng, (places, years) = np.random.default_rng(2), np.divmod(np.arange(600), 10)
    held = 0
    for _ in range(300):
        x, noise = rng.normal(size=(2, 60, 10)).cumsum(axis=2).reshape(2, -1)
        line = slope(x, 0.3 * x + noise, places, years, EFFECTS[2])
        held += line.lower < 0.3 < line.upper
    assert 275 <= held <= 295


@pytest.mark.parametrize(("count", "varying"), [(2, 2), (40, 1), (40, 2), (40, 3), (3, 3)])
def test_a_few_places_that_carry_all_the_variation_claim_no_false_slopes(count, varying):
    rng, (places, years) = np.random.default_rng(4), np.divmod(np.arange(8 * count), 8)
    claims = 0
    for _ in range(200):
        x, noise = rng.normal(size=(2, 8 * count))
        line = slope(x * (places < varying), noise, places, years, EFFECTS[2])
        claims += line.lower > 0 or line.upper < 0
    assert claims <= 20


def test_a_row_counts_towards_the_years_that_it_covers():
    dates = pd.to_datetime(["2008-08-01", "2009-08-01", "2010-08-01", "2009-01-01", "2012-01-01"])
    rows = pd.DataFrame({"place": list("aaabb"), "date": dates, "value": [1.0, 2, 4, 7, 9]})
    assert yearly_means(rows).dropna().to_dict() == approx(
        {
            ("a", 2009): (212 * 1 + 153 * 2) / 365,
            ("a", 2010): (212 * 2 + 153 * 4) / 365,
            ("b", 2009): 7,
            ("b", 2012): 9,
        }
    )


def test_incidence_in_the_shipped_towns_gives_the_known_slopes():
    def read(name):
        return pd.read_csv(ROOT / f"data/amazon_{name}.csv.gz")

    cases = read("cases").assign(year=lambda x: x["month"].str[:4].astype(int))
    busy = cases.query("2012 <= year <= 2014").groupby("place")["cases"].sum() / 36 >= 10
    towns = set(busy.index[busy]) & set(read("climate").dropna()["place"])
    rows = cases.groupby(["place", "year"], as_index=False)["cases"].sum()
    rows = rows.merge(read("population")).merge(read("clearing"))
    rows = rows[rows["place"].isin(towns) & (rows["year"] >= 2008)]
    x, y = np.log1p(rows["cleared_km2"]), np.log((rows["cases"] + 1) / rows["population"])
    columns = [column.to_numpy() for column in (x, y, rows["place"], rows["year"])]
    lines = np.array([slope(*columns, effects) for effects in EFFECTS])
    assert len(towns) == 125
    assert lines[:, 0] == approx([-0.08, 0.31, 0.16], abs=0.006)
    assert lines[:, 2] - lines[:, 0] == approx([0.17, 0.25, 0.22], abs=0.006)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_planted_effect_is_recovered_and_shuffled_clearing_has_none(workflow):
    rng, folder, years = np.random.default_rng(3), workflow.folder, range(2004, 2011)
    cleared = pd.DataFrame(
        [(100 + n, year, rng.lognormal(2, 1)) for n in range(16) for year in years],
        columns=["place", "year", "cleared"],
    )
    cleared.to_csv(folder / "cleared.csv", index=False)
    driver, cases = {"path": folder / "cleared.csv", "transform": "log1p", "scales": "k"}, []
    for place in range(100, 116):
        values = {"k": rng.uniform(0.3, 0.5), "cleared_effect": 0.1, "imports": 1e-4, "N": 50_000}
        run = vs.simulate(
            "malaria_vivax",
            values,
            days=2557,
            place={"geocode": place},
            drivers={"cleared": driver},
        )
        firsts = run[run["date"].dt.day == 1]
        means = np.diff(firsts["reported"])
        drawn = rng.negative_binomial(30, 30 / (30 + means))
        cases += zip([place] * 84, firsts["date"].dt.strftime("%Y-%m"), drawn, strict=False)
    pd.DataFrame(cases, columns=["place", "month", "cases"]).to_csv(
        folder / "cases.csv", index=False
    )
    workflow.write(f"""
        model: malaria_vivax
        days: 2557
        places: {list(range(100, 116))}
        parameters: {{imports: 1.0e-4, N: 50000}}
        drivers: {{cleared: {{path: cleared.csv, transform: log1p}}}}
        calibration: {{cases: cases.csv, fit: {{k: {{from: 0.1, to: 5, every: year}}}}}}
        association: {{of: k, with: cleared}}
        figures: {{dpi: 50}}
    """).here()
    found = workflow.table("association").set_index(["response", "effects"]).loc["k", EFFECTS[2]]
    assert 0.05 < found["lower"] < 0.1 < found["upper"] < 0.16
    rows, held = workflow.table("association_years"), 0
    for _ in range(100):
        columns = (
            rng.permutation(rows["driver"]),
            np.log(rows["fitted"]),
            rows["place"],
            rows["year"],
        )
        line = slope(*map(np.asarray, columns), EFFECTS[2])
        held += line.lower < 0 < line.upper
    assert held >= 88
