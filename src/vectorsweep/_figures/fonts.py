"""Finding fonts for users' text in scripts that Matplotlib's own font lacks."""

import logging
import re
import warnings
from contextlib import suppress
from functools import cache

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

_USUAL = "DejaVu Sans"
_MATHEMATICS = re.compile(r"(?<!\\)\$.*?(?<!\\)\$")


@cache
def _characters(path: str) -> frozenset[str]:
    with suppress(OSError, RuntimeError):
        if (font := FT2Font(path)).scalable and "Color" not in font.family_name:
            return frozenset(map(chr, font.get_charmap()))
    return frozenset()


@cache
def _installed() -> list[str]:
    """Plain faces first."""
    return sorted(
        font_manager.findSystemFonts(), key=lambda path: ("Bold" in path, len(path), path)
    )


def _family(path: str) -> str:
    font_manager.fontManager.addfont(path)
    return FT2Font(path).family_name


def cover(figure: Figure) -> str:
    """Give each text the fonts that it needs. Returns the characters that none has."""
    usual, missing = _characters(str(font_manager.findfont(_USUAL))), ""
    for text in figure.findobj(Text):
        words = _MATHEMATICS.sub("", text.get_text())
        letters = {letter for letter in words if not letter.isspace()}
        if not (wanted := letters - usual):
            continue
        # Beside mathematics Matplotlib uses one font only, which must then have every letter.
        alone = words != text.get_text()
        families = [] if alone else [_USUAL]
        for path in _installed():
            if (letters <= _characters(path)) if alone else (wanted & _characters(path)):
                families.append(_family(path))
                if not (wanted := wanted - _characters(path)):
                    break
        text.set_fontfamily(families or [_USUAL])
        missing += "".join(letter for letter in words if letter in wanted)
    if missing:  # the caller says so once, in place of a remark for each
        warnings.filterwarnings("ignore", "Glyph .* missing")
        logging.getLogger("matplotlib.mathtext").setLevel(logging.ERROR)
    return "".join(dict.fromkeys(missing))
