"""Downloading: tries, waits, the second address, and what to say when all fail."""

import datetime as dt
import logging
import time
from dataclasses import replace
from email.utils import parsedate_to_datetime
from pathlib import Path

from vectorsweep._errors import InputError
from vectorsweep._inputs.remote import limits, store
from vectorsweep._inputs.remote.replies import BadReply, check_reply, excerpt
from vectorsweep._inputs.remote.services import SERVICES, Request, wanted
from vectorsweep._inputs.remote.store import intact

__all__ = ["Request", "download", "intact", "wanted"]

ATTEMPTS = 4
FIRST_WAIT = 1.0
FIRST_WAIT_IF_LIMITED = 10.0
"""After a 429 that names no limit and no time, so that the waits together outlast a minute."""
LONGEST_WAIT = 120.0
TIMEOUTS = (10.0, 120.0)
"""Seconds to connect, and seconds of silence."""
LONGEST_TRANSFER = 900.0
MAX_BYTES = 256 * 2**20

_log = logging.getLogger(__name__)


def _retry_after(value: str | None) -> float | None:
    """Seconds to wait, from a header that holds either seconds or a date."""
    if not value:
        return None
    if value.strip().isdecimal():
        return float(value)
    try:
        return max(0.0, parsedate_to_datetime(value).timestamp() - time.time())
    except ValueError:
        return None


def _get(request: Request) -> bytes:
    import requests
    import urllib3

    deadline = time.monotonic() + LONGEST_TRANSFER
    too_big = BadReply(f"it is over the limit of {MAX_BYTES // 2**20} MiB", passing=False)
    headers = {"User-Agent": "vectorsweep"}
    try:
        with requests.get(request.address, headers=headers, timeout=TIMEOUTS, stream=True) as reply:
            status, length = reply.status_code, reply.headers.get("Content-Length", "")
            if status != 200:
                said = excerpt(next(reply.iter_content(4096), b""))
                raise BadReply(
                    f"the server answered {status}" + (f" ({said!r})" if said else ""),
                    passing=status in (408, 429, 500, 502, 503, 504),
                    wait=_retry_after(reply.headers.get("Retry-After")),
                    status=status,
                )
            if length.isdecimal() and int(length) > MAX_BYTES:
                raise too_big
            body = bytearray()
            # read1 returns whatever has come, so a trickle cannot outlast the deadline.
            while chunk := reply.raw.read1(2**16, decode_content=True):
                body += chunk
                if len(body) > MAX_BYTES:
                    raise too_big
                if time.monotonic() > deadline:
                    raise BadReply(f"it took over {LONGEST_TRANSFER:g} seconds", passing=False)
            if length.isdecimal() and reply.raw.tell() < int(length):
                raise BadReply("the reply was cut off")
            measured = length.isdecimal() or "chunked" in reply.headers.get("Transfer-Encoding", "")
    except requests.exceptions.SSLError as error:
        raise BadReply(f"no secure connection could be made ({error})", passing=False) from None
    except (requests.Timeout, urllib3.exceptions.TimeoutError):
        raise BadReply("the server did not answer in time") from None
    except requests.ConnectionError:
        raise BadReply("the server could not be reached, or there is no network") from None
    except (requests.exceptions.ChunkedEncodingError, urllib3.exceptions.HTTPError):
        raise BadReply("the reply was cut off") from None
    except requests.RequestException as error:
        raise BadReply(str(error), passing=False) from None
    check_reply(request, bytes(body), measured, dt.date.today())
    return bytes(body)


def _next_wait(fault: BadReply, attempt: int) -> float:
    if fault.wait is not None:
        return fault.wait
    return (FIRST_WAIT_IF_LIMITED if fault.status == 429 else FIRST_WAIT) * 2.0 ** (attempt - 1)


def _get_patiently(request: Request) -> bytes:
    """The `BadReply` that ends the tries says how many they were, and when to try again."""
    attempt = 1
    while True:
        try:
            with limits.turn(request):
                return _get(request)
        except BadReply as bad:
            fault = limits.explained(bad)
        wait = _next_wait(fault, attempt)
        if not fault.passing or attempt == ATTEMPTS or wait > LONGEST_WAIT:
            tries = f" in {attempt} tries" if attempt > 1 else ""
            later = f" It asks to be tried again in {wait:.0f} seconds." if fault.wait else ""
            raise BadReply(f"{tries}: {fault}.{later}", status=fault.status)
        _log.warning("%s: %s. Trying again in %g s.", request.name, fault, wait)
        time.sleep(wait)
        attempt += 1


def _failure(request: Request, cause: str) -> InputError:
    days = f", {request.first} to {request.last}" if request.first else ""
    section = "{path: FILE}" if request.role == "incidence" else "{source: file, path: FILE}"
    by_hand = request.by_hand or (
        f"To use a file instead, save {request.address} on a machine that can reach it, and write "
        f"`{request.role}: {section}` in the study."
    )
    return InputError(f"Could not fetch {request.name}{days}{cause} {by_hand}")


def _fetch(request: Request) -> store.Reply:
    try:
        return store.received(request, _get_patiently(request))
    except BadReply as fault:
        cause = str(fault)
        if not request.fallback or fault.status == 400:  # The question is at fault.
            raise _failure(request, cause) from None
    other = replace(request, service="ibge-aggregates", address=request.fallback)
    name = SERVICES[other.service].name
    _log.warning("Could not fetch %s%s Asking %s instead.", request.name, cause, name)
    try:
        return store.received(other, _get_patiently(other))
    except BadReply as fault:
        raise _failure(request, f"{cause} {name} failed too{fault}") from None


def download(request: Request, cache: Path, target: Path) -> None:
    """Put the raw reply at `target` and its record beside it, from the cache if it is there."""
    entry = cache / f"{request.key}.reply"
    reply = store.inherited(request, target) or store.recalled(request, entry)
    if reply is None:
        reply = _fetch(request)
        try:
            store.keep(entry, reply)
        except OSError as error:
            raise InputError(
                f"Cannot write to the download cache {cache}: {error.strerror}. "
                "Set VECTORSWEEP_CACHE to a folder that you can write to."
            ) from None
    if reply.record.warning:
        _log.warning("%s", reply.record.warning)
    store.keep(target, reply)
