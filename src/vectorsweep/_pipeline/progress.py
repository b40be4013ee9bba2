"""Saying how far long work has come."""

import logging
import time

BRIEF = "VECTORSWEEP_BRIEF"
"""Set for jobs where the run shows its own progress, so that theirs goes only to their logs."""
_QUIET_SECONDS = 15.0
_log = logging.getLogger(__name__)


def clock(seconds: float) -> str:
    for unit, length in (("days", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:.0f} {unit}"
    return f"{seconds:.0f} s"


class Progress:
    """Called with the share that is done, as often as is convenient; speaks seldom."""

    def __init__(self, label: str) -> None:
        self._label = label
        self._began = self._spoke = time.monotonic()

    def __call__(self, share: float) -> None:
        now = time.monotonic()
        if now - self._spoke > _QUIET_SECONDS and 0 < share < 1:
            left = clock((now - self._began) * (1 - share) / share)
            _log.info("%s: %.0f%%, about %s left", self._label, 100 * share, left)
            self._spoke = now
