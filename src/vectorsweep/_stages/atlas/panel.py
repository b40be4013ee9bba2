"""What the report's map knows of each place."""

import math

import numpy as np

from vectorsweep._contract.job import Results
from vectorsweep._contract.records import Record
from vectorsweep._inputs.places.site import Site
from vectorsweep._stages import calibration
from vectorsweep._stages.atlas.layers import NO_VALUE, Layer, layers
from vectorsweep._stages.atlas.shapes import Shapes, shapes

_WIDTH = 2000
_MOST_REPORTS, _MOST_LETTERS = 70_000, 900_000
"""Of all places together, which keeps the page small. Beyond the first, reports are added up."""

Curve = list[int | float | None]


class Town(Record):
    label: str
    path: str
    said: list[str]
    years: list[float] = []
    """Of the first and the last report, and of the first that was held out."""
    merged: int = 1
    fit: dict[str, Curve] = {}
    season: dict[str, Curve] = {}


class Map(Record):
    width: int
    height: int
    around: str
    missing: str = NO_VALUE
    layers: list[Layer]
    towns: list[Town]


def _short(values: np.ndarray | list[float | None]) -> Curve:
    return [
        None if not math.isfinite(x) else round(x) if x >= 10 or x % 1 == 0 else round(x, 1)
        for x in np.array(values, float).tolist()
    ]


def _path(plane: Shapes | None, row: int) -> str:
    if not plane:
        return ""
    scale = _WIDTH / (plane.high[0] - plane.low[0]) * np.array([1, -plane.stretch])
    corner, parts = np.array([plane.low[0], plane.high[1]]), []
    if row in plane.dots:
        x, y = ((plane.dots[row] - corner) * scale).round().astype(int)
        return f"M{x} {y}m-16 0a16 16 0 1 0 32 0a16 16 0 1 0-32 0z"
    for ring in plane.rings.get(row, ()):
        points = ((ring - corner) * scale).round().astype(int)
        steps = " ".join(map(str, np.diff(points, axis=0).ravel().tolist())).replace(" -", "-")
        parts.append(f"M{points[0, 0]} {points[0, 1]}l{steps}z")
    return "".join(parts)


def _with_fit(town: Town, place: Results, most: int) -> Town:
    fit, season = (place.columns(f"calibration/{name}") for name in ("fit", "season"))
    days = np.array(fit["start"], "datetime64[D]").astype(int)
    merged, held = math.ceil(len(days) / most), days[fit["held_out"]]
    groups, times = np.arange(len(days)) // merged, 1970 + days / 365.2425
    columns = {
        "reported": "observed",
        "fitted": "yearly_fit" if "yearly_fit" in fit else "best_fit",
    }

    def means(column: list[float]) -> np.ndarray:
        return np.bincount(groups, np.array(column, float)) / np.bincount(groups)

    curves = {label: _short(means(fit[name])) for label, name in columns.items()}
    even = len(days) < 3 or np.ptp(np.diff(days)) <= 3
    curves |= {} if even else {"year": means(times.tolist()).round(2).tolist()}
    profiles = {"reported": _short(season["observed"]), "predicted": _short(season["predicted"])}
    years = np.round([times[0], times[-1], *(1970 + held[:1] / 365.2425)], 2).tolist()
    return town.model_copy(
        update={"years": years, "merged": merged, "fit": curves, "season": profiles}
    )


def _town(results: Results, site: Site, path: str) -> Town:
    place, fault, count = results.at(site), results.fault(site), len(results.sites)
    said = [f"No {fault.step}: {fault.reason}"] if fault else []
    for sentence in place.findings():
        if sum(map(len, said)) + len(sentence) <= _MOST_LETTERS / count:
            said.append(sentence)
    town = Town(label=str(site), path=path, said=said)
    if not place.ran(calibration.STEP):
        return town
    return _with_fit(town, place, max(4, _MOST_REPORTS // count))


def content(results: Results) -> Map:
    plane, height = shapes(results), 0
    if plane:
        across, down = plane.high - plane.low
        height = round(_WIDTH * plane.stretch * down / across)
    return Map(
        width=_WIDTH,
        height=height,
        around=_path(plane, -1),
        layers=layers(results),
        towns=[_town(results, site, _path(plane, n)) for n, site in enumerate(results.sites)],
    )
