"""What is run again after each kind of change, through the real workflow."""

import re
import shutil
from dataclasses import replace

import pandas as pd
import pytest
from conftest import ROOT
from inputs.samples import NORMALS

import vectorsweep

GRID = """
    model: sir
    days: 200
    sweep:
      beta: {from: 0, to: 0.5, count: 6}
      gamma: [0.1, 0.2]
"""
OWN = """
    model: ./my_model.py
    days: 400
    climate: normals.csv
    points: points.csv
"""


def rules_run(said):
    return set(re.findall(r"Finished jobid: \d+ \(Rule: (\w+)\)", said)) - {"all"}


def edit(path, old, new):
    text = path.read_text("utf-8")
    assert old in text
    path.write_text(text.replace(old, new), "utf-8")


@pytest.mark.thorough
def test_comments_and_key_order_rerun_nothing_and_a_figure_setting_only_redraws(workflow):
    workflow.write(GRID).run()
    assert workflow.counts() == (12, 0)
    workflow.write("""
        # The same study.
        sweep: {gamma: [1/10, 0.2], beta: {count: 6, to: 0.5, from: 0}}
        days: 200
        model: sir
    """)
    assert "Nothing to be done" in workflow.run()

    before = (workflow.results / "figures/bifurcation.png").read_bytes()
    said = workflow.write(GRID + "    figures: {dpi: 60}").run(flags=["-p"])
    assert rules_run(said) == {"figures", "gallery", "manifest", "report"}
    assert (workflow.results / "figures/bifurcation.png").read_bytes() != before
    assert workflow.counts() == (0, 12)


def test_only_new_points_and_new_samples_are_simulated(workflow):
    workflow.write(GRID + "    sensitivity: {samples: 64, bounds: {I0: [1, 9], N: [50, 90]}}")
    workflow.run("run.json")
    edit(workflow.study, "count: 6", "count: 11")
    edit(workflow.study, "[0.1, 0.2]", "[0.05, 0.1, 0.2]\n  N: [7717, 9000]")
    edit(workflow.study, "samples: 64", "samples: 128")
    workflow.run("run.json")
    assert workflow.manifest()["counts"] == {
        "sweep": {"simulated": 66 - 12, "reused": 12},
        "sobol": {"simulated": 64 * 6, "reused": 64 * 6},
    }
    table = workflow.table("sweep")
    fresh = vectorsweep.sweep("sir", table[["beta", "gamma", "N"]], days=200)
    pd.testing.assert_frame_equal(table, fresh, check_exact=True, check_dtype=False)


@pytest.mark.thorough
def test_a_stale_number_is_never_served(workflow, tmp_path):
    model = shutil.copy(ROOT / "config/studies/my_model.py", tmp_path / "my_model.py")
    weather = shutil.copy(NORMALS, tmp_path / "normals.csv")
    (points := tmp_path / "points.csv").write_text("k,m\n1,10\n2,10\n")
    code = tmp_path / "copy/src"
    shutil.copytree(ROOT / "src", code)
    shutil.copytree(ROOT / "data", code.parent / "data")

    def rerun(target):
        workflow.run(target, env={"PYTHONPATH": str(code)})
        return workflow.table("sweep")["cases"]

    workflow.write(OWN)
    before = rerun("sweep.parquet")
    points.write_text("k,m\n1,10\n2,10\n3,5\n")
    cases = rerun("run.json")
    assert (workflow.counts(), cases[:2].tolist()) == ((1, 2), before.tolist())
    edit(code / "vectorsweep/_engine/solve.py", "import numpy", "# a comment\nimport numpy")
    edit(code / "vectorsweep/_figures/style.py", "#dbe7f0", "#dbe7f1")
    for spare in (".solve.py.swp", "solve.py~", "#solve.py#", "solve copy.py"):
        (code / "vectorsweep/_engine" / spare).write_text("an editor's")
    edit(model, "p = model", "# a comment\np = model")
    said = workflow.run("run.json", flags=["-p"], env={"PYTHONPATH": str(code)})
    assert rules_run(said) == {"manifest"}
    for path, old, new in [
        (weather, "26.3", "25.3"),
        (model, "36.5", "30"),
        (workflow.study, "days: 400", "days: 400\nparameters: {gamma: 1/50}"),
        (workflow.study, "days: 400", "days: 400\ntolerance: 1e-9"),
        (code / "vectorsweep/_engine/solve.py", "change / 15", "change / 14"),
    ]:
        edit(path, old, new)
        before, cases = cases, rerun("sweep.parquet")
        assert (cases != before).all(), path
    dry = workflow.run("run.json", env={"PYTHONPATH": str(code)}, flags=["--dry-run"])
    assert {"equilibria", "thresholds", "curves"} <= set(re.findall(r"rule (\w+):", dry))


def test_shards_and_cores_change_no_bit_and_an_odd_name_stays_text(workflow):
    study = (
        "{model: malaria_sir_sei, sweep: {k: {from: 0, to: 9, count: 30}, A: [-217.925, 9, 12]}}"
    )
    workflow.write(study).run("sweep.parquet", cores=1, config=["shard_seconds=99"])
    other = replace(workflow, name="a b; $(touch x) 'é' &").write(study)
    other.run("sweep.parquet", config=["shard_seconds=0.0005"])
    assert list(other.results.glob("logs/sweep-5-of-*"))
    assert list(workflow.results.glob("logs/sweep-1-of-1.log"))
    assert workflow.table("sweep").equals(other.table("sweep"))
    assert workflow.table("sweep")["status"].value_counts()["ok"] == 60
    assert not list(workflow.folder.rglob("x"))
