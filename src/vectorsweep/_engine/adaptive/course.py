"""Equations made ready for steps of each run's own. One kernel serves whatever is swept."""

from functools import cache, cached_property
from typing import Any, NamedTuple

from vectorsweep._engine.adaptive.elimination import Elimination, eliminate
from vectorsweep._engine.adaptive.methods import EXPLICIT, IMPLICIT
from vectorsweep._engine.equations import Equations
from vectorsweep._files import digest

MOST_STOPS, MOST_HISTORY = 2**19, 2**18
HEAD, TERMS = 3, 5
"""The fields of a row of history: those about the step, and those of each state's polynomial."""


class Settings(NamedTuple):
    """The numbers that steer one pass."""

    days: Any
    tolerance: Any
    """Of the outcomes. A state may go this far below zero."""
    local: Any
    """The error allowed in one step."""
    smallest: Any
    """The size below which a growing state's error stops being relative."""
    longest: Any
    instant: Any
    """How exactly a jump is placed, in days."""
    patience: Any
    """The steps allowed, as a factor on those that such a run usually takes."""


class Course:
    def __init__(self, equations: Equations, implicit: bool) -> None:
        self.equations, self.implicit = equations, implicit
        self.method = IMPLICIT if implicit else EXPLICIT
        past = {node.value for node in equations.nodes if node.op == "past"}
        self.remembered = [state for state in equations.system.states if state.value in past]
        self.digest = digest([equations.digest, implicit])

    @cached_property
    def elimination(self) -> Elimination:
        index = self.equations.index
        rates = self.equations.derivatives if self.implicit else ()
        return eliminate([{index[x] for x in rate.symbols if x in index} for rate in rates])

    @property
    def work_rows(self) -> int:
        """The elimination's rows, and then a row a state for each of `Stepper`'s arrays."""
        arrays = 5 + len(self.method.times) + len(self.method.outputs)
        return len(self.elimination.places) + arrays * len(self.equations.index)

    def build(self) -> Any:
        from vectorsweep._engine.adaptive.march import build

        return build(self)


course = cache(Course)
