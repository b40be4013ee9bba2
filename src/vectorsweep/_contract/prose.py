"""Numbers and lists as every stage's sentences write them."""

import math
import re
from collections.abc import Iterable

from vectorsweep._analysis.meanings import meaning
from vectorsweep._analysis.outcomes import has_numbers
from vectorsweep._contract.job import Results
from vectorsweep._models.view import ModelView


def figure(value: float) -> str:
    if not math.isfinite(value):
        return "no value"
    if 1000 <= abs(value) < 1e12:
        return f"{value:,.0f}"
    return f"{value:.0f}" if 100 <= abs(value) < 1000 else f"{value:.3g}"


def joined(items: list[str]) -> str:
    return " and ".join([", ".join(items[:-1]), items[-1]] if len(items) > 1 else items)


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def interval(results: Results, scenario: str, quantity: str) -> str:
    """To follow a number, if some stage knows how sure it is."""
    found = results.interval(scenario, quantity)
    if not found or figure(found.lower) == figure(found.upper):
        return ""
    return f" (95% interval {figure(found.lower)} to {figure(found.upper)})"


def lacking(model: ModelView, status: str) -> str:
    """What a run with a status has, to follow its "has" or "have"."""
    return f"{'doubtful' if has_numbers(model, status) else 'no'} outcomes ({status})"


def percent(share: float) -> str:
    """Only all is 100%, and only none is 0%."""
    text = f"{share:.0%}"
    if 0 < share < 1:
        return {"0%": "under 1%", "100%": "over 99%"}.get(text, text)
    return text


def amount(value: float, unit: str) -> str:
    return f"{figure(value)} {unit}".strip()


def setting(model: ModelView, name: str, value: float) -> str:
    return f"{name} = {amount(value, model.parameters[name].unit)}"


def described(model: ModelView, name: str, value: float) -> str:
    """A setting, with what the parameter means."""
    words = meaning(model, name)
    return setting(model, name, value) + f" ({words})" * (words != name)


def capital(text: str) -> str:
    """A name such as `k` or `mu_H` keeps its case."""
    word = re.match(r"[a-z]{2,}(?= [^=])", text)
    return text[0].upper() + text[1:] if word else text


def marked(words: str, column: str) -> str:
    return f"{words}\ue000{column}\ue001"


def term(model: ModelView, column: str) -> str:
    """A column in words, marked so that `introduced` can give its name the first time."""
    words = meaning(model, column)
    return column if words == column else marked(words, column)


def introduced(sentences: Iterable[str]) -> list[str]:
    seen = set()

    def name(found: re.Match[str]) -> str:
        if found[1] in seen:
            return found[2] or ""
        seen.add(found[1])
        return f" ({found[1]}{'; ' if found[2] else ')'}"

    return [re.sub(r"\ue000(\w+)\ue001( \()?", name, text) for text in sentences]
