"""Words in headers and cells, whatever their case or accents. The words are in vocabulary.toml."""

import re
import tomllib
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

_DATA = tomllib.loads(Path(__file__).with_name("vocabulary.toml").read_text("utf-8"))


@dataclass(frozen=True)
class Layout:
    """A source that is known by its headers."""

    name: str
    headers: list[str]
    whole: bool = False
    given: str | None = None
    temperature: str | None = None
    rain: str | None = None
    people: str | None = None


def fold(text: str) -> str:
    """Lower-case words with no accents or punctuation, one space apart."""
    letters = unicodedata.normalize("NFKD", text.replace("º", "°").replace("’", "'"))
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W_]+", bare.casefold()))


@lru_cache(maxsize=4096)
def words(header: str) -> tuple[str, ...]:
    """A header's folded words; `tempMax` is two."""
    return tuple(fold(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", header)).split())


def among(text: str) -> frozenset[str]:
    return frozenset(text.split())


def by_phrase(**phrases: str) -> dict[str, str]:
    """A look-up from each comma-separated phrase, without its spaces, to its keyword."""
    return {
        "".join(phrase.split()): role
        for role, listing in phrases.items()
        for phrase in listing.split(",")
    }


def squeezed(header: str) -> str:
    return "".join(words(header))


def bare(header: str) -> str:
    """All before its first bracket, where a unit would be."""
    return re.split(r"[(\[]", header)[0]


def listing(items: list[str], most: int = 12) -> str:
    shown = ", ".join(repr(item[:60]) for item in items[:most])
    return shown + (f" and {len(items) - most} more" if len(items) > most else "")


MONTHS: dict[str, int] = _DATA["short_months"] | {
    spelling: number
    for names in _DATA["months"]
    for number, name in enumerate(names.split(), 1)
    for spelling in (name, name[:3])
    if spelling != "jui"  # juin or juillet
}
HEADERS = {kind: by_phrase(**phrases) for kind, phrases in _DATA["headers"].items()}
WORDS = {kind: among(text) for kind, text in _DATA["words"].items()}
UNITS = {
    kind: {unit: among(text) for unit, text in each.items()}
    for kind, each in _DATA["units"].items()
}
LAYOUTS = [Layout(**layout) for layout in _DATA["layouts"]]
