"""Store what the tests here compare with: python tests/release/remake.py RELEASED_CHECKOUT

The checkout needs its own .venv. Its default run and its examples are run, unless they have been.
"""

import io
import json
import lzma
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import calls
import held
import pandas as pd
import yaml

ROWS = 40
STUDY = """\
title: A results folder of the release
model: sir
days: 100
population: {source: file, path: population.csv, share: 0.005}
sweep:
  beta: [0.08, 0.2, 0.4]
  gamma: [1/10, 1/5]
sensitivity: {samples: 32, outcomes: [cases], bounds: {beta: [0.2, 0.5], gamma: [1/20, 1/7]}}
scenarios:
  low: {beta: 0.15}
  high: {beta: 0.3}
baseline: high
figures: {dpi: 50, width: 4}
"""


def snakemake(checkout, *arguments):
    command = [sys.executable, "-m", "snakemake", "--cores", "2", *arguments]
    subprocess.run(command, cwd=checkout, check=True)


def store_examples(checkout):
    examples = held.STUDIES.parents[1]
    shutil.rmtree(examples, ignore_errors=True)
    shutil.copytree(checkout / "config/studies", held.STUDIES)
    shutil.copytree(checkout / "data", examples / "data", ignore=lambda *_: ["make_synthetic.py"])
    (examples / "data/README.md").unlink()


def store_numbers(checkout):
    examples = {}
    for config in ("config/config.yaml", "config/examples.yaml"):
        for study in yaml.safe_load((checkout / config).read_bytes())["studies"]:
            results = checkout / "results" / Path(study).stem
            if not (results / "report.html").exists():
                snakemake(checkout, "--configfile", config)
            examples[results.name] = {
                name: held.sample(pd.read_parquet(results / f"{name}.parquet"), ROWS)
                for name in held.documented_tables(results)
            }
    models = sorted(checkout.glob("src/vectorsweep/_models/library/[!_]*.py"))
    numbers = {
        "examples": examples,
        "calls": {name: held.sample(call(), ROWS) for name, call in calls.CALLS.items()},
        "parameters": {p.stem: calls.parameters(p.stem).to_numpy().tolist() for p in models},
        "signatures": calls.signatures(),
    }
    held.NUMBERS.write_bytes(lzma.compress(json.dumps(numbers).encode()))


def store_folder(checkout, project):
    (project / "study.yaml").write_text(STUDY, "utf-8")
    shutil.copy(checkout / "data/manaus_population.csv", project / "population.csv")
    config = (f"studies={project / 'study.yaml'}", f"results={project / 'out'}")
    snakemake(checkout, "--directory", project, "--config", *config)
    shutil.rmtree(project / ".snakemake")
    with tarfile.open(held.FOLDER, "w:xz") as archive:
        for path in sorted(p for p in project.rglob("*") if p.is_file()):
            content = path.read_bytes()
            for real, neutral in ((project, b"/project"), (checkout, b"/vectorsweep")):
                assert bytes(real) not in content or path.suffix in (".json", ".log", ".html"), path
                content = content.replace(bytes(real), neutral)
            entry = tarfile.TarInfo(path.relative_to(project).as_posix())
            entry.size, entry.mtime = len(content), path.stat().st_mtime
            archive.addfile(entry, io.BytesIO(content))


if __name__ == "__main__":
    checkout = Path(sys.argv[1]).resolve()
    if Path(sys.prefix) != checkout / ".venv":
        python = checkout / ".venv/bin/python"
        environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
        os.execve(python, [python, __file__, checkout], environment)
    store_examples(checkout)
    store_numbers(checkout)
    with tempfile.TemporaryDirectory() as folder:
        store_folder(checkout, Path(folder).resolve())
