"""Downloads, kept with their provenance in a cache that studies share."""

import datetime as dt
import hashlib
import json
import logging
import time
from email.utils import parsedate_to_datetime
from pathlib import Path

from vectorsweep._errors import InputError
from vectorsweep._files import write_atomic
from vectorsweep._inputs.remote.replies import BadReply, check_reply, excerpt
from vectorsweep._inputs.remote.services import SERVICES, Request, wanted

__all__ = ["Request", "download", "wanted"]

ATTEMPTS = 4
FIRST_WAIT = 1.0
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
    check_reply(request, bytes(body), measured)
    return bytes(body)


def _get_patiently(request: Request) -> bytes:
    attempt = 1
    while True:
        try:
            return _get(request)
        except BadReply as fault:
            wait = FIRST_WAIT * 2 ** (attempt - 1) if fault.wait is None else fault.wait
            if not fault.passing or attempt == ATTEMPTS or wait > LONGEST_WAIT:
                raise InputError(_failure(request, fault, attempt)) from None
            _log.warning("%s: %s. Trying again in %g s.", request.name, fault, wait)
        time.sleep(wait)
        attempt += 1


def _failure(request: Request, fault: BadReply, attempts: int) -> str:
    days = f", {request.first} to {request.last}" if request.first else ""
    tries = f" in {attempts} tries" if attempts > 1 else ""
    later = f" It asks to be tried again in {fault.wait:.0f} seconds." if fault.wait else ""
    section = "{path: FILE}" if request.role == "incidence" else "{source: file, path: FILE}"
    return (
        f"Could not fetch {request.name}{days}{tries}: {fault}.{later} To use a "
        f"file instead, save {request.address} on a machine that can reach it, and write "
        f"`{request.role}: {section}` in the study."
    )


def intact(entry: Path) -> tuple[bytes, str] | None:
    """A reply and its record, if both are there and the reply is as it was."""
    try:
        record = entry.with_suffix(".json").read_text(encoding="utf-8")
        body = entry.read_bytes()
        if json.loads(record)["checksum"] == hashlib.sha256(body).hexdigest():
            return body, record
    except FileNotFoundError:
        return None
    except (OSError, ValueError, LookupError, TypeError):
        pass
    _log.warning("The cached copy %s is damaged, and will be fetched again.", entry)
    return None


def _keep(path: Path, body: bytes, record: str) -> None:
    write_atomic(path, body)
    write_atomic(path.with_suffix(".json"), record)


def download(request: Request, cache: Path, target: Path) -> None:
    """Put the raw reply at `target` and its record beside it, from the cache if it is there."""
    entry = cache / f"{request.key}.reply"
    kept = intact(entry)
    if kept is None:
        body = _get_patiently(request)
        service = SERVICES.get(request.service)
        record = {
            "address": request.address,
            "date": dt.datetime.now(dt.UTC).isoformat(timespec="seconds"),
            "checksum": hashlib.sha256(body).hexdigest(),
            "attribution": service.attribution if service else f"From {request.address}",
        }
        kept = body, json.dumps(record, indent=2) + "\n"
        try:
            _keep(entry, *kept)
        except OSError as error:
            raise InputError(
                f"Cannot write to the download cache {cache}: {error.strerror}. "
                "Set VECTORSWEEP_CACHE to a folder that you can write to."
            ) from None
    _keep(target, *kept)
