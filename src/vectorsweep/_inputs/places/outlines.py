"""Outlines from GeoJSON, thinned to what a map can show."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from vectorsweep._errors import InputError
from vectorsweep._inputs.tables.archives import File, unpacked
from vectorsweep._inputs.tables.formats import open_text
from vectorsweep._inputs.tables.places import identity

_CELLS, _MOST_POINTS = 1200, 120_000
"""Across the map, and in all. The second bounds the size of the report."""
_SQUARE = np.array([[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]])
"""What is left of a place that is smaller than a cell."""


class Ring(NamedTuple):
    place: str
    """Empty for an outline that is of none of the study's places."""
    points: np.ndarray
    """[point, (longitude, latitude)], anticlockwise unless it is a hole."""


def _features(path: Path) -> list[Any]:
    with unpacked(File(path, str(path)), None) as files, open_text(files[0].path, None) as stream:
        try:
            data = json.load(stream)
        except json.JSONDecodeError as error:
            raise InputError(
                f"{path}, line {error.lineno}: this is not whole GeoJSON ({error.msg}). Export or "
                "download it again."
            ) from None
        except RecursionError:
            data = None
    kind = data.get("type") if isinstance(data, dict) else None
    features = [data] if kind == "Feature" else data.get("features") if kind else None
    if not isinstance(features, list) or not all(isinstance(x, dict) for x in features):
        raise InputError(f"{path} has no GeoJSON features. Export it as a FeatureCollection.")
    return features


def _polygons(geometry: Any) -> Iterator[Any]:
    if geometry and geometry["type"] == "GeometryCollection":
        yield from (polygon for part in geometry["geometries"] for polygon in _polygons(part))
    elif geometry and geometry["type"] in ("Polygon", "MultiPolygon"):
        rings = geometry["coordinates"]
        yield from [rings] if geometry["type"] == "Polygon" else rings


def _owners(path: Path, features: list[Any], codes: list[str]) -> list[str]:
    """By whichever property holds the most of the places' codes; of equals, `place`."""
    wanted, best = {identity(code): code for code in codes}, [""] * len(features)
    rows = [
        {"id": x.get("id"), **(x["properties"] if isinstance(x.get("properties"), dict) else {})}
        for x in features
    ]
    keys = sorted({key for row in rows for key in row}, key=lambda key: (key != "place", key))
    for key in keys:
        owners = [wanted.get(identity(str(row.get(key))), "") for row in rows]
        best = max(best, owners, key=lambda found: len(set(found) - {""}))
    if not any(best):
        raise InputError(
            f"{path}: no property of its outlines holds the code of a place, such as {codes[0]}. "
            f"They have: {', '.join(keys[:12])}. Add a property `place`."
        )
    return best


def _oriented(points: np.ndarray, hole: bool) -> np.ndarray:
    x, y = points.T
    clockwise = x @ np.roll(y, -1) < y @ np.roll(x, -1)
    return points if clockwise == hole else points[::-1]


def straddles(longitudes: np.ndarray) -> bool:
    """Whether they lie close together on both sides of 180°, as in Fiji."""
    return bool(np.ptp(longitudes) > 180 > np.ptp(longitudes % 360))


def eastward(points: np.ndarray) -> np.ndarray:
    """With longitudes from 0 to 360, unless that would tear them apart."""
    moved = points + np.where(points[..., :1] < 0, [360, 0], 0)
    return moved if np.ptp(moved[..., 0]) < 180 else points


def _thinned(rings: list[Ring], cell: float) -> list[Ring]:
    """Points go to a grid, so that neighbours keep their common border."""
    found = []
    for place, points in rings:
        snapped = np.round(points / cell)
        snapped = snapped[np.append(True, np.diff(snapped, axis=0).any(axis=1))] * cell
        if len(snapped) > 3:
            found.append(Ring(place, snapped))
    lost = {ring.place for ring in rings} - {ring.place for ring in found} - {""}
    specks = {place: points[0] for place, points in rings if place in lost}
    return found + [Ring(place, corner + cell * _SQUARE) for place, corner in specks.items()]


def read_outlines(path: Path, codes: list[str]) -> list[Ring]:
    features, rings = _features(path), []
    for n, (feature, owner) in enumerate(
        zip(features, _owners(path, features, codes), strict=True)
    ):
        try:
            own = [
                Ring(owner, _oriented(np.array([point[:2] for point in ring], float), bool(hole)))
                for polygon in _polygons(feature.get("geometry"))
                for hole, ring in enumerate(polygon)
            ]
        except (ValueError, LookupError, TypeError):
            raise InputError(
                f"{path}, feature {n + 1}: its geometry is damaged. Mend it."
            ) from None
        if not all((np.abs(ring.points) <= (360, 90)).all() for ring in own):
            raise InputError(
                f"{path}, feature {n + 1}: its points are not longitudes and latitudes. Export it "
                "in WGS 84 (EPSG:4326)."
            )
        rings += own
    if not (ours := [ring.points for ring in rings if ring.place]):
        raise InputError(f"{path} has no polygon for any place. Remove `places.outlines`.")
    if straddles(np.vstack(ours)[:, 0]):
        rings = [Ring(place, eastward(points)) for place, points in rings]
        ours = [ring.points for ring in rings if ring.place]
    low, high = np.vstack(ours).min(axis=0), np.vstack(ours).max(axis=0)
    size = max(float((high - low).max()), 1e-6)
    near = [
        x
        for x in rings
        if (x.points.max(axis=0) > low - size / 4).all()
        and (x.points.min(axis=0) < high + size / 4).all()
    ]
    cell = size / _CELLS
    found = _thinned(near, cell)
    while sum(len(x.points) for x in found) > _MOST_POINTS:
        found = _thinned(near, cell := 1.5 * cell)
    return found
