"""What a column that no header names is, by its words and by its values."""

import re

from vectorsweep._inputs.tables.header import text_of
from vectorsweep._inputs.tables.numbers import MISSING, readings
from vectorsweep._inputs.tables.table import Column
from vectorsweep._inputs.tables.words import WORDS, fold, words

_AGES = re.compile(
    r"[<>≤≥]=? ?\d+.*|\d{1,3} ?(\+|[-–] ?\d{1,3}|(a|to|à) \d{1,3}).*|\d+ (y|e|and|ou) .*"
)


def says(column: Column, *groups: str) -> bool:
    said = {re.sub(r"(?<=[a-z]{4})\d+$", "", word) for word in words(column.title)}
    return any(said & WORDS[group] for group in groups)


def distinct(column: Column) -> list[str]:
    texts = dict.fromkeys(map(text_of, dict.fromkeys(column.cells)))
    return [text for text in texts if text.casefold() not in MISSING]


def is_text(column: Column) -> bool:
    """Names, not numbers or dates."""
    texts = distinct(column)[:200]
    return bool(texts) and all(
        re.search(r"[^\W\d_]{2}", x) and not readings(x) and not re.match(r"\d{4}-", x)
        for x in texts
    )


def is_group(column: Column) -> bool:
    """Whether it splits one place's count: by age, sex and the like, or by parts of the place."""
    if column.role == "group" or says(column, "group", "part"):
        return True
    texts = [x for x in distinct(column)[:200] if fold(x) not in WORDS["whole"]]
    known = [fold(x) in WORDS["group_values"] or bool(_AGES.fullmatch(x)) for x in texts]
    return len(texts) > 1 and sum(known) > 0.7 * len(known)
