"""IBGE's two forms of reply as one table, in which a census that a place missed has no count."""

import json
import re
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

_ZONE = "Situação do domicílio"
_MAX_BYTES = 256 * 2**20


class Table(NamedTuple):
    """SIDRA's form: the label of each key, and rows whose `V` is a number or a sign."""

    labels: dict[str, str]
    rows: list[dict[str, str]]


def _labelled(variables: list[Any]) -> Iterator[dict[str, str]]:
    """The aggregates API nests years within places, categories and variables."""
    for variable in variables:
        for result in variable["resultados"]:
            categories = {}
            for classification in result["classificacoes"]:
                (categories[classification["nome"]],) = classification["categoria"].values()
            for series in result["series"]:
                place = series["localidade"]
                for year, value in series["serie"].items():
                    yield {
                        "Valor": "..." if value is None else str(value),
                        "Município (Código)": str(place["id"]),
                        "Município": re.sub(r" - ([A-Z]{2})$", r" (\1)", place["nome"]),
                        "Variável": variable.get("variavel", ""),
                        "Unidade de Medida": variable.get("unidade", "Pessoas"),
                        "Ano": year,
                        **categories,
                    }


def parse(body: bytes) -> Table:
    """Raises ValueError for anything but a reply of SIDRA or of the aggregates API."""
    try:
        data = json.loads(body)
        if data == [] or "resultados" in data[0]:
            rows = list(_labelled(data))
            labels = {f"D{n}N" if n else "V": x for n, x in enumerate(rows[0] if rows else ())}
            return Table(labels, [{key: row[x] for key, x in labels.items()} for row in rows])
        labels, *rows = data
        if "Ano" in labels.values() and all("V" in row for row in data):
            return Table(labels, [{key: str(row[key]) for key in labels} for row in rows])
    except (LookupError, TypeError, AttributeError, RecursionError):
        pass
    raise ValueError("not a table of IBGE's")


def _settle_dashes(table: Table) -> None:
    """A dash is zero where the place's other zones show that it was counted in that census.

    It is no count where they show that it was not. A zone on its own shows neither.
    """
    zone = [key for key, label in table.labels.items() if label.startswith(_ZONE)]
    which = [key for key in table.labels if key.startswith("D") and key not in zone]
    censuses = defaultdict(list)
    for row in table.rows:
        censuses[tuple(row[key] for key in which)].append(row)
    for rows in censuses.values():
        counted = any(re.match(r"[1-9]", row["V"]) for row in rows)
        whole = len(rows) > 1 or not zone or "Total" in (rows[0][key] for key in zone)
        for row in rows:
            if row["V"] in ("-", "0") and (counted or whole):
                row["V"] = "0" if counted else "..."


def _reply_in(path: Path) -> Table | None:
    try:
        with path.open("rb") as stream:
            listed = re.match(rb"(\xef\xbb\xbf)?\s*\[", stream.read(64))
        return parse(path.read_bytes()) if listed and path.stat().st_size <= _MAX_BYTES else None
    except (OSError, ValueError):
        return None


@contextmanager
def readable(path: Path) -> Iterator[Path]:
    """The file itself or, for a reply of IBGE's, a copy in SIDRA's form with its dashes settled."""
    table = _reply_in(path)
    if not (table and table.rows):
        yield path
        return
    _settle_dashes(table)
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, path.name)
        copy.write_text(json.dumps([table.labels, *table.rows]), encoding="utf-8")
        yield copy
