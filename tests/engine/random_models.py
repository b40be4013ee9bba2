"""Whole random models, each written once for vectorsweep and for SciPy, piece by piece.

For a large batch: python tests/engine/random_models.py COUNT
"""

import math
import sys
from itertools import count, pairwise
from types import SimpleNamespace

import numpy as np
import pandas as pd
from scipy.integrate import solve_ivp

import vectorsweep as vs

DAYS, RUNS = 150, 8
PLAIN = SimpleNamespace(
    where=lambda condition, yes, no: yes if condition else no,
    maximum=max,
    exp=math.exp,
    cos=math.cos,
    floor=math.floor,
)
# Each takes the functions to use, the time, the states and its numbers: a day, a length and a
# strength. It gives a rate a head and the times at which that is not smooth.
KINDS = {
    "window": lambda f, t, y, a, w, r: r * (f.where(t >= a, 1, 0) - f.where(t >= a + w, 1, 0)),
    "start": lambda f, t, y, a, w, r: f.where(t > a, r / 20, 0),
    "season": lambda f, t, y, a, w, r: r * f.maximum(0, f.cos((t - a) / 10) - f.cos(w / 10)),
    "fast": lambda f, t, y, a, w, r: 10 ** (r / 1.5),
    "near": lambda f, t, y, a, w, r: f.where(abs(t - a) < w, r, 0),
    "tent": lambda f, t, y, a, w, r: r * f.maximum(0, 1 - abs(t - a) / w),
    "rounds": lambda f, t, y, a, w, r: f.where((t + a) % 30 < w, r / 4, 0),
    "stairs": lambda f, t, y, a, w, r: r / 100 * f.floor(t / (a + 5)),
    "bump": lambda f, t, y, a, w, r: r * f.exp(-(((t - a) / w) ** 2)),
    "daily": lambda f, t, y, a, w, r: r / 20 * (1 + f.cos(2 * math.pi * t)),
    "capacity": lambda f, t, y, a, w, r: r / 2000 * f.maximum(0, y[1] - a),
    "alarm": lambda f, t, y, a, w, r: f.where(y[1] > a, r / 50, 0),
}
SMOOTH_ENOUGH = list(KINDS)[:3]


def corners(kind, a, w):
    turns, rounds = 20 * math.pi * np.arange(-3, 4), 30 * np.arange(12)
    return {
        "season": [*(a + turns - w), *(a + turns + w)],
        "rounds": [*(rounds - a), *(rounds - a + w)],
        "stairs": (a + 5) * np.arange(31),
        "bump": a + w * np.arange(-6, 7),
    }.get(kind, [a - w, a, a + w])


class Random:
    """An epidemic with waning, and a few random extra flows and pulses."""

    def __init__(self, seed):
        rng = np.random.default_rng(seed)
        self.size, plain = int(rng.integers(3, 6)), seed % 3 == 0
        self.extras = []
        for kind in rng.choice(SMOOTH_ENOUGH if plain else list(KINDS), rng.integers(1, 5)):
            ends = rng.choice(self.size, 2, replace=False)
            if kind == "alarm":  # kept off the state that trips it, which would then slide
                ends = rng.permutation([self.size - 1, 0])
            self.extras.append((str(kind), *map(int, ends)))
        self.pulses = [
            (*map(int, rng.choice(self.size, 2, replace=False)), rng.choice([None, 7, 36.5]))
            for _ in range(0 if plain else rng.integers(0, 3))
        ]
        points = {"beta": rng.uniform(0.05, 0.8, RUNS)}
        day = rng.uniform(1, DAYS, RUNS)
        for n in range(len(self.extras) + len(self.pulses)):
            # Days coincide, with one another and with the mesh.
            choices = [day, day.round(), day // 4 * 4, rng.uniform(1, DAYS, RUNS)]
            points[f"a{n}"] = np.choose(rng.integers(0, 4, RUNS), choices)
            points[f"w{n}"] = np.where(rng.random(RUNS) < 0.3, 1, 10 ** rng.uniform(-2, 1, RUNS))
            points[f"r{n}"] = rng.uniform(0, 6, RUNS)
        self.points = pd.DataFrame(points)

    def flows(self, f, t, y, p):
        yield 0, 1, p["beta"] * y[0] * y[1] / 1000
        for n in range(1, self.size):
            yield n, (n + 1) % self.size, 0.1 / n * y[n]
        for n, (kind, source, target) in enumerate(self.extras):
            rate = KINDS[kind](f, t, y, p[f"a{n}"], p[f"w{n}"], p[f"r{n}"])
            yield source, target, rate * y[source]

    def model(self):
        model = vs.Model("random")
        p = {name: model.parameter(name, 1) for name in self.points}
        y = [model.compartment(f"y{n}", x) for n, x in enumerate(self.start()[:-1])]
        rates = [model.flow(y[i], y[j], rate) for i, j, rate in self.flows(vs, model.t, y, p)]
        for n, (source, target, every) in enumerate(self.pulses, len(self.extras)):
            share = p[f"r{n}"] / 7 * y[source]
            model.pulse(y[target], share, first=p[f"a{n}"], every=every, source=y[source])
        model.count("cases", rates[0])
        model.watch(y[1])
        return model

    def start(self):
        return [990.0, 10.0, *[0.0] * (self.size - 1)]

    def truth(self, p):
        """The states on each whole day."""
        dates = [
            set(np.arange(p[f"a{n}"], DAYS + 1e-9, every or 999))
            for n, (_, _, every) in enumerate(self.pulses, len(self.extras))
        ]
        stops = {*range(DAYS + 1)}.union(*dates)
        for n, (kind, _, _) in enumerate(self.extras):
            stops |= {t for t in corners(kind, p[f"a{n}"], p[f"w{n}"]) if 0 < t < DAYS}

        def pulsed(t, y):
            for n, (source, target, _) in enumerate(self.pulses):
                moved = p[f"r{n + len(self.extras)}"] / 7 * y[source] * (t in dates[n])
                y[source], y[target] = y[source] - moved, y[target] + moved
            return y

        # LSODA is not told where a state crosses a threshold, and can step over two crossings.
        longest = 0.01 if any(kind == "alarm" for kind, _, _ in self.extras) else 0.25
        calls = count()
        rows = [y := pulsed(0, np.array(self.start()))]
        for first, last in pairwise(sorted(stops)):

            def slopes(t, y, low=first + 1e-11, high=last - 1e-11):
                if next(calls) > 10**6:
                    raise TimeoutError
                change, y = [0.0] * len(y), y.tolist()
                flows = list(self.flows(PLAIN, min(max(t, low), high), y, p))
                for source, target, rate in flows:
                    change[source], change[target] = change[source] - rate, change[target] + rate
                return [*change[:-1], flows[0][2]]

            if last - first > 1e-10:
                options = {"rtol": 1e-11, "atol": 1e-30, "max_step": longest, "first_step": 1e-11}
                found = solve_ivp(slopes, (first, last), y + 1e-20 * (y == 0), "LSODA", **options)
                assert found.success
                y = found.y[:, -1]
            y = pulsed(last, y.copy())
            rows += [y] * int(last % 1 == 0)
        return np.array(rows)

    def errors(self):
        """For each run, its largest in tolerances; NaN if it has a status instead."""
        table = vs.sweep(self.model(), self.points, days=DAYS)
        found = table[[*(f"final_y{n}" for n in range(self.size)), "cases", "peak_y1"]].to_numpy()
        days = [self.truth(p) for p in self.points.to_dict("records")]
        truth = np.array([[*run[-1], run[:, 1].max()] for run in days])
        return (np.abs(found - truth) / (np.abs(truth) + 1)).max(axis=1) / 1e-5


if __name__ == "__main__":
    seen = []
    for seed in range(int(sys.argv[1])):
        try:
            seen.append(errors := (case := Random(seed)).errors())
        except TimeoutError:
            print(seed, "is left out: it slides along a threshold, which SciPy cannot follow")
            continue
        if not (errors <= 1).all():
            print(seed, case.extras, case.pulses, errors.round(2), flush=True)
    every = np.concatenate(seen)
    print(f"{len(every)} runs: {np.isnan(every).sum()} with a status, {(every > 1).sum()} wrong")
    print(f"The largest error is {np.nanmax(every):.2f} tolerances.")
