"""What worked in the release goes on working, with its numbers, through the public interface."""

import tarfile
from pathlib import Path

import pandas as pd
import pytest
import yaml
from release import calls, held

import vectorsweep as vs
from vectorsweep._cli import main

RELEASED = held.released()
KEYWORDS = ("parameters", "start", "days", "freeze_day", "tolerance", "climate", "population")


def test_a_released_results_folder_opens_and_runs_again_elsewhere(workflow):
    with tarfile.open(held.FOLDER) as archive:
        archive.extractall(workflow.folder, filter="data")
    before = {name: workflow.table(name) for name in held.documented_tables(workflow.results)}
    assert {"sweep", "thresholds", "sobol", "trajectories", "inputs/population"} <= set(before)
    findings = workflow.manifest()["findings"]
    opened = vs.open_results(workflow.results)
    assert opened.findings == findings
    assert all(opened.tables[name].equals(table) for name, table in before.items())
    with pytest.warns(match="only the saved pictures"):
        assert set(opened.figures) == {path.stem for path in workflow.results.glob("figures/*.png")}
    workflow.run()
    for name, table in before.items():
        held.assert_same(workflow.table(name), held.sample(table), name)
        assert workflow.table(name).dtypes[table.columns].equals(table.dtypes), name
    assert sum(workflow.counts()) == 6 + 32 * 6
    assert workflow.manifest()["findings"][0].startswith(findings[0].partition(" (")[0])
    assert (workflow.results / "report.html").exists()


@pytest.mark.parametrize("path", sorted(held.STUDIES.glob("*.yaml")), ids=lambda path: path.stem)
def test_a_released_study_is_valid(path, capsys):
    assert not main(["check", str(path)])
    assert "is valid" in capsys.readouterr().out


@pytest.mark.parametrize(
    "name",
    [n for n, has in RELEASED["examples"].items() if "sweep" in has and "uncertainty" not in has],
)
def test_a_released_study_sweeps_to_the_same_numbers(name, monkeypatch):
    monkeypatch.chdir(held.STUDIES)
    study = yaml.safe_load(Path(f"{name}.yaml").read_bytes())
    old = RELEASED["examples"][name]["sweep"]
    points = pd.DataFrame({key: old["values"][key] for key in study["sweep"]})
    new = vs.sweep(study["model"], points, **{key: study[key] for key in KEYWORDS if key in study})
    columns = [key for key in old["values"] if key != "status"]
    assert new["status"].tolist() == old["values"]["status"]
    held.assert_same(new[columns], held.sample(pd.DataFrame(old["values"])[columns]), name)


@pytest.mark.parametrize("name", RELEASED["calls"])
def test_a_documented_call_gives_the_same_table(name):
    held.assert_same(calls.CALLS[name](), RELEASED["calls"][name], name)


@pytest.mark.parametrize("model", RELEASED["parameters"])
def test_a_built_in_model_keeps_its_parameters(model):
    now = calls.parameters(model).to_numpy().tolist()
    old = RELEASED["parameters"][model]
    assert [row for row in now if row in old] == old


def test_names_and_arguments_are_only_added_to():
    now = calls.signatures()
    for name, old in RELEASED["signatures"].items():
        required = [argument[0] for argument in old if "_empty" in argument[2]]
        # An argument that was required may gain a default.
        now[name] = [
            next((o for o in old if o[:2] == a[:2] and a[0] in required), a) for a in now[name]
        ]
        assert [argument for argument in now[name] if argument in old] == old, name
        positional = [argument for argument in old if argument[1] == "POSITIONAL_OR_KEYWORD"]
        assert now[name][: len(positional)] == positional, name
        for added, kind, default in (argument for argument in now[name] if argument not in old):
            assert kind.startswith("VAR_") or "_empty" not in default, (name, added)
    assert issubclass(vs.InputError, ValueError)
    assert Path(vs.WORKFLOW).is_file()
