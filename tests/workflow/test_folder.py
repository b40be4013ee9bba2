"""A results folder never loses or misstates anything, through the real workflow."""

import errno
import fcntl
import shutil
import subprocess
import sys
import time
from dataclasses import replace

import pandas as pd
import pyarrow.parquet as pq
import pytest
from conftest import ROOT

import vectorsweep
from vectorsweep._pipeline import lock
from vectorsweep._pipeline.layout import Layout

SMALL = "model: sir\ndays: 50\nfigures: {dpi: 50}\n"
SCENARIOS = SMALL + "scenarios: {fast: {beta: 1}}\n"


def contents(folder):
    return {p: (p.read_bytes(), p.stat().st_mtime_ns) for p in folder.rglob("*") if p.is_file()}


def put(folder, *names):
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text("mine")
    return [folder / name for name in names]


def test_only_our_own_files_are_deleted_or_replaced(workflow):
    names = ["figures/mine.png", "figures/old/a.pdf", "curves/year.parquet", "control.parquet"]
    mine = put(workflow.results, *names, "draft.partial", "inputs/observed.parquet", "logs/a.log")
    (blocking,) = put(workflow.results, "scenarios.parquet")
    assert "scenarios.parquet is not a file that" in workflow.write(SCENARIOS).run(ok=False)
    assert blocking.read_text() == "mine"
    blocking.unlink()
    workflow.run("figures", "report.html")
    (workflow.results / "figures/time_series_people.pdf").write_text("retouched")

    workflow.write(SMALL).run("figures", "curves", "report.html")
    assert [path.read_text() for path in mine] == ["mine"] * len(mine)
    assert (workflow.results / "figures/time_series_people.pdf").read_text() == "retouched"
    assert not (workflow.results / "figures/time_series_people.png").exists()
    assert not (workflow.results / "scenarios.parquet").exists()


def test_damaged_and_missing_files_are_made_again(workflow):
    workflow.write(SCENARIOS + "sweep: {beta: [0.2, 0.3]}").run()
    names = (
        "sweep.parquet",
        "trajectories.parquet",
        "curves/explorer.parquet",
        ".work/forcing.npz",
    )
    whole = {
        name: (workflow.results / name).read_bytes() for name in (*names, "thresholds.parquet")
    }
    for name in names:
        (workflow.results / name).write_bytes(whole[name][:10])
    (workflow.results / "thresholds.parquet").unlink()
    assert "sweep.parquet was damaged or edited" in workflow.run()
    assert {name: (workflow.results / name).read_bytes() for name in whole} == whole
    assert (workflow.results / "set-aside/1/sweep.parquet").read_bytes() == whole[names[0]][:10]
    assert workflow.counts() == (0, 2)


@pytest.mark.thorough
def test_another_study_of_the_same_name_is_refused_but_a_copied_project_is_known(
    workflow, tmp_path
):
    (first := replace(workflow, folder=tmp_path / "project")).folder.mkdir()
    first.write(SMALL + "sweep: {beta: [0.2, 0.3]}").run("sweep.parquet")
    (other := tmp_path / "study.yaml").write_text(SMALL + "sweep: {beta: [0.9]}")
    said = first.run("sweep.parquet", config=[f"studies={other}"], ok=False)
    assert all(words in said for words in (str(first.study), str(other), "replace=true"))

    copy = replace(workflow, folder=shutil.copytree(first.folder, tmp_path / "copy"))
    copy.write(SMALL + "sweep: {beta: [0.2, 0.3, 0.4]}").run("run.json")
    assert copy.counts() == (1, 2)
    first.run("sweep.parquet", config=[f"studies={other}", "replace=true"])
    assert first.table("sweep")["beta"].tolist() == [0.9]


def test_jobs_use_the_model_and_the_files_that_were_planned(workflow, tmp_path):
    model = shutil.copy(ROOT / "config/studies/my_model.py", tmp_path / "my_model.py")
    (points := tmp_path / "points.csv").write_text("k\n2\n")
    expected = vectorsweep.sweep(model, {"k": [2]}, days=50)["cases"]
    workflow.write("{model: ./my_model.py, days: 50, points: points.csv}")
    with subprocess.Popen(
        workflow.command("sweep.parquet", cores=1), stderr=subprocess.DEVNULL
    ) as run:
        while not (workflow.results / ".work/settings/plan.json").exists():
            assert run.poll() is None
            time.sleep(0.01)
        model.write_text(model.read_text("utf-8").replace("36.5", "20"), "utf-8")
        points.write_text("k\n3\n")
        assert not (workflow.results / "sweep.parquet").exists()
    assert run.returncode == 0
    assert workflow.table("sweep")["cases"].equals(expected)


@pytest.mark.thorough
def test_looking_writes_nothing_and_an_outdated_report_cannot_pass_for_current(workflow):
    workflow.write(SCENARIOS).run()
    before = contents(workflow.results)
    workflow.write(SCENARIOS.replace("days: 50", "days: 60"))
    with (workflow.results / ".work/lock").open() as held:
        fcntl.lockf(held, fcntl.LOCK_SH)
        assert "rule scenarios" in workflow.run(flags=["--dry-run"])
        assert "update pending" in workflow.run(flags=["--summary"])
    assert contents(workflow.results) == before

    assert "from an earlier form of the study" in workflow.run(flags=["--touch"])
    assert workflow.manifest()["study"]["days"] == 50
    (blocking,) = put(workflow.results, "figures/phase_portrait.png")
    workflow.write(workflow.study.read_text() + "phase_portrait: {axes: [S, I], starts: [{}]}")
    last = workflow.run(ok=False).splitlines()[-1]
    assert "phase_portrait.png is not a file that vectorsweep wrote" in last and "Move it" in last
    assert not (workflow.results / "report.html").exists()
    assert "<b>Outdated." in (workflow.results / "report.outdated.html").read_text("utf-8")
    blocking.unlink()
    workflow.run()
    assert workflow.table("trajectories")["day"].max() == workflow.manifest()["study"]["days"] == 60
    assert not list(workflow.results.glob("*outdated*"))


def test_without_locks_a_file_stands_in_and_the_run_says_so(tmp_path, monkeypatch):
    def unsupported(*_):
        raise OSError(errno.ENOLCK, "no locks")

    monkeypatch.setattr(fcntl, "lockf", unsupported)
    layout = Layout(tmp_path)
    assert "has no locks" in lock.hold(layout)[0]
    with pytest.raises(vectorsweep.InputError, match="Another snakemake is at work"):
        lock.hold(layout)
    with subprocess.Popen([sys.executable, "-c", ""]) as ended:
        holder = layout.work("holder")
    holder.write_text(f"{holder.read_text().split()[0]} {ended.pid}")
    assert lock.hold(layout)


def test_a_folder_keeps_its_name_as_typed(workflow):
    (settings := workflow.folder / "settings.yaml").write_text("results: 1.10\n")
    start = workflow.write(SMALL).command(flags=["--dry-run"])[:-1]
    for words, name in (("results=2026_12_21", "2026_12_21"), (f"--configfile={settings}", "1.10")):
        said = subprocess.run([*start, words], capture_output=True, text=True, check=True)
        assert f"output: {name}/study/report.html" in said.stdout + said.stderr


def test_missing_numbers_are_null_and_missing_characters_are_named(workflow):
    study = SMALL + "sweep: {I0: [1, 1e9]}\nscenarios: {'\U000f0001 雨季': {beta: 1}}"
    assert "No installed font has the characters \U000f0001" in workflow.write(study).run()
    assert pq.read_table(workflow.results / "sweep.parquet")["peak_I"].null_count == 1
    assert pd.isna(workflow.table("sweep")["peak_I"][1])
    assert "Boxes stand for characters" in (workflow.results / "report.html").read_text("utf-8")
