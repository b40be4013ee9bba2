"""Many places through the real workflow, and their map in a real browser."""

import json
from dataclasses import replace

import pandas as pd
import pytest
from conftest import ROOT
from workflow.browser import chromium

import vectorsweep as vs
from vectorsweep._cli import main
from vectorsweep._inputs.places.roster import read_sites
from vectorsweep._pipeline.plan import Plan
from vectorsweep._study.sources import Places

DATA, MANAUS, CRUZEIRO, ARIQUEMES, NOWHERE = ROOT / "data", 1302603, 1200203, 1100023, 9999999
HOSTILE = "</script><img src=x onerror=alert(1)> $\\frac"
STUDY = {
    "model": "malaria_vivax",
    "start": "2007-01-01",
    "days": 1461,
    "climate": {"path": str(DATA / "amazon_climate.csv.gz"), "dry": True},
    "population": {"path": str(DATA / "amazon_population.csv.gz"), "follow": True},
    "parameters": {"imports": 1e-4},
    "calibration": {
        "cases": str(DATA / "amazon_cases.csv.gz"),
        "fit": {"k": {"from": 0.1, "to": 5, "every": "year"}, "at_risk": [0.001, 1]},
        "holdout_after": "2009-12-31",
    },
    "sweep": {"k": [0.5, 1, 2]},
    "figures": {"dpi": 50},
}


def listing(workflow, *codes):
    names = {MANAUS: "Manaus", CRUZEIRO: HOSTILE, ARIQUEMES: "Ariquemes", NOWHERE: "Nowhere"}
    rows = pd.DataFrame({"place": codes, "name": [names[code] for code in codes]})
    rows.to_csv(workflow.folder / "places.csv", index=False)
    places = {"path": "places.csv", "outlines": str(DATA / "amazon_outlines.geojson.gz")}
    return workflow.write(json.dumps(STUDY | {"places": places}))


def test_places_are_as_alone_a_bad_one_is_passed_over_and_a_new_one_costs_only_itself(workflow):
    listing(workflow, MANAUS, NOWHERE, CRUZEIRO).run()
    atlas = workflow.table("atlas")
    assert atlas["status"].tolist() == ["ok", "no inputs", "ok"]
    assert "9999999" in atlas["reason"][1]
    assert workflow.counts() == (6, 0)
    drawn = {path.stem for path in workflow.results.glob("figures/*.png")}
    assert drawn >= {"map_threshold", "map_fitted", "map_distance", "map_warming", "map_season"}

    with chromium(width=400) as send:

        def ask(expression):
            return send("execute/sync", script=f"return {expression}", args=[])

        send("url", url=(workflow.results / "report.html").as_uri())
        for row, name in ((2, HOSTILE), (0, "Manaus")):
            ask(f"document.querySelectorAll('.town')[{row}].dispatchEvent(new Event('click'))")
            shown = ask("document.getElementById('map-chosen').innerText")
            assert name in shown
            assert f"threshold of k\t{atlas['k_seasonal'][row]:.3g}" in shown
            assert ask("document.querySelectorAll('#map-chosen polyline').length") == 4
        assert ask("document.documentElement.scrollWidth") <= 400
        assert ask("performance.getEntriesByType('resource').length") == 0
        assert send("se/log", type="browser") == []

    listing(workflow, ARIQUEMES, MANAUS, NOWHERE, CRUZEIRO).here()
    assert workflow.counts() == (3, 6)
    assert len(list(workflow.results.glob(".cache/places-calibration/*"))) == 3

    alone = replace(workflow, name="alone").write(
        json.dumps(STUDY | {"place": {"geocode": MANAUS}})
    )
    alone.run("sweep.parquet", "thresholds.parquet")
    for name in ("sweep", "thresholds", "calibration/estimates", "inputs/climate"):
        own = workflow.table(name).query(f"place == '{MANAUS}'").drop(columns="place")
        pd.testing.assert_frame_equal(
            own.reset_index(drop=True), alone.table(name), check_exact=True
        )


def test_the_amazon_example_is_whole_and_offline(tmp_path):
    assert main(["init", str(tmp_path / "amazon"), "--example", "amazon"]) == 0
    plan = Plan.of(tmp_path / "amazon/study.yaml")
    assert len(plan.planning.sites) == 450
    assert {"calibration", "atlas", "association"} <= set(plan.tickets)
    assert all(path.is_relative_to(tmp_path) for path in plan.planning.checksums)


@pytest.mark.thorough
def test_the_amazon_example_predicts_seasons_and_keeps_its_report_small(workflow):
    study = (ROOT / "config/studies/amazon.yaml").read_text("utf-8")
    workflow.write(study.replace("../../data", str(DATA))).run()
    assert workflow.table("atlas")["season_score"].median() > 0.33
    assert (workflow.results / "report.html").stat().st_size < 5e6


def test_codes_written_in_thousands_and_names_with_control_characters(tmp_path):
    path = tmp_path / "places.csv"
    path.write_text(
        "geocode;name\n1.302.603;\x1b[32mManaus\x1b[0m\n1\xa0200\xa0203;Cruzeiro\n", "utf-8"
    )
    found = read_sites(Places(path=path))
    assert [(x.code, x.name) for x in found] == [("1302603", "Manaus"), ("1200203", "Cruzeiro")]


@pytest.mark.parametrize(
    ("longitudes", "width", "dots"),
    [((179.0, -179.5, 178.0), 3.2, 0), ((-0.9, 0.5, 1.6), 3.2, 0), ((-70, 30, 100), 181, 3)],
)
def test_a_map_shows_every_place_wherever_it_lies(tmp_path, monkeypatch, longitudes, width, dots):
    monkeypatch.chdir(tmp_path)
    side = 0.01 if dots else 0.5
    rings = [[[x, 0], [x + side, 0], [x, side], [x, 0]] for x in longitudes]
    features = [
        {"properties": {"place": name}, "geometry": {"type": "Polygon", "coordinates": [ring]}}
        for name, ring in zip("ABC", rings, strict=True)
    ]
    outlines = {"type": "FeatureCollection", "features": features}
    (tmp_path / "outlines.json").write_text(json.dumps(outlines))
    (tmp_path / "places.csv").write_text("place\nA\nB\nC\n")
    results = vs.run("sir", days=30, places={"path": "places.csv", "outlines": "outlines.json"})
    (axes,) = results.figures["map_threshold"].axes
    assert axes.viewLim.width == pytest.approx(width, rel=0.02)
    assert len(axes.collections[0].get_paths()) == 3 - dots
    assert sum(len(x.get_offsets()) for x in axes.collections[1:]) == dots
