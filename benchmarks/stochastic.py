"""Stochastic runs beside rebop and GillesPy2, on one core: python benchmarks/stochastic.py

Compilation is left out, and each tool records the end of each day. A method counts if the mean
and the spread of its last state agree with those of exact runs, within their sampling noise.
"""

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import gillespy2
import numpy as np
import rebop

import vectorsweep as vs


@dataclass(frozen=True)
class Case:
    name: str
    starts: dict[str, int]
    reactions: list[tuple[float, list[str], list[str]]]
    """By mass action: the constant, what meets, and what that leaves."""
    days: int
    judged: str


SECONDS = 20
"""About how long a slow tool is given."""
WARMING = 3
"""Seconds of our runs beforehand, after which their code is fully optimised."""
CASES = [
    Case(
        "A small SIR",
        {"S": 999, "I": 1, "R": 0},
        [(3e-4, ["S", "I"], ["I", "I"]), (0.1, ["I"], ["R"])],
        200,
        "R",
    ),
    Case(
        "300,000 mosquitoes",
        {"S": 7707, "I": 10, "U": 300_000, "V": 0},
        [
            (0.01 / 7717, ["S", "V"], ["I", "V"]),
            (1 / 120, ["I"], ["S"]),
            (300_000 / 9, [], ["U"]),
            (0.01 / 7717, ["U", "I"], ["V", "I"]),
            (1 / 9, ["U"], []),
            (1 / 9, ["V"], []),
        ],
        200,
        "I",
    ),
]


def ours(case: Case, leap: float) -> Callable[[int], np.ndarray]:
    model = vs.Model("case")
    model.parameter("k", 1)
    states = {
        name: model.compartment(name, start, "people", infected=name in "IV")
        for name, start in case.starts.items()
    }
    for constant, meet, left in case.reactions:
        rate = constant
        for name in meet:
            rate = rate * states[name]
        source, target = (
            next((x for name, x in states.items() if a.count(name) > b.count(name)), None)
            for a, b in ((meet, left), (left, meet))
        )
        model.flow(source, target, rate, new=len(meet) == 2)

    def run(runs: int) -> np.ndarray:
        frame = vs.simulate(model, days=case.days, runs=runs, leap=leap)
        return frame[case.judged].to_numpy()[case.days :: case.days + 1]

    began = time.perf_counter()
    while time.perf_counter() - began < WARMING:
        run(512 if leap else 8)
    return run


def by_rebop(case: Case) -> Callable[[int], np.ndarray]:
    """Through its compiled core: its wrapper's xarray would take longer than the small runs."""
    system = rebop.Gillespie()
    for reaction in case.reactions:
        system.add_reaction(*reaction)

    def run(seed: int) -> int:
        system.gillespie.set_init(case.starts)
        found = system.gillespie.run(case.days, case.days, params={}, seed=seed)
        return found[1][case.judged][-1]

    return lambda runs: np.array([run(seed) for seed in range(runs)])


def by_gillespy(case: Case, kind: type, **options: float) -> Callable[[int], np.ndarray]:
    model = gillespy2.Model("case")
    model.add_species([gillespy2.Species(name, start) for name, start in case.starts.items()])
    for n, (constant, meet, left) in enumerate(case.reactions):
        model.add_parameter(gillespy2.Parameter(f"c{n}", constant))
        sides = ({name: side.count(name) for name in side} for side in (meet, left))
        model.add_reaction(gillespy2.Reaction(f"r{n}", *sides, rate=f"c{n}"))
    model.timespan(np.arange(case.days + 1))
    solver = kind(model=model)

    def run(runs: int) -> np.ndarray:
        found = solver.run(number_of_trajectories=runs, seed=1, **options)
        return np.array([x[case.judged][-1] for x in found])

    return run


def distance(a: np.ndarray, b: np.ndarray) -> float:
    """The larger difference, of means or of mean deviations, in standard errors."""
    pairs = (a, b), (np.abs(a - a.mean()), np.abs(b - b.mean()))
    return max(
        abs(x.mean() - y.mean()) / np.sqrt(x.var() / len(x) + y.var() / len(y)) for x, y in pairs
    )


if __name__ == "__main__":
    leaping = partial(by_gillespy, kind=gillespy2.TauLeapingCSolver)
    tools = {
        "rebop, exact": by_rebop,
        "GillesPy2, exact": partial(by_gillespy, kind=gillespy2.SSACSolver),
        "GillesPy2, leaps of 0.03": partial(leaping, tau_tol=0.03),
        "GillesPy2, leaps of 0.01": partial(leaping, tau_tol=0.01),
        "vectorsweep, default": partial(ours, leap=0.05),
        "vectorsweep, exact": partial(ours, leap=0),
    }
    for case in CASES:
        print(case.name)
        exact = None
        for name, prepare in tools.items():
            run = prepare(case)
            run(1)
            began = time.perf_counter()
            run(1)
            runs = int(np.clip(SECONDS / (time.perf_counter() - began), 5, 4000))
            began = time.perf_counter()
            last = run(runs)
            seconds = (time.perf_counter() - began) / runs
            exact = last if exact is None else exact
            off = distance(last, exact)
            verdict = ", too far" if off > 3 and "exact" not in name else ""
            print(
                f"  {name}: {1e6 * seconds:,.0f} µs a run, of {runs}; mean {last.mean():.1f}, sd "
                f"{last.std():.1f}; {off:.1f} standard errors off{verdict}",
                flush=True,
            )
