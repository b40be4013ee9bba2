"""Installed by pip into a clean environment outside the checkout, it does its main job."""

import json
import os
import re
import subprocess
import sys

import pandas as pd
import pytest
from conftest import ROOT, need


@pytest.mark.thorough
def test_from_a_wheel_and_from_a_git_address(tmp_path):
    tools = tmp_path / "venv/bin"
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    environment["PATH"] = f"{tools}{os.pathsep}{environment['PATH']}"

    def run(*command, folder=tmp_path):
        done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout + done.stderr

    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", "dist", ROOT)
    run(sys.executable, "-m", "venv", "--without-pip", "venv")
    install = (sys.executable, "-m", "pip", "--python", tools / "python", "install", "--no-compile")
    run(*install, "--constraint", ROOT / "constraints.txt", *tmp_path.glob("dist/*.whl"))

    tutorial = (ROOT / "docs/tutorial.md").read_text("utf-8")
    script = "\n".join(re.findall(r"```sh\n(.*?)```", tutorial, re.S)[1:])
    for name, text in re.findall(r"```(?:yaml|csv)\n(?=# (\S+))(.*?)```", tutorial, re.S):
        (tmp_path / "my_town").mkdir(exist_ok=True)
        (tmp_path / "my_town" / name).write_text(text, "utf-8")
    said = run("bash", "-e", "-c", script)
    assert "Report: results/study/report.html" in said
    assert "the scenarios avert: “bed nets”" in said
    found = json.loads((tmp_path / "my_town/results/study/run.json").read_text("utf-8"))
    assert "k = 1.01" in found["findings"][0]

    run("snakemake", "--report", "all.html", folder=tmp_path / "my_town")
    assert "report.html" in (tmp_path / "my_town/all.html").read_text("utf-8")

    need((ROOT / ".git").exists(), "this is not a git checkout")
    run(*install, "--no-deps", "--force-reinstall", f"git+{ROOT.as_uri()}")
    run("vectorsweep", "init", "second", "--example", "own_model")
    run("snakemake", "--cores", "2", "results/study/sweep.parquet", folder=tmp_path / "second")
    swept = pd.read_parquet(tmp_path / "second/results/study/sweep.parquet")
    assert swept["status"].tolist() == ["ok"] * 93
