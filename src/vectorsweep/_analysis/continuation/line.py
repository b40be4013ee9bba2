"""The parameter that is varied, and the coordinates in which solutions are followed."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vectorsweep._analysis.experiment import Experiment
from vectorsweep._analysis.frozen import SCALE, frozen
from vectorsweep._analysis.periodic import FREEZE
from vectorsweep._analysis.reproduction import disease_free
from vectorsweep._analysis.several import populations
from vectorsweep._analysis.thresholds import Span
from vectorsweep._models.calculus import Array, Values
from vectorsweep._models.signs import signs

_RARE = 0.08


@dataclass(frozen=True)
class Line:
    experiment: Experiment
    name: str
    span: Span
    asked: tuple[float, ...] = ()
    """Values at which every branch gets a row, beside the study's own and some round ones."""

    @property
    def length(self) -> float:
        return self.span[1] - self.span[0]

    @property
    def valid(self) -> Span:
        declared = self.experiment.model.parameters[self.name]
        low = (
            max(declared.low, min(self.span[0], 1e-9 * self.length))
            if declared.positive
            else declared.low
        )
        return low, declared.high

    def reach(self, beyond: float) -> Span:
        """The span with so many of its lengths on each side, as far as values are valid."""
        room = beyond * self.length
        return max(self.valid[0], self.span[0] - room), min(self.valid[1], self.span[1] + room)

    @cached_property
    def marks(self) -> Array:
        (low, high), power = self.span, 10 ** np.floor(np.log10(self.length / 20))
        step = next(power * n for n in (1, 2, 5, 10) if self.length / (power * n) <= 20.001)
        ticks = [float(f"{n * step:.12g}") for n in range(int(low // step), int(high // step) + 2)]
        found = np.unique([low, high, self.experiment.base[self.name], *self.asked, *ticks])
        found = found[(found >= low) & (found <= high)]
        return found[np.append(True, np.diff(found) > 1e-9 * self.length)]

    def values(self, value: float | Array) -> dict[str, float | Array]:
        known = {SCALE: 1.0, FREEZE.value: self.experiment.freeze_day}
        return known | self.experiment.values({self.name: value})

    @cached_property
    def clear(self) -> Values:
        """The disease-free equilibrium at each mark."""
        return disease_free(self.experiment, {self.name: self.marks})

    @cached_property
    def sizes(self) -> Array:
        """A typical size of each state of the frozen model."""
        return np.median(populations(self.experiment, self.clear, len(self.marks)), axis=0)

    @cached_property
    def sick(self) -> np.ndarray:
        parts = frozen(self.experiment.model)
        return np.array([state in parts.infected for state in parts.states])

    @cached_property
    def signed(self) -> np.ndarray:
        model = self.experiment.model
        return np.array(
            [
                state not in signs(model).populations + signs(model).unclear
                for state in frozen(model).states
            ]
        )


class Coordinates:
    """The infected states that are not zero go by their logarithms, and the rest by their sizes.

    So a branch may span any number of orders of magnitude, and cannot slip on to the disease-free
    one. A delay's memory of infection goes by its ratio to the infected.
    """

    def __init__(self, sizes: Array, sick: np.ndarray, carrying: np.ndarray, x: Array) -> None:
        self.sizes, self.logarithmic = sizes, sick & (x > 0)
        self.relative = carrying & self.logarithmic.any()
        self.free = self.logarithmic | self.relative | ~(sick | carrying)
        self.logs = self.logarithmic[self.free]

    def _level(self, x: Array) -> float:
        return float((x / self.sizes)[self.logarithmic].sum())

    def units(self, x: Array) -> Array:
        """What a change of 1 in each coordinate is worth."""
        level = self._level(x) if self.relative.any() else 1
        return np.where(self.logarithmic, x, np.where(self.relative, level, 1) * self.sizes)

    def of(self, x: Array) -> Array:
        with np.errstate(all="ignore"):
            return np.where(self.logarithmic, np.log(x / self.sizes), x / self.units(x))[self.free]

    def state(self, u: Array) -> Array:
        x = np.zeros(len(self.sizes))
        x[self.free] = u[: len(self.logs)]
        x[self.logarithmic] = np.exp(np.minimum(x[self.logarithmic], 700))
        x *= self.sizes
        return np.where(self.relative, x * self._level(x), x)

    def slopes(self, x: Array) -> Array:
        """Of the free states in their units, by the coordinates."""
        found = np.eye(len(self.logs))
        if self.relative.any():
            shares = np.where(self.logarithmic, x / self.sizes, 0) / self._level(x)
            found += np.outer((self.relative * x / self.units(x))[self.free], shares[self.free])
        return found

    def weights(self, u: Array) -> Array:
        """For lengths along a branch: a change in a rare infection counts for little."""
        u = u[: len(self.logs)]
        share = np.maximum(np.exp(np.minimum(u, 0)), _RARE / (1 + np.abs(u) / 10))
        plain = np.where(self.relative[self.free], _RARE / 4, 1) / np.maximum(1, np.abs(u))
        return np.where(self.logs, np.where(u > 0, 0.3, share), plain) / np.sqrt(max(1, len(u) / 4))
