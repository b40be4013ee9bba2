"""Models of many patches, from nothing to the report: python benchmarks/large.py [patches ...]

Each case starts with no results and no compiled code.
"""

import os
import re
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import vectorsweep as vs

ROOT = Path(__file__).resolve().parents[1]
STUDY = "model: patches.py\nsweep: {a: {from: 0.05, to: 0.5, count: 26}}\n"
MODEL = """
from vectorsweep import Model

model = Model("patches", "Ross-Macdonald patches", bifurcation="a")
p, each = model.parameter, range(PATCHES)
a, b, c, gamma, mu = p("a", 0.2), p("b", 0.2), p("c", 0.5), p("gamma", 0.05), p("mu", 0.1)
m, away, N = p("m", 3), p("away", 0.1), p("N", 1000)
rain = model.climate(omega2=0.0172)[1] / 250 if SEASONAL else 1
sizes = [m * (0.5 + i / PATCHES) * N for i in each]
S = [model.compartment(f"S{i}", N - 10 * (i == 0), "people") for i in each]
I = [model.compartment(f"I{i}", 10 * (i == 0), "people", infected=True) for i in each]
U = [model.compartment(f"U{i}", sizes[i], "mosquitoes") for i in each]
V = [model.compartment(f"V{i}", 0, "mosquitoes", infected=True) for i in each]


def met(x, i):
    others = [j for j in each if j != i] if COUPLED else [i - 1, (i + 1) % PATCHES]
    return (1 - away) * x[i] + away * sum(x[j] for j in others) / len(others)


cases = [model.flow(S[i], I[i], a * b * met(V, i) * S[i] / N, new=True) for i in each]
for i in each:
    model.flow(I[i], S[i], gamma * I[i])
    model.flow(None, U[i], mu * sizes[i] * rain)
    model.flow(U[i], V[i], a * c * met(I, i) * U[i] / N, new=True)
    model.flow(U[i], None, mu * U[i])
    model.flow(V[i], None, mu * V[i])
model.count("cases", sum(cases))
"""


def write(folder: Path, patches: int, *, coupled: bool = False, seasonal: bool = False) -> Path:
    """Four compartments a patch. Patches lie on a ring, or each is coupled to all the others."""
    path = folder / "patches.py"
    path.write_text(f"PATCHES, COUPLED, SEASONAL = {patches}, {coupled}, {seasonal}\n{MODEL}")
    return path


def equilibrium(folder: Path, patches: int) -> None:
    path, find = write(folder, patches, coupled=True), vs.equilibria
    began = time.perf_counter()
    find(path)
    print(f"Equilibria of {patches} fully coupled patches: {time.perf_counter() - began:.2f} s")


def study(folder: Path, patches: int, seasonal: bool) -> None:
    write(folder, patches, seasonal=seasonal)
    (folder / "study.yaml").write_text(STUDY)
    command = [sys.executable, "-m", "snakemake", "--cores", "2", "--directory", str(folder)]
    command += ["--config", f"studies={folder / 'study.yaml'}"]
    environment = os.environ | {"VECTORSWEEP_CACHE": str(folder / "cache")}
    began, before = time.perf_counter(), sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    subprocess.run(command, cwd=ROOT, env=environment, check=True, capture_output=True)
    print(
        f"A study of {patches} patches{', with seasons' * seasonal}: "
        f"{time.perf_counter() - began:.0f} s, and "
        f"{sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before:.0f} s of processor"
    )
    for log in sorted(folder.glob("results/*/logs/*.log")):
        for used in re.findall(r"Used (\S+ s of processor and \d+ MiB)", log.read_text()):
            print(f"  {log.stem}: {used}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        equilibrium(Path(scratch), 20)
    for count in map(int, sys.argv[1:] or (20, 50)):
        for seasons in (False, True):
            with tempfile.TemporaryDirectory() as scratch:
                study(Path(scratch), count, seasons)
