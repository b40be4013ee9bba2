"""The default run, and what it leaves."""

import json
import subprocess
import sys

import pandas as pd
import pyarrow.parquet as pq
from conftest import ROOT
from pytest import approx
from release.held import assert_as_released

FIGURES = """bifurcation climate equilibrium_through_year equilibrium_vs_k phase_portrait rates
reproduction_numbers outcome_spread seasonal_attractor two_parameter_map
sobol_convergence sobol_indices sobol_interactions threshold_maps
time_series_mosquitoes time_series_people"""


def test_the_manaus_study_runs_and_a_second_run_does_nothing(tmp_path):
    def snakemake(*arguments):
        command = [sys.executable, "-m", "snakemake", *arguments, "-c", "2", "-d", tmp_path]
        done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout + done.stderr

    # Of the second study only the sweep is run, which nearly halves the time.
    targets = "results/manaus/report.html", "results/manaus_normals/sweep.parquet"
    said = snakemake(*targets)
    assert "The threshold is at k = 1.01" in said
    assert "timestamp" not in said
    assert len(said.splitlines()) <= 30
    assert "Nothing to be done" in snakemake(*targets)
    remaining = snakemake("--dry-run")
    assert "output: results/manaus_normals/report.html" in remaining
    assert "output: results/manaus/" not in remaining
    assert pd.read_parquet(tmp_path / targets[1])["status"].tolist() == ["ok"] * 9840

    folder = tmp_path / "results/manaus"
    assert_as_released("manaus", folder)
    run = json.loads((folder / "run.json").read_text("utf-8"))
    assert (run["simulated"], run["reused"]) == (9840 + 8192 * 12, 0)
    assert run["seeds"] == {"sensitivity": 1}
    assert len(run["warnings"]) == 1
    expected = {f"{figure}.{kind}" for figure in FIGURES.split() for kind in ("png", "pdf")}
    assert {path.name for path in folder.glob("figures/[!.]*")} == expected
    assert (folder / "report.html").stat().st_size < 2e6
    assert "can take hold once k (deforestation) is above 1.01" in (
        folder / "report.html"
    ).read_text("utf-8")
    for path in folder.rglob("*.parquet"):
        assert pq.read_schema(path).metadata[b"format_version"] == b"1"
    assert pq.read_schema(folder / "sweep.parquet").field("gamma").metadata[b"unit"] == b"per day"
    for name in ("manaus", "manaus_normals"):
        people = pd.read_parquet(folder.parent / name / "inputs/population.parquet")
        assert people["population"][:5].tolist() == [7717, 7889, 8061, 8233, 8492]

    def default_rows(table):
        rows = pd.read_parquet(tmp_path / f"results/manaus/{table}.parquet")
        return rows.query("A == 12.5 and T_prime == 25.6 and R_L == 450 and gamma == 1 / 120")

    assert default_rows("sweep").set_index("k")["cases"][5] == approx(8114.93067, rel=1e-5)
    thresholds = default_rows("thresholds")[["k_normalised", "k_frozen", "k_seasonal"]]
    assert thresholds.iloc[0].tolist() == approx([2.0746963, 0.7948597, 1.0097], abs=1e-4)
    endemic = default_rows("equilibria").query("k == 3 and branch == 'endemic'")
    assert endemic["S_H"].item() == approx(682.6751633)
    orbits = pd.read_parquet(folder / "branches.parquet").query("kind == 'orbit' and stable")
    seen = orbits.set_index("k").loc[[2, 5], ["min_I_H", "mean_I_H", "max_I_H", "cases_per_year"]]
    expected = [29.3620, 46.2589, 63.1299, 141.983, 38.3890, 60.8060, 82.7245, 186.633]
    assert seen.to_numpy().ravel().tolist() == approx(expected, rel=2e-5)
    special = pd.read_parquet(folder / "bifurcations.parquet")
    assert special["k"].tolist() == approx([0.7948597, 1.0097], abs=1e-4)
    sobol = pd.read_parquet(tmp_path / "results/manaus/sobol.parquet")
    assert sobol["ST"][:5].tolist() == approx([0.480, 0.066, 0.507, 0, 0.138], abs=0.005)
