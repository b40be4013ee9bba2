"""A map of each layer."""

from collections.abc import Iterator

import numpy as np
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.path import Path

from vectorsweep._contract.job import Results
from vectorsweep._figures import style
from vectorsweep._figures.style import Canvas, Drawing, verbatim
from vectorsweep._stages.atlas.layers import NO_VALUE, Layer, layers
from vectorsweep._stages.atlas.shapes import Shapes, shapes


def draw(canvas: Canvas, results: Results) -> Iterator[Drawing]:
    if plane := shapes(results):
        table = results.read("atlas")
        for layer in layers(results):
            data = table[["place", "name", "latitude", "longitude", layer.column]]
            figure = _map(canvas, plane, layer)
            yield Drawing(f"map_{layer.name}", layer.title, figure, layer.caption, data=data)


def _map(canvas: Canvas, plane: Shapes, layer: Layer) -> Figure:
    (west, south), (east, north) = plane.low, plane.high
    shape = np.clip(plane.stretch * (north - south) / (east - west), 0.4, 1.2)
    figure, (axes,) = canvas.gallery(1, 1, 0.92 * shape + 0.06)
    fills = [[*layer.colours, NO_VALUE][n] for n in layer.classes] + ["#f7f7f7"]
    outlines = [
        Path.make_compound_path(*(Path(ring, closed=True) for ring in rings))
        for rings in plane.rings.values()
    ]
    colours = [fills[row] for row in plane.rings]
    axes.add_collection(PathCollection(outlines, fc=colours, ec="#777777", lw=0.15))
    if plane.dots:
        x, y = np.array(list(plane.dots.values())).T
        size = 12 if len(layer.classes) > 100 else 50
        axes.scatter(x, y, size, [fills[row] for row in plane.dots], ec=style.BLACK, lw=0.3)
    axes.set(xlim=(west, east), ylim=(south, north), aspect=plane.stretch)
    axes.set(xlabel="longitude (°)", ylabel="latitude (°)", title=verbatim(layer.title))
    if east > 180:
        axes.xaxis.set_major_formatter(lambda x, _: f"{x - 360 * (x > 180):g}".replace("-", "−"))
    entries = dict(zip(layer.labels, layer.colours, strict=True))
    entries |= {"no value": NO_VALUE} if -1 in layer.classes else {}
    handles = [Patch(fc=colour, ec=style.GREY, lw=0.3) for colour in entries.values()]
    style.legend_below(figure, handles, list(entries), across=4)
    return figure
