"""A killed run, a full disk, a damaged cache and a bad study, through the real workflow."""

import os
import resource
import signal
import subprocess
import time

import numpy as np
import pandas as pd
import pytest

import vectorsweep
from vectorsweep._cli import main

STUDY = """
    model: malaria_sir_sei
    bifurcation: {seasonal: false}
    sweep:
      k: {from: 0, to: 10, count: 5000}
      A: [5, 12.5, 20, 30]
"""
FOUR_SHARDS = {"config": ["shard_seconds=0.18"]}


def assert_undisturbed(workflow):
    table = workflow.table("sweep")
    fresh = vectorsweep.sweep("malaria_sir_sei", table[["k", "A"]])
    assert (
        table["k"].to_numpy()[::4].round(9).tolist() == np.linspace(0, 10, 5000).round(9).tolist()
    )
    pd.testing.assert_frame_equal(table, fresh, check_exact=True, check_dtype=False)


@pytest.mark.thorough
def test_a_killed_run_keeps_its_shards_and_a_plain_rerun_finishes(workflow):
    command = workflow.write(STUDY).command("run.json", cores=1, **FOUR_SHARDS)
    with subprocess.Popen(command, stderr=subprocess.DEVNULL, start_new_session=True) as run:
        try:
            while not list(workflow.results.glob(".work/receipts/sweep-*")):
                assert run.poll() is None
                time.sleep(0.02)
            os.killpg(run.pid, signal.SIGSTOP)
            assert "Another snakemake is at work" in workflow.run("run.json", ok=False)
        finally:
            os.killpg(run.pid, signal.SIGKILL)
    assert not (workflow.results / "sweep.parquet").exists()
    workflow.run("run.json", **FOUR_SHARDS)
    assert 5000 <= workflow.manifest()["reused"] < 20000
    assert_undisturbed(workflow)


@pytest.mark.thorough
def test_a_full_disk_loses_nothing_and_damage_is_noticed(workflow, capsys):
    def small_files_only():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1_000_000, 1_000_000))

    command = workflow.write(STUDY).command("sweep.parquet", **FOUR_SHARDS)
    full = subprocess.run(command, capture_output=True, text=True, preexec_fn=small_files_only)
    assert full.returncode != 0
    assert "The disk is full" in full.stderr
    assert "Traceback" not in full.stderr
    assert not [*workflow.results.glob("*.parquet"), *workflow.results.rglob("*.partial")]

    flipped, cut, *_ = sorted(workflow.results.glob(".cache/sweep-*/*"))
    content = bytearray(flipped.read_bytes())
    content[len(content) // 2] ^= 1
    flipped.write_bytes(content)
    cut.write_bytes(cut.read_bytes()[:1000])
    # On two cores both gatherings might make the lost runs, and leave spare copies to prune.
    assert "is damaged" in workflow.run("run.json", cores=1, **FOUR_SHARDS)
    assert 0 < workflow.manifest()["simulated"] < 10000
    assert_undisturbed(workflow)

    (stale := flipped.with_name("0" * 64 + ".arrow")).write_bytes(b"from an earlier study")
    kept = set(workflow.results.glob(".cache/*/*")) - {stale}
    assert main(["cache", str(workflow.results.parent)]) == 0
    assert "in 1 file in no current table" in capsys.readouterr().out
    assert main(["cache", str(workflow.results.parent), "--prune"]) == 0
    assert set(workflow.results.glob(".cache/*/*")) == kept


def test_a_bad_study_stops_before_any_job(workflow):
    said = workflow.write("model: sir\nsweep: {gama: [1]}").run(ok=False)
    assert "study.yaml, line 2: sweep.gama" in said
    assert len(said.splitlines()) < 5
    assert not workflow.results.exists()
