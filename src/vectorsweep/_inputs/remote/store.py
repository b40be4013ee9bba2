"""Replies on disk, each with a record of where it came from and which product it holds."""

import datetime as dt
import hashlib
import json
import logging
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import NamedTuple

from vectorsweep._files import write_atomic
from vectorsweep._inputs.remote.replies import BadReply, check_reply
from vectorsweep._inputs.remote.services import ONE_PRODUCT, SERVICES, Request

_BLEND_CHANGES = "2017-01-01"

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Provenance:
    address: str
    date: str
    checksum: str
    attribution: str
    service: str | None = None
    """Absent from the first release's records, whose replies may be blank or blended."""
    warning: str | None = None
    """What a reader of the results should know about these data."""


class Reply(NamedTuple):
    body: bytes
    record: Provenance


def received(request: Request, body: bytes) -> Reply:
    service = SERVICES.get(request.service)
    record = Provenance(
        address=request.address,
        date=dt.datetime.now(dt.UTC).isoformat(timespec="seconds"),
        checksum=hashlib.sha256(body).hexdigest(),
        attribution=service.attribution if service else f"From {request.address}",
        service=request.service,
    )
    return Reply(body, record)


def keep(path: Path, reply: Reply) -> None:
    record = {key: value for key, value in asdict(reply.record).items() if value is not None}
    write_atomic(path, reply.body)
    write_atomic(path.with_suffix(".json"), json.dumps(record, indent=2) + "\n")


def _read(path: Path) -> Reply | None:
    """A reply and its record, if both are there and the reply is as it was."""
    try:
        record = Provenance(**json.loads(path.with_suffix(".json").read_bytes()))
        dt.datetime.fromisoformat(record.date)
        body = path.read_bytes()
        if record.checksum == hashlib.sha256(body).hexdigest():
            return Reply(body, record)
    except FileNotFoundError:
        return None
    except (OSError, ValueError, TypeError):
        pass
    _log.warning("The cached copy %s is damaged, and will be fetched again.", path)
    return None


def intact(path: Path) -> Reply | None:
    """A study's copy of a reply, unless it is damaged or has yet to be checked and credited."""
    reply = _read(path)
    return reply if reply and reply.record.service else None


def _credited(request: Request, record: Provenance) -> Provenance:
    """The record, naming the products in a reply that Open-Meteo was left to blend."""
    record = replace(record, service=record.service or request.service)
    if request.service != "open-meteo" or ONE_PRODUCT in record.address:
        return record
    before, after = str(request.first) < _BLEND_CHANGES, str(request.last) >= _BLEND_CHANGES
    products = "ERA5 and ERA5-Land"
    warning = None
    if before and after:
        products += ", joined by ECMWF IFS in 2017, which may put a step in the series"
        warning = (
            f"{request.name} is a cached copy of a blend of products that changes in 2017, which "
            f"may put a step in the series. For ERA5 throughout, delete {request.key}.reply from "
            "the download cache, and the study's results."
        )
    elif after:
        products = f"ECMWF IFS, {products}"
    credit = f"Weather data by Open-Meteo.com, CC BY 4.0: its default blend of {products}"
    return replace(record, attribution=credit, warning=warning)


def _screened(request: Request, path: Path, reply: Reply) -> Reply | None:
    """The reply, if it was fit to keep on the day it came. Otherwise it is deleted."""
    try:
        check_reply(request, reply.body, True, dt.datetime.fromisoformat(reply.record.date).date())
    except BadReply as fault:
        cause = str(fault).partition(";")[0]
        _log.warning("Discarding the cached copy of %s: %s.", request.name, cause)
        for file in (path, path.with_suffix(".json")):
            with suppress(OSError):
                file.unlink()
        return None
    return Reply(reply.body, _credited(request, reply.record))


def recalled(request: Request, entry: Path) -> Reply | None:
    """The cache's reply to this request."""
    reply = _read(entry)
    return reply and _screened(request, entry, reply)


def inherited(request: Request, copy: Path) -> Reply | None:
    """A copy that the first release left with a study, whose results rest on it."""
    reply = _read(copy)
    return _screened(request, copy, reply) if reply and not reply.record.service else None
