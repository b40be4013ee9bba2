"""Open-Meteo's limits: staying under the minute's, and what to do on reaching one."""

import datetime as dt
import fcntl
import json
import logging
import math
import re
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

from vectorsweep._files import digest, user_cache, write_atomic
from vectorsweep._inputs.remote.replies import BadReply
from vectorsweep._inputs.remote.services import DAILY, Request

MINUTE = 61.0
"""Seconds after which the service's count has started afresh, whatever its clock says."""
CALLS_A_MINUTE = 570.0
"""The service allows 600."""
_LONG_LIMITS = {"hourly": 3600, "daily": 86400}
"""Each is lifted in the first minute of its period, by UTC."""

_log = logging.getLogger(__name__)


class _Spent(NamedTuple):
    when: float
    calls: float


def weight(request: Request) -> float:
    """How many calls the service counts: one for each 14 days of 10 variables, and at least one."""
    first, last = (dt.date.fromisoformat(str(day)) for day in (request.first, request.last))
    return max(1.0, ((last - first).days + 1) / 14 * len(DAILY) / 10)


def _recent(ledger: Path) -> list[_Spent]:
    """The last minute's requests, oldest first. A damaged ledger counts as empty."""
    now = time.time()
    try:  # A time that is ahead of ours comes from a clock that has since been set back.
        spent = [_Spent(min(float(t), now), float(n)) for t, n in json.loads(ledger.read_bytes())]
    except (OSError, ValueError, TypeError):
        return []
    return sorted(each for each in spent if each.when > now - MINUTE)


def _delay(spent: list[_Spent], calls: float) -> float:
    """Seconds until there is room for these calls, or until the minute holds no others."""
    for each in reversed(spent):
        calls += each.calls
        if calls > CALLS_A_MINUTE:
            return max(0, math.ceil(each.when + MINUTE - time.time()))
    return 0


@contextmanager
def _alone(lock: Path, name: str) -> Iterator[None]:
    """Where the file cannot be made or locked, go ahead: a 429 is still waited out."""
    with ExitStack() as stack:
        with suppress(OSError):
            lock.parent.mkdir(parents=True, exist_ok=True)
            stream = stack.enter_context(lock.open("a"))
            try:
                fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                _log.info("%s: waiting for another download from the service to end.", name)
                fcntl.flock(stream, fcntl.LOCK_EX)
        yield


@contextmanager
def turn(request: Request) -> Iterator[None]:
    """The time to send a request. All processes that share the user's cache take turns."""
    if request.service != "open-meteo":
        yield
        return
    ledger = user_cache() / "pace" / f"{digest(urlsplit(request.address).netloc)[:16]}.json"
    with _alone(ledger.with_suffix(".lock"), request.name):
        spent, calls = _recent(ledger), weight(request)
        if wait := _delay(spent, calls):
            _log.info("%s: waiting %g s, to stay under the minute's limit.", request.name, wait)
            time.sleep(wait)
        try:
            yield
        finally:
            with suppress(OSError):
                write_atomic(ledger, json.dumps([*spent, _Spent(time.time(), calls)]))


def explained(fault: BadReply) -> BadReply:
    """The fault, with when the limit lifts if it is a 429 that names one."""
    named = re.search(r"\b(minutely|hourly|daily)\b", str(fault).lower())
    if fault.status != 429 or not named:
        return fault
    if named[1] == "minutely":
        reason = "the service's limit for one minute is reached"
        return BadReply(reason, wait=fault.wait or MINUTE, status=429)
    period, now = _LONG_LIMITS[named[1]], time.time()
    lifts = now + fault.wait if fault.wait else ((now - 60) // period + 1) * period + 60
    when = dt.datetime.fromtimestamp(math.ceil(lifts / 60) * 60, dt.UTC)
    return BadReply(
        f"the service's {named[1]} limit is reached (429). Run again after {when:%H:%M} UTC on "
        f"{when:%Y-%m-%d}; what has been fetched is kept",
        passing=False,
        status=429,
    )
