"""The engine beside its peers, on one core: python benchmarks/engine.py [--weather FILE]

Each peer is tried at ever tighter tolerances, and kept at the first that meets our default
accuracy. Then all are timed in turn, round after round, so that a busy machine slows all alike.
"""

import argparse
import os
import re
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1")
if hasattr(os, "sched_setaffinity"):
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])

import numpy as np
import peers
from bounds import BOUNDS
from scipy.stats import qmc

from vectorsweep._analysis.experiment import Experiment
from vectorsweep._engine import compiler, solve
from vectorsweep._inputs.prepare import prepare
from vectorsweep._models.loading import view
from vectorsweep._models.system import system
from vectorsweep._study.sources import Sources

POINTS = qmc.scale(
    qmc.Sobol(len(BOUNDS), seed=1).random(2**14), *zip(*BOUNDS.values(), strict=True)
)
CHECKED, ROUNDS = 128, 9
MODEL = view("malaria_sir_sei")
PEERS = {  # how each is made, the runs in one timing, and the speed-up aimed at
    "SciPy LSODA": (peers.lsoda, 16, 2000),
    "Diffrax Tsit5": (peers.diffrax, 256, 150),
    "heyoka, told the kinks": (partial(peers.heyoka, at_kinks=True), 4096, 2),
    "heyoka, not told": (partial(peers.heyoka, at_kinks=False), 4096, 2),
}


def ours(weather: Path | None = None, tolerance: float = solve.TOLERANCE) -> peers.Solver:
    forcing = prepare(Sources.model_validate({"climate": {"path": weather}}), {}).forcing
    experiment = Experiment.of(MODEL, {}, forcing=forcing, tolerance=tolerance)
    return lambda points: experiment.run(dict(zip(BOUNDS, points.T, strict=True))).final[:6].T


def error(solver: peers.Solver, runs: int, truth: np.ndarray) -> float:
    found = solver(POINTS[: max(runs, CHECKED)])[:CHECKED]
    return float(np.max(np.abs(found - truth) / (np.abs(truth) + 1)))


def loosest(
    make: Callable[[float], peers.Solver], runs: int, truth: np.ndarray
) -> tuple[peers.Solver, str, float]:
    """A peer that never gets there is kept at 1e-6, where it is about at its fastest."""
    for tolerance in (*10 ** -np.arange(5, 11, 0.5), 1e-6):
        solver = make(tolerance)
        if (missed := error(solver, runs, truth)) <= solve.TOLERANCE:
            break
    return solver, f"{tolerance:.0e}", missed


def vector_share() -> str:
    """What the arithmetic in the compiled time loop is made of."""
    values = Experiment.of(MODEL, {}).values(dict(zip(BOUNDS, POINTS.T, strict=True)))
    code = compiler.optimised(solve.prepare(system(MODEL), values, None))
    loop = compiler.machine().emit_assembly(code).partition("integrate:")[2]
    arithmetic = re.findall(r"^\s+v?f?(?:n?m)?(?:add|sub|mul|div|la|ls)\w*\s.*$", loop, re.M)
    floating = [line for line in arithmetic if re.search(r"[xyz]mm|\.2d|\bd\d", line)]
    packed = [line for line in floating if re.search(r"pd\s|\.2d", line)]
    widest = max(re.findall(r"[xyz]mm|\.2d", " ".join(packed)), default="no")
    return f"{len(packed)} of {len(floating)} arithmetic instructions are packed ({widest})"


def main(weather: Path | None) -> None:
    truth, many = peers.reference(POINTS[:CHECKED]), len(POINTS)
    rows = {"vectorsweep": (ours(), "default", error(ours(), many, truth), many, None)}
    if weather:
        tight = ours(weather, 1e-9)(POINTS[:CHECKED])
        daily = ours(weather)
        rows["vectorsweep, daily weather"] = (
            daily,
            "default",
            error(daily, many, tight),
            many,
            None,
        )
    for name, (make, runs, aim) in PEERS.items():
        try:
            rows[name] = (*loosest(make, runs, truth), runs, aim)
        except ImportError as missing:
            print(f"{name} is left out: {missing}. Install it with pip install '.[benchmark]'.")
    seconds: dict[str, list[float]] = {name: [] for name in rows}
    for _ in range(ROUNDS):
        for name, (solver, _, _, runs, _) in rows.items():
            began = time.perf_counter()
            solver(POINTS[:runs])
            seconds[name].append((time.perf_counter() - began) / runs)
    print(f"{compiler.processor()[0]}: {vector_share()}. Medians of {ROUNDS} rounds.\n")
    print("| Solver | Tolerance | µs a run | Error | Times ours | Aim |\n|---|---|---|---|---|---|")
    for name, (_, tolerance, missed, _, aim) in rows.items():
        each, ratio = (
            np.median(seconds[name]),
            np.median(np.divide(seconds[name], seconds["vectorsweep"])),
        )
        print(
            f"| {name} | {tolerance} | {1e6 * each:,.1f} | {missed:.0e} | {ratio:,.1f} "
            f"| {aim or ''} |"
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--weather", type=Path, help="daily weather for 2004 to 2008, to time too")
    main(parser.parse_args().weather)
