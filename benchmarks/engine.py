"""The engine beside its peers, on one core: python benchmarks/engine.py [--weather FILE]

Each peer is tried at ever tighter tolerances, and kept at the first that meets our default
accuracy. Then all are timed in turn, round after round, so that a busy machine slows all alike.
"""

import argparse
import os
import re
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1")
if hasattr(os, "sched_setaffinity"):
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])

import numpy as np
import peers
import translated
from bounds import BOUNDS
from scipy.stats import qmc

from vectorsweep import Model
from vectorsweep._analysis.experiment import Experiment
from vectorsweep._engine import compiler, solve
from vectorsweep._inputs.prepare import prepare
from vectorsweep._models.loading import view
from vectorsweep._models.system import system
from vectorsweep._study.sources import Sources

CHECKED, ROUNDS = 64, 7
MODEL = view("malaria_sir_sei")
Bounds = dict[str, tuple[float, float]]


@dataclass
class Row:
    name: str
    solver: peers.Solver
    points: np.ndarray
    tolerance: str
    error: float
    beside: str
    """The row that its time is divided by."""
    aim: str = ""


def sample(bounds: Bounds, power: int) -> np.ndarray:
    cube = qmc.Sobol(len(bounds), seed=1).random_base2(power)
    return qmc.scale(cube, *zip(*bounds.values(), strict=True))


def ours(experiment: Experiment, bounds: Bounds) -> peers.Solver:
    return lambda points: experiment.run(dict(zip(bounds, points.T, strict=True))).final.T


def error(solver: peers.Solver, points: np.ndarray, truth: np.ndarray) -> float:
    found = solver(points)[:CHECKED, : truth.shape[1]]
    return float(np.max(np.abs(found - truth[: len(found)]) / (np.abs(truth[: len(found)]) + 1)))


def loosest(
    make: Callable[[float], peers.Solver], points: np.ndarray, truth: np.ndarray
) -> tuple[peers.Solver, np.ndarray, str, float]:
    """A peer that never gets there is kept at 1e-6, where it is about at its fastest."""
    for tolerance in (*10 ** -np.arange(4, 11, 0.5), 1e-6):
        solver = make(tolerance)
        if (missed := error(solver, points, truth)) <= solve.TOLERANCE:
            break
    return solver, points, f"{tolerance:.0e}", missed


def stiff() -> Model:
    """Malaria with a feeding stage that lasts 1/fast days."""
    model, N = Model("stiff"), 10000
    a, fast = model.parameter("a", 0.3), model.parameter("fast", 1000)
    starts = {"S": N - 10, "I": 10, "R": 0, "U": 3 * N, "F": 0, "V": 0}
    S, I, R, U, F, V = (model.compartment(x, n, infected=x in "IFV") for x, n in starts.items())
    model.count("cases", model.flow(S, I, 0.2 * a * V * S / N, new=True))
    moves = [(I, R, 0.05), (R, S, 0.003), (U, F, 0.5 * a * I / N), (F, V, fast)]
    for source, target, rate in moves:
        model.flow(source, target, rate * source)
    for group, size, rate in (((S, I, R), N, 1e-4), ((U, F, V), 3 * N, 0.1)):
        model.flow(None, group[0], rate * size)
        for state in group:
            model.flow(state, None, rate * state)
    return model


def rows(weather: Path | None) -> Iterator[Row]:
    def own(
        name: str, run: Experiment, bounds: Bounds, power: int, aim: str = ""
    ) -> tuple[Row, np.ndarray]:
        points, solver = sample(bounds, power), ours(run, bounds)
        if name == "smooth":
            truth = peers.reference(points[:CHECKED])
        else:
            truth = ours(replace(run, tolerance=1e-9), bounds)(points[:CHECKED])
        return Row(
            name, solver, points, "default", error(solver, points, truth), "smooth", aim
        ), truth

    def beside(mine: Row, truth: np.ndarray, *others: tuple[str, Any, int, str]) -> Iterator[Row]:
        yield mine
        for name, make, runs, aim in others:
            try:
                yield Row(name, *loosest(make, mine.points[:runs], truth), mine.name, aim)
            except ImportError as missing:
                print(f"{name} is left out: {missing}. Install it with pip install '.[benchmark]'.")

    yield from beside(
        *own("smooth", Experiment.of(MODEL, {}), BOUNDS, 14),
        ("SciPy LSODA", peers.lsoda, 8, ""),
        ("Diffrax Tsit5", peers.diffrax, 256, "150 or more"),
        ("heyoka, told the kinks", partial(peers.heyoka, at_kinks=True), 2048, "10 or more"),
    )
    delays = {"k": (0.5, 10), "gamma": (1 / 365, 1 / 60), "tau_H": (5, 15)}
    yield own("delays", Experiment.of(view("parham_michael"), {}), delays, 8, "15 or less")[0]
    run, bounds = Experiment.of(view(stiff()), {}), {"a": (0.1, 0.5), "fast": (1e3, 1e5)}
    lsoda = partial(translated.lsoda, run, list(bounds))
    yield from beside(*own("stiff", run, bounds, 10), ("LSODA, stiff", lsoda, 32, "20 or more"))
    if weather:
        forcing = prepare(Sources.model_validate({"climate": {"path": weather}}), {}).forcing
        yield own(
            "daily weather", Experiment.of(MODEL, {}, forcing=forcing), BOUNDS, 12, "4 or less"
        )[0]
        run = Experiment.of(view("malaria_vivax"), {}, forcing=forcing)
        bounds = {"k": (0.5, 3), "R_L": (312, 600), "gamma": (1 / 100, 1 / 30)}
        yield from beside(
            *own("vivax, daily weather", run, bounds, 11),
            ("heyoka, vivax", partial(translated.heyoka, run, list(bounds)), 64, ""),
            ("Diffrax, vivax", partial(translated.diffrax, run, list(bounds)), 64, ""),
        )


def vector_share() -> str:
    """What the arithmetic in the compiled time loop is made of."""
    values = Experiment.of(MODEL, {}).values(dict(zip(BOUNDS, sample(BOUNDS, 3).T, strict=True)))
    code = compiler.optimised(str(solve.prepare(system(MODEL), values, None).build()))
    loop = compiler.machine().emit_assembly(code).partition("integrate:")[2]
    arithmetic = re.findall(r"^\s+v?f?(?:n?m)?(?:add|sub|mul|div|la|ls)\w*\s.*$", loop, re.M)
    floating = [line for line in arithmetic if re.search(r"[xyz]mm|\.2d|\bd\d", line)]
    packed = [line for line in floating if re.search(r"pd\s|\.2d", line)]
    widest = max(re.findall(r"[xyz]mm|\.2d", " ".join(packed)), default="no")
    return f"{len(packed)} of {len(floating)} arithmetic instructions are packed ({widest})"


def main(weather: Path | None) -> None:
    table = list(rows(weather))
    seconds: dict[str, list[float]] = {row.name: [] for row in table}
    for _ in range(ROUNDS):
        for row in table:
            began = time.perf_counter()
            row.solver(row.points)
            seconds[row.name].append((time.perf_counter() - began) / len(row.points))
    print(f"{compiler.processor()[0]}: {vector_share()}. Medians of {ROUNDS} rounds.\n")
    print("| Row | Tolerance | Error | µs a run | Ratio | Aim |\n|---|---|---|---|---|---|")
    for row in table:
        ratio = np.median(np.divide(seconds[row.name], seconds[row.beside]))
        each = 1e6 * np.median(seconds[row.name])
        print(
            f"| {row.name} | {row.tolerance} | {row.error:.0e} "
            f"| {each:,.1f} | {ratio:,.1f} × {row.beside} | {row.aim} |"
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--weather", type=Path, help="daily weather for 2004 to 2008, to time too")
    main(parser.parse_args().weather)
