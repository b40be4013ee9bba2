"""How much of a run is left: the plan's estimates, corrected by the jobs that have finished."""

from collections.abc import Hashable
from typing import NamedTuple

_PRIOR_SECONDS, _OVERRUN, _SLOWEST = 5.0, 0.25, 1.6


class Task(NamedTuple):
    kind: tuple[str, str]
    """Its study and what it does. Tasks of a kind take about as long."""
    seconds: float


class Forecast:
    def __init__(self, tasks: dict[Hashable, Task], slots: int, now: float) -> None:
        self.tasks, self._slots, self.began = tasks, slots, now
        self.running: dict[Hashable, float] = {}
        self.taken: dict[Hashable, float] = {}

    def start(self, job: Hashable, now: float) -> None:
        if job in self.tasks:
            self.running[job] = now

    def finish(self, job: Hashable, now: float) -> None:
        if job in self.tasks:
            self.taken[job] = now - self.running.pop(job, now)

    def left(self, now: float) -> float:
        alike: dict[tuple[str, str], list[float]] = {}
        for job, seconds in self.taken.items():
            alike.setdefault(self.tasks[job].kind, []).append(seconds)
        planned = sum(self.tasks[job].seconds for job in self.taken)
        pace = (sum(self.taken.values()) + _PRIOR_SECONDS) / (planned + _PRIOR_SECONDS)
        pace = min(max(pace, 1 / _SLOWEST), _SLOWEST)  # one kind says only so much of the next
        usual, rest = {kind: sum(x) / len(x) for kind, x in alike.items()}, [0.0]
        for job, task in self.tasks.items():
            if job not in self.taken:
                spent = now - self.running.get(job, now)
                rest.append(
                    max(usual.get(task.kind, pace * task.seconds) - spent, _OVERRUN * spent)
                )
        return max(sum(rest) / self._slots, *rest)
