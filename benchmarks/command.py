"""The whole command on two cores, from nothing to the report: python benchmarks/command.py [CASE]

It needs about 5 GB of scratch space. Each case starts with no results and no compiled code.
"""

import json
import os
import re
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from vectorsweep import parameters

ROOT = Path(__file__).resolve().parents[1]
AXES = {"A": (5, 20), "T_prime": (24, 26.4), "R_L": (312, 600), "gamma": ("1/365", "1/60")}
VIVAX = """k T1 R1 D1 R_L gamma b1 b2 DD T_min m refuge tau_W tau_H f gamma_L cure waning reporting
infected0"""


def grid(counts: tuple[int, ...]) -> str:
    """A hundred values of k for each combination of the other four."""
    sweep = {"k": {"from": 0, "to": 10, "count": 100}}
    for (name, (low, high)), count in zip(AXES.items(), counts, strict=True):
        sweep[name] = {"from": low, "to": high, "count": count}
    return json.dumps({"model": "malaria_sir_sei", "sweep": sweep})


def sensitivity() -> str:
    """Twenty parameters, each within a tenth of its default, by all three methods."""
    defaults = parameters("malaria_vivax")["default"]
    bounds = {name: [0.9 * defaults[name], 1.1 * defaults[name]] for name in VIVAX.split()}
    section = {"methods": ["sobol", "prcc", "morris"], "samples": 8192, "bounds": bounds}
    return json.dumps({"model": "malaria_vivax", "sensitivity": section})


def measure(label: str, study: str | None, folder: Path) -> None:
    command = [sys.executable, "-m", "snakemake", "--cores", "2", "--directory", str(folder)]
    if study:
        (folder / "grid.yaml").write_text(study)
        command += ["--config", f"studies={folder / 'grid.yaml'}"]
    environment, seconds = os.environ | {"VECTORSWEEP_CACHE": str(folder / "cache")}, []
    for _ in range(2):
        began = time.perf_counter()
        subprocess.run(command, cwd=ROOT, env=environment, check=True, capture_output=True)
        seconds.append(time.perf_counter() - began)
    jobs: dict[str, list[tuple[float, ...]]] = {}
    for log in folder.glob("results/*/logs/*.log"):
        used = re.search(r"Used (\S+) s of processor and (\d+) MiB", log.read_text())
        assert used, log
        jobs.setdefault(re.sub(r"-\d.*", " shard", log.stem), []).append(
            tuple(map(float, used.groups()))
        )
    largest = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    disk = sum(path.stat().st_size for path in folder.glob("results/**/*") if path.is_file())
    report = max(path.stat().st_size for path in folder.glob("results/*/report.html"))
    print(
        f"{label}: {seconds[0]:.0f} s, and {seconds[1]:.0f} s when run again. Largest process so "
        f"far {largest:.0f} MiB; {disk / 1e6:,.0f} MB on disk; report {report / 1e6:.1f} MB."
    )
    for name, rows in sorted(jobs.items()):
        cpu, memory = zip(*rows, strict=True)
        print(f"  {name}: {len(rows)} jobs, {sum(cpu):.0f} s in all, at most {max(memory):.0f} MiB")


if __name__ == "__main__":
    cases = {
        "default": None,
        "sensitivity": sensitivity(),
        "million": grid((10, 10, 10, 10)),
        "ten-million": grid((25, 20, 20, 10)),
    }
    for name in sys.argv[1:] or cases:
        with tempfile.TemporaryDirectory() as scratch:
            measure(name, cases[name], Path(scratch))
