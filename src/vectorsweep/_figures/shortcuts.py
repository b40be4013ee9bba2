"""Sparing Matplotlib work that it would repeat. The figures look the same with and without."""

import importlib
import string
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, nullcontext
from io import BytesIO
from types import SimpleNamespace
from typing import Any

import matplotlib
from fontTools import subset
from fontTools.ttLib import TTFont
from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.font_manager import FontManager, FontProperties
from matplotlib.mathtext import MathTextParser
from matplotlib.text import Text

_KNOWN = (3, 11)
"""The release whose private methods these keys were written from. Others go without them."""
_UNUSED = ("GDEF", "GPOS", "GSUB", "MATH", "kern")
_USUAL = string.printable[:95] + "°²·×–−′βγλμστφω"
_LAID_OUT_BY = """_text _rotation _rotation_mode _horizontalalignment _verticalalignment
_multialignment _linespacing _usetex _parse_math"""
_FIELDS = _LAID_OUT_BY.split()


def _text(text: Text, renderer: object) -> Hashable:
    figure, own = text.get_figure(root=True), vars(text)
    if not figure or text.get_wrap() or text.get_transform_rotates_text():
        return None
    font = hash(text.get_fontproperties())
    return type(renderer), figure.dpi, font, *(own[name] for name in _FIELDS)


def _font(_: FontManager, font: object, *more: object, **options: object) -> Hashable:
    return hash(font) if isinstance(font, FontProperties) and not (more or options) else None


def _formula(parser: Any, text: str, dpi: float = 72, font: object = None, **more: Any) -> Hashable:
    return vars(parser)["_output_type"], text, dpi, hash(font), *more.items()


def _remembering(function: Any, key: Callable[..., Hashable], known: dict[Hashable, Any]) -> Any:
    def remembered(*arguments: Any, **options: Any) -> Any:
        if (name := key(*arguments, **options)) is None:
            return function(*arguments, **options)
        if name not in known:
            known[name] = function(*arguments, **options)
        return known[name]

    return remembered


def _without_layout(load: Any) -> Any:
    """A PDF places each glyph itself, and cutting down these tables was most of its time."""

    def loaded(*arguments: Any, **options: Any) -> Any:
        font = load(*arguments, **options)
        for table in filter(font.__contains__, _UNUSED):
            del font[table]
        return font

    return loaded


def _shared_subsets(cut: Any) -> Any:
    """One subset of a font, with all its usual characters, serves most figures."""

    def subset_of(file: Any, glyphs: Iterable[int]) -> Any:
        usual = map(font_manager.get_font(file).get_char_index, map(ord, _USUAL))
        if (key := (file, frozenset([*usual, *glyphs]))) not in _SUBSETS:
            with cut(*key) as found:
                found.font.save(stream := BytesIO(), reorderTables=False)
            _SUBSETS[key] = stream.getvalue(), found.glyph_index_map
        content, places = _SUBSETS[key]
        font = TTFont(BytesIO(content), recalcTimestamp=False)
        return nullcontext(SimpleNamespace(font=font, glyph_index_map=places))

    return subset_of


_SUBSETS: dict[Hashable, tuple[bytes, dict[int, int]]] = {}
_REMEMBERED: list[tuple[type, str, Callable[..., Hashable], dict[Hashable, Any]]] = [
    (Text, "_get_layout", _text, {}),
    (FontManager, "_find_fonts_by_props", _font, {}),
    (MathTextParser, "parse", _formula, {}),
]


@contextmanager
def taken() -> Iterator[None]:
    """For figures in the default style, since what is remembered depends on it."""
    new: list[tuple[Any, str, Any]] = [(subset, "load_font", _without_layout(subset.load_font))]
    if matplotlib.__version_info__[:2] == _KNOWN:
        new += [
            (x, name, _remembering(getattr(x, name), key, known))
            for x, name, key, known in _REMEMBERED
        ]
        fonts = importlib.import_module("matplotlib.backends._backend_pdf_ps")
        new.append((fonts, "get_glyphs_subset", _shared_subsets(fonts.get_glyphs_subset)))
    with ExitStack() as stack:
        for owner, name, function in new:
            stack.callback(setattr, owner, name, getattr(owner, name))
            setattr(owner, name, function)
        yield


def settle(figure: Figure) -> None:
    """Once the panels are placed, their ticks and labels need not be found for each drawing."""
    if matplotlib.__version_info__[:2] != _KNOWN:
        return
    renderer = figure.canvas.get_renderer()  # type: ignore[attr-defined]
    for axes in figure.axes:
        held = axes.get_axes_locator(), axes.get_aspect() != "auto", axes.get_box_aspect()
        if any(held):
            continue  # these move when they are drawn
        for axis in list[Any]([axes.xaxis, axes.yaxis]):
            axis._update_ticks = axis._update_ticks().copy
            axis._update_label_position(renderer)
            place = axis.label.get_transform().transform(axis.label.get_position())
            axis.set_label_coords(*axes.transAxes.inverted().transform(place))
            if not axis.major.formatter.get_offset():  # which is all that they still place
                axis._get_ticklabel_bboxes = lambda *_: ([], [])
