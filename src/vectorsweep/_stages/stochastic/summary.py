"""What is kept of one point's runs. Its size does not grow with their number."""

import numpy as np

from vectorsweep._analysis.chance.runs import LAST_DAY, has_numbers
from vectorsweep._analysis.experiment import Table
from vectorsweep._models.calculus import Array
from vectorsweep._stages.stochastic.section import ELIMINATION

QUANTILES = {"q05": 0.05, "q50": 0.5, "q95": 0.95}
EXACT, _DIGITS = 2**16, 4
"""Beyond so many runs, quantiles are of values rounded to so many significant digits."""


def wilson(share: Array, runs: Array, z: float = 1.959964) -> tuple[Array, Array]:
    """The interval of Wilson (1927), which holds at shares of 0 and 1 too."""
    with np.errstate(all="ignore"):
        room = z * np.sqrt(share * (1 - share) / runs + (z / runs) ** 2 / 4)
        low, high = ((share + z * z / 2 / runs + x) / (1 + z * z / runs) for x in (-room, room))
    return np.clip(low, 0, share), np.clip(high, share, 1)


class Tally:
    """How often each value came."""

    def __init__(self, rounded: bool) -> None:
        self.values: Array = np.empty(0)
        self.counts: np.ndarray = np.empty(0)
        self._rounded = rounded

    def add(self, values: Array) -> None:
        if self._rounded:
            sizes = np.where(np.isfinite(values), np.maximum(np.abs(values), 1e-9), 1)
            scale = 10.0 ** (_DIGITS - 1 - np.floor(np.log10(sizes)))
            values = np.round(values * scale) / scale
        self.values, place = np.unique(np.append(self.values, values), return_inverse=True)
        self.counts = np.bincount(place, np.append(self.counts, np.ones(len(values))))

    def quantiles(self, shares: list[float]) -> Array:
        """As NumPy's; NaN where one is infinite."""
        if not len(self.values):
            return np.full(len(shares), np.nan)
        reached = np.cumsum(self.counts)
        rank = np.array(shares) * (reached[-1] - 1)
        known = np.where(np.isfinite(self.values), self.values, np.nan)
        low, high = (known[np.searchsorted(reached, f(rank), "right")] for f in (np.floor, np.ceil))
        return low + (high - low) * (rank % 1)


class Summary:
    """If any run has no numbers, neither has the point: the others are no fair sample."""

    def __init__(
        self, columns: list[str], runs: int, days: int, outbreak: tuple[str, float]
    ) -> None:
        self.runs, self.seen, self.status, self._days, self._outbreak = runs, 0, 0, days, outbreak
        self.tallies = {name: Tally(runs > EXACT) for name in columns} | {ELIMINATION: Tally(False)}
        self._sums = dict.fromkeys(("extinct", "outbreak", "_backward", "_blocked"), 0.0)

    def add(self, runs: Table) -> None:
        codes = [self.status, *np.unique(runs["status"]).astype(int).tolist()]
        self.status = max(codes, key=lambda code: (not has_numbers(np.array(code)), code))
        self.seen += len(runs["status"])
        if not self.sound:
            self.tallies = {name: Tally(False) for name in self.tallies}
            return
        extinct, (size, least) = runs[LAST_DAY] < self._days, self._outbreak
        runs = runs | {ELIMINATION: np.where(extinct, runs[LAST_DAY] + 1, np.inf)}
        for name, tally in self.tallies.items():
            tally.add(runs[name])
        runs |= {"extinct": extinct, "outbreak": runs[size] >= least}
        for name in self._sums:
            self._sums[name] += runs[name].sum()

    @property
    def sound(self) -> bool:
        return bool(has_numbers(np.array(self.status)))

    def mean(self, name: str) -> float:
        return self._sums[name] / self.runs if self.runs and self.sound else np.nan
