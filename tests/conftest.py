import json
import os
import subprocess
import sys
import textwrap
from dataclasses import dataclass
from pathlib import Path
from uuid import uuid4

import pandas as pd
import pytest

from vectorsweep._pipeline.folder import Folder
from vectorsweep._pipeline.layout import Layout
from vectorsweep._pipeline.main import work
from vectorsweep._pipeline.papers import Schedule
from vectorsweep._pipeline.plan import Plan

ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    """Keep downloads and kernels out of the user's own cache; all workers share the folder."""
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("VECTORSWEEP_CACHE", str(shared / "cache"))
        patch.setenv("OPENBLAS_NUM_THREADS", "1")
        patch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)  # or each job compiles all anew
        yield


SLOW = ("accuracy", "events", "continuation", "calibration", "large", "results")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Slow tests first, so that the quick ones keep every worker busy to the end."""
    for test in items:
        whole = "workflow" in (test.path.parent.name, *test.fixturenames)
        slow = test.path.stem.removeprefix("test_") in SLOW or test.get_closest_marker("thorough")
        if not (whole or slow):
            test.add_marker("quick")
    items.sort(key=lambda t: (t.path.stem != "test_package", t.path.parent.name != "workflow"))


def need(present, reason):
    """Skip where a system tool is missing, except in CI, which installs them all."""
    if not present:
        (pytest.fail if "VECTORSWEEP_SKIP_NOTHING" in os.environ else pytest.skip)(reason)


@dataclass
class Workflow:
    """The real Snakefile, run on one study in a scratch folder."""

    folder: Path
    name: str = "study"

    @property
    def study(self):
        return self.folder / f"{self.name}.yaml"

    @property
    def results(self):
        return self.folder / "out" / self.name

    def write(self, text):
        self.study.write_text(textwrap.dedent(text), encoding="utf-8")
        return self

    def command(self, *targets, cores=2, flags=(), config=()):
        return [
            *(sys.executable, "-m", "snakemake", "--snakefile", str(ROOT / "Snakefile")),
            *(str(self.results / target) for target in targets),
            *(("--cores", str(cores)) if cores else ()),
            *("--directory", str(self.folder), *flags),
            *("--config", f"studies={self.study}", f"results={self.folder / 'out'}", *config),
        ]

    def run(self, *targets, ok=True, env=None, **options):
        """Everything that was printed. `targets` are relative to the study's results."""
        done = subprocess.run(
            self.command(*targets, **options),
            env={**os.environ, **(env or {})},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=600,
            check=False,
        )
        assert (done.returncode == 0) == ok, done.stdout
        assert "Traceback" not in done.stdout, done.stdout
        return done.stdout

    def here(self):
        """Every stale step in this process, which saves starting Snakemake and each job."""
        plan = Plan.of(self.study)
        folder = Folder(Layout(self.results), plan, replace=False)
        schedule = Schedule(invocation=uuid4().hex, digests={}, inputs={}, batches={}, surveyed={})
        folder.prepare(schedule, stale := folder.stale())
        for step in stale:
            work(folder.layout, step)
        return self

    def table(self, name):
        return pd.read_parquet(self.results / f"{name}.parquet")

    def manifest(self):
        return json.loads((self.results / "run.json").read_text(encoding="utf-8"))

    def counts(self):
        return self.manifest()["simulated"], self.manifest()["reused"]


@pytest.fixture
def workflow(tmp_path):
    return Workflow(tmp_path)
