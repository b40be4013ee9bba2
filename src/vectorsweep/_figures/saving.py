"""Laying a figure out, and writing it."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import matplotlib
from matplotlib.backends import backend_pdf  # noqa: F401 (so that it is imported ahead)
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from vectorsweep._figures import shortcuts, style

_WIDEST_PICTURE = 1400


@contextmanager
def own_style(font_size: float) -> Iterator[None]:
    """Whatever the user's settings, which are as they were afterwards."""
    logging.getLogger("fontTools").setLevel(logging.ERROR)  # it remarks on the fonts' dates
    with matplotlib.rc_context(), shortcuts.taken():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(style.settings(font_size))
        yield


def lay_out(figure: Figure, dpi: float) -> None:
    """Place the panels once. While a figure has a layout engine, each save draws it twice."""
    FigureCanvasAgg(figure)  # one renderer, which remembers the sizes of texts
    figure.set_dpi(dpi)
    style.clear_titles(figure)
    if engine := figure.get_layout_engine():
        for _ in range(3 if any(axes.get_aspect() != "auto" for axes in figure.axes) else 1):
            engine.execute(figure)  # a panel of fixed shape finds its place only by turns
    figure.set_layout_engine(None)
    shortcuts.settle(figure)


def save(figure: Figure, path: Path, kind: str) -> None:
    """Without a date, the same figure is the same file."""
    if kind == "png":
        figure.canvas.draw()
        _pixels(figure).save(path, "PNG", compress_level=3, dpi=(figure.dpi,) * 2)
    else:
        figure.savefig(path, format=kind, dpi=figure.dpi, metadata={"CreationDate": None})


def _pixels(figure: Figure) -> Image.Image:
    assert isinstance(figure.canvas, FigureCanvasAgg)
    drawn = figure.canvas.buffer_rgba()
    assert drawn.shape
    return Image.frombuffer(
        "RGBX", (drawn.shape[1], drawn.shape[0]), drawn.cast("B"), "raw", "RGBX", 0, 1
    ).convert("RGB")


def save_small(figure: Figure, path: Path) -> None:
    """What was saved as PNG, in 128 colours, which looks the same at a third of the size."""
    image = _pixels(figure)
    image.thumbnail((_WIDEST_PICTURE, 3 * _WIDEST_PICTURE))
    image.quantize(128, Image.Quantize.FASTOCTREE).save(path, "PNG")
