"""Telling a whole reply from an error page or a cut-off one, before it is kept."""

import datetime as dt
import hashlib
import io
import json
import re
import zipfile

from vectorsweep._inputs.remote.services import Request


class BadReply(Exception):
    """A download that cannot be used. `passing` says that another try may do better."""

    def __init__(self, reason: str, passing: bool = True, wait: float | None = None) -> None:
        super().__init__(reason)
        self.passing, self.wait = passing, wait


def _check_days(request: Request, days: list[str], last_is_known: bool) -> None:
    first, last = (dt.date.fromisoformat(str(day)) for day in (request.first, request.last))
    if days != [str(first + dt.timedelta(day)) for day in range((last - first).days + 1)]:
        held = f"{len(days)} days, up to {days[-1]}" if days else "no days"
        raise BadReply(f"the reply holds {held}, not every day from {first} to {last}")
    # Kept now, a blank that the service is about to fill would stay blank for ever.
    if not last_is_known and (dt.date.today() - last).days < 60:
        raise BadReply(f"the service has no data for {last} yet; shorten `days`", passing=False)


def _open_meteo(request: Request, body: bytes) -> None:
    daily = json.loads(body)["daily"]
    keys = ("time", "temperature_2m_mean", "precipitation_sum")
    rows = list(zip(*(daily[key] for key in keys), strict=True))
    _check_days(request, [row[0] for row in rows], None not in rows[-1])


def _nasa_power(request: Request, body: bytes) -> None:
    header, *lines = body.decode().split("-END HEADER-")[1].split()
    rows = [dict(zip(header.split(","), line.split(","), strict=True)) for line in lines]
    days = [
        dt.date(int(row["YEAR"]), 1, 1) + dt.timedelta(int(row["DOY"]) - 1)
        if "DOY" in row
        else dt.date(int(row["YEAR"]), int(row["MO"]), int(row["DY"]))
        for row in rows
    ]
    known = min(float(rows[-1]["T2M"]), float(rows[-1]["PRECTOTCORR"])) > -999
    _check_days(request, list(map(str, days)), known)


def _ibge(request: Request, body: bytes) -> None:
    labels, *rows = json.loads(body)
    if "Ano" not in labels.values() or not all("V" in row for row in [labels, *rows]):
        raise ValueError("not a SIDRA table")
    if not rows:
        raise BadReply("SIDRA has no rows for it; check `geocode`", passing=False)


def _file(request: Request, body: bytes) -> None:
    if body.startswith(b"PK\x03\x04"):
        whole = zipfile.is_zipfile(io.BytesIO(body))
    elif body.startswith(b"PAR1"):
        whole = body.endswith(b"PAR1")
    elif re.match(rb'\s*(\[\s*)?\{\s*"', body):
        data = json.loads(body)
        whole = isinstance(data, list) or bool({"daily", "hourly", "items"} & set(data))
    else:  # A table has a header and a row; a message such as "Forbidden" does not.
        whole = body.startswith(b"\xd0\xcf") or len(body.strip().splitlines()) > 1
    if not whole:
        raise ValueError("not a whole table")


_CHECKS = {"open-meteo": _open_meteo, "nasa-power": _nasa_power, "ibge": _ibge, "url": _file}


def excerpt(body: bytes) -> str:
    """The server's own words, short and printable."""
    text = body[:4000].decode(errors="replace")
    if match := re.search(r'"(?:reason|messages?|detail)":\s*\[?\s*"((?:[^"\\]|\\.)*)"', text):
        text = match[1]
    printable = "".join(c if c.isprintable() else " " for c in re.sub(r"<[^>]*>", " ", text))
    return " ".join(printable.split())[:200]


def check_reply(request: Request, body: bytes, measured: bool) -> None:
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
        _CHECKS[request.service](request, body)
    except (ValueError, LookupError, TypeError, AttributeError):
        raise BadReply(
            f"the reply is cut off or is not the data ({excerpt(body)[:80]!r})"
        ) from None
    marks_its_end = body.startswith((b"PK", b"PAR1", b"{", b"[")) or body.endswith((b"\n", b"\n\0"))
    if not (measured or marks_its_end):
        raise BadReply("the reply stops in the middle of a line, and the server gave no length")
