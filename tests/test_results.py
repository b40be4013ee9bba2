"""Studies in a notebook, and figures' data."""

import csv
import io

import matplotlib
import numpy as np
import pandas as pd
import pytest
from PIL import Image

import vectorsweep as vs
from vectorsweep._figures import shortcuts
from vectorsweep._figures.sheets import as_csv


def test_any_stage_runs_from_keywords_and_its_figures_can_be_restyled():
    before = dict(matplotlib.rcParams)
    results = vs.run(
        vs.load_model("sir"),
        days=60,
        control={"controls": {"beta": {"to": 0}, "gamma": {"to": 1}}},
        scenarios={"a": {"I0": np.int64(5)}},
    )
    assert results.tables["control"]["value"].tolist() == pytest.approx([0.1, 0.3])
    assert any("beta = 0.1 per day" in text for text in results.findings)
    axes = results.figures["time_series_people"].axes[1]
    assert axes.lines[0].get_ydata().tolist() == results.tables["trajectories"]["I"].tolist()
    axes.set_title("Mine")
    assert results.figures["time_series_people"].axes[1].get_title() == "Mine"
    assert results.figures["time_series_people"]._repr_png_().startswith(b"\x89PNG")
    assert dict(matplotlib.rcParams) == before
    with pytest.raises(KeyError, match="control"):
        results.tables["contrl"]


def test_a_folder_is_kept_reused_and_opened(tmp_path):
    folder = tmp_path / "results/mine"
    for values in ([0.2], [0.2, 0.4]):
        vs.run("ross", folder=folder, days=30, sweep={"b": values}, figures={"dpi": 50})
    opened = vs.open_results(folder)
    assert opened._run["counts"]["sweep"] == {"simulated": 1, "reused": 1}
    assert set(opened.figures) == {path.stem for path in folder.glob("figures/*.png")}
    assert set(opened.figures) == {path.stem for path in folder.glob("figure_data/*.csv")}
    with pytest.raises(vs.InputError, match=r"Open one of: .*mine"):
        vs.open_results(folder.parent)
    with pytest.raises(vs.InputError, match="sweep"):
        vs.run("sir", swep={})


def test_the_shortcuts_change_no_pixel(tmp_path, monkeypatch):
    pictures = []
    for known in (shortcuts._KNOWN, None):
        monkeypatch.setattr(shortcuts, "_KNOWN", known)
        vs.run("sir", folder=(folder := tmp_path / str(known)), days=30, scenarios={"γ $": {}})
        pictures.append(np.asarray(Image.open(folder / "figures/time_series_people.png")))
    assert np.array_equal(*pictures)


@pytest.mark.parametrize("separator", ",;")
def test_no_cell_of_a_figures_data_is_a_formula(separator):
    hostile = ["=1+1", "+A1", "-2+3", "@SUM(1)", "\t=1", " =1", "a;=1", "a\n=1", '"=1', "＝1"]
    table = pd.DataFrame({"=name": hostile, "x": -1.5, "when": pd.Timestamp("2004-01-02")})
    text = as_csv(table).decode("utf-8-sig")
    cells = [x for row in csv.reader(io.StringIO(text), delimiter=separator) for x in row]
    assert {x for x in cells if x.lstrip().startswith(tuple("=+-@＝"))} <= {"-1.5"}
    assert pd.read_csv(io.StringIO(text)).iloc[0].tolist() == ["'=1+1", -1.5, "2004-01-02"]
