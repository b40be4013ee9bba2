"""The shipped profile on the one-node SLURM that `.ci/slurm start` sets up, and on no other."""

import os
import subprocess
import time
from dataclasses import replace
from pathlib import Path

import pytest
from conftest import ROOT, need

STUDY = """
    model: malaria_sir_sei
    sweep:
      k: {from: 0, to: 10, count: 400}
      A: [5, 12.5, 20]
      T_prime: {from: 24, to: 26.4, count: 10}
"""
TABLES = ["sweep", "equilibria", "thresholds"]
PROFILE = ["--profile", str(ROOT / "workflow/profiles/slurm")]
NO_ACCOUNTING = ["--slurm-status-command", "squeue", "--slurm-no-account"]
IMPATIENT = [
    "--slurm-init-seconds-before-status-checks",
    "2",
    "--seconds-between-status-checks",
    "2",
]


def jobs(folder, states):
    command = ["squeue", "--noheader", "--states", states, "--format", "%i|%k|%Z"]
    rows = [line.split("|") for line in subprocess.check_output(command, text=True).splitlines()]
    return {job: rule for job, rule, directory in rows if directory == str(folder)}


def ours_is_up():
    settings = Path("/etc/slurm/slurm.conf")
    ours = settings.is_file() and settings.read_text().startswith("# Made by vectorsweep")
    return ours and subprocess.run(["scontrol", "ping"], capture_output=True).returncode == 0


def test_the_cluster_gives_the_local_tables_though_a_job_is_cancelled(workflow, tmp_path):
    need(ours_is_up(), "the test cluster is not running: see .ci/slurm")
    targets = [f"{name}.parquet" for name in TABLES]
    cluster = replace(workflow, folder=tmp_path / "cluster")
    cluster.folder.mkdir()
    command = cluster.write(STUDY).command(
        *targets,
        cores=None,
        flags=[*PROFILE, *NO_ACCOUNTING, *IMPATIENT],
        config=["shard_seconds=0.3"],
    )
    log = tmp_path / "log"
    with log.open("w") as out, subprocess.Popen(command, stdout=out, stderr=out) as snakemake:
        try:
            while not (shards := [j for j, r in jobs(cluster.folder, "R").items() if "shard" in r]):
                assert snakemake.poll() is None, log.read_text()
                time.sleep(0.2)
            subprocess.run(["scancel", shards[0]], check=True)
            cluster.write("a study: [that is being edited")
            assert snakemake.wait(400) == 0, log.read_text()
        finally:
            snakemake.terminate()
    assert list(jobs(cluster.folder, "CANCELLED")) == shards[:1]
    assert "mem_mb=1600" in next(cluster.folder.glob(".snakemake/log/*.log")).read_text()
    assert not any("rule_inputs" in rule for rule in jobs(cluster.folder, "all").values())
    workflow.write(STUDY).run(*targets)
    for name in TABLES:
        assert cluster.table(name).equals(workflow.table(name))


def test_shards_are_sized_for_the_queue(workflow):
    need(ours_is_up(), "the test cluster is not running: see .ci/slurm")
    workflow.write("{model: sir, days: 50, sweep: {beta: {from: 0, to: 1, count: 100000}}}")
    assert "sweep-1-of-3" in workflow.run("sweep.parquet", flags=["--dry-run"])
    workflow.run("sweep.parquet", cores=None, flags=[*PROFILE, *NO_ACCOUNTING, *IMPATIENT])
    assert sum("shard" in rule for rule in jobs(workflow.folder, "all").values()) == 1
    assert "Nothing to be done" in workflow.run("sweep.parquet")


def test_the_script_leaves_a_foreign_set_up_alone(tmp_path):
    (settings := tmp_path / "slurm.conf").write_text("ClusterName=theirs\n")
    environment = os.environ | {"SLURM_ETC": str(tmp_path)}
    done = subprocess.run(
        ["bash", ROOT / ".ci/slurm", "start"], env=environment, capture_output=True
    )
    assert (done.returncode, settings.read_text()) == (1, "ClusterName=theirs\n")
    assert b"nothing was changed" in done.stderr


@pytest.mark.thorough
def test_places_on_the_cluster_give_the_local_tables(workflow):
    need(ours_is_up(), "the test cluster is not running: see .ci/slurm")
    study = f"""
        model: malaria_vivax
        start: 2007-01-01
        places: [1302603, 1200203, 9999999]
        climate: {{path: {ROOT}/data/amazon_climate.csv.gz, dry: true}}
        sweep: {{k: [1, 2]}}
    """
    flags = [*PROFILE, *NO_ACCOUNTING, *IMPATIENT]
    workflow.write(study).run("sweep.parquet", cores=None, flags=flags)
    local = replace(workflow, name="local").write(study)
    local.run("sweep.parquet")
    assert any("shard" in rule for rule in jobs(workflow.folder, "all").values())
    assert workflow.table("sweep").equals(local.table("sweep"))
