"""Telling a whole reply from an error page or a cut-off one, before it is kept."""

import datetime as dt
import hashlib
import io
import json
import math
import re
import zipfile

from vectorsweep._inputs.remote import ibge
from vectorsweep._inputs.remote.services import DAILY, Request

_SETTLED_DAYS = 60
"""A service is taken to have filled in all that it ever will of a day this long ago."""


class BadReply(Exception):
    """A download that cannot be used. `passing` says that another try may do better."""

    def __init__(
        self, reason: str, passing: bool = True, wait: float | None = None, status: int = 200
    ) -> None:
        super().__init__(reason)
        self.passing, self.wait, self.status = passing, wait, status


def _check_weather(
    request: Request, days: list[str], known: dict[str, list[bool]], retrieved: dt.date
) -> None:
    """`known` says, for each quantity, which days have a value."""
    first, last = (dt.date.fromisoformat(str(day)) for day in (request.first, request.last))
    if days != [str(first + dt.timedelta(day)) for day in range((last - first).days + 1)]:
        held = f"{len(days)} days, up to {days[-1]}" if days else "no days"
        raise BadReply(f"the reply holds {held}, not every day from {first} to {last}")
    whole = [day for day, *each in zip(days, *known.values(), strict=True) if all(each)]
    recent = (retrieved - last).days < _SETTLED_DAYS
    if blank := [quantity for quantity, each in known.items() if not any(each)]:
        remedy = "choose an earlier `start`" if recent else "check `latitude` and `longitude`"
        raise BadReply(
            f"the reply has only nulls for {' and '.join(blank)}; {remedy}, try again later, or "
            "choose another `climate.source`",
            passing=False,
        )
    # Kept now, a blank that the service is about to fill would stay blank for ever.
    if recent and whole[-1:] != days[-1:]:
        so_far = f", only up to {whole[-1]}" if whole else ""
        raise BadReply(
            f"the service has no data for {last} yet{so_far}; shorten `days`", passing=False
        )


def _open_meteo(request: Request, body: bytes, retrieved: dt.date) -> None:
    daily = json.loads(body)["daily"]
    known = {
        quantity: [value is not None and math.isfinite(value) for value in daily[key]]
        for quantity, key in zip(("temperature", "rain"), DAILY, strict=True)
    }
    _check_weather(request, daily["time"], known, retrieved)


def _nasa_power(request: Request, body: bytes, retrieved: dt.date) -> None:
    header, *lines = body.decode().split("-END HEADER-")[1].split()
    rows = [dict(zip(header.split(","), line.split(","), strict=True)) for line in lines]
    days = [
        dt.date(int(row["YEAR"]), 1, 1) + dt.timedelta(int(row["DOY"]) - 1)
        if "DOY" in row
        else dt.date(int(row["YEAR"]), int(row["MO"]), int(row["DY"]))
        for row in rows
    ]
    known = {
        quantity: [float(row[key]) > -999 for row in rows]
        for quantity, key in (("temperature", "T2M"), ("rain", "PRECTOTCORR"))
    }
    _check_weather(request, list(map(str, days)), known, retrieved)


def _ibge(request: Request, body: bytes, retrieved: dt.date) -> None:
    if not ibge.parse(body).rows:
        raise BadReply("IBGE has no rows for it; check `geocode`", passing=False, status=400)


def _only_nulls(series: dict[str, list[object]]) -> bool:
    return all(value is None for key in series if key != "time" for value in series[key])


def _file(request: Request, body: bytes, retrieved: dt.date) -> None:
    if body.startswith(b"PK\x03\x04"):
        whole = zipfile.is_zipfile(io.BytesIO(body))
    elif body.startswith(b"PAR1"):
        whole = body.endswith(b"PAR1")
    elif re.match(rb'\s*(\[\s*)?\{\s*"', body):
        data = json.loads(body)
        whole = isinstance(data, list) or bool({"daily", "hourly", "items"} & set(data))
        steps = [] if isinstance(data, list) else {"daily", "hourly"} & set(data)
        if steps and all(_only_nulls(data[step]) for step in steps):
            raise BadReply("the reply has only nulls; check `url`, or try later", passing=False)
    else:  # A table has a header and a row; a message such as "Forbidden" does not.
        whole = body.startswith(b"\xd0\xcf") or len(body.strip().splitlines()) > 1
    if not whole:
        raise ValueError("not a whole table")


_CHECKS = {
    "open-meteo": _open_meteo,
    "nasa-power": _nasa_power,
    "ibge": _ibge,
    "ibge-aggregates": _ibge,
    "url": _file,
}


def excerpt(body: bytes) -> str:
    """The server's own words, short and printable."""
    text = body[:4000].decode(errors="replace")
    if match := re.search(r'"(?:reason|messages?|detail)":\s*\[?\s*"((?:[^"\\]|\\.)*)"', text):
        text = match[1]
    printable = "".join(c if c.isprintable() else " " for c in re.sub(r"<[^>]*>", " ", text))
    return " ".join(printable.split())[:200]


def check_reply(request: Request, body: bytes, measured: bool, retrieved: dt.date) -> None:
    """Raise `BadReply` unless this is what was asked for. `measured`: HTTP marked its end."""
    if re.match(rb"(\xef\xbb\xbf)?\s*<[!?a-zA-Z]", body):
        raise BadReply(f"the reply is a web page, not data ({excerpt(body)!r})", passing=False)
    if request.checksum:
        method = "md5" if request.checksum.startswith("md5:") else "sha256"
        digest = hashlib.new(method, body, usedforsecurity=False).hexdigest()
        if digest != request.checksum.removeprefix("md5:"):
            raise BadReply(
                f"its {method} sum is {digest}, which is not `{request.role}.checksum`",
                passing=not measured,
            )
        return
    try:
        _CHECKS[request.service](request, body, retrieved)
    except (ValueError, LookupError, TypeError, AttributeError):
        raise BadReply(
            f"the reply is cut off or is not the data ({excerpt(body)[:80]!r})"
        ) from None
    marks_its_end = body.startswith((b"PK", b"PAR1", b"{", b"[")) or body.endswith((b"\n", b"\n\0"))
    if not (measured or marks_its_end):
        raise BadReply("the reply stops in the middle of a line, and the server gave no length")
