"""The places on a plane: longitude is shortened as at the map's middle latitude."""

from dataclasses import dataclass

import numpy as np

from vectorsweep._contract.job import Results
from vectorsweep._inputs.places.outlines import eastward, straddles

_SPECK, _FEW = 0.015, 100
"""A place narrower than this share of the map is a dot; among more places, a fifth of that."""


@dataclass(frozen=True)
class Shapes:
    rings: dict[int, list[np.ndarray]]
    """By row of the atlas; under −1, the outlines of other places."""
    dots: dict[int, np.ndarray]
    """Of the places that have no outline, or too small a one to see."""
    low: np.ndarray
    high: np.ndarray
    stretch: float
    """The length of a degree of latitude, in degrees of longitude."""


def _ours(rings: dict[int, list[np.ndarray]], dots: dict[int, np.ndarray]) -> np.ndarray:
    own = (ring for n, some in rings.items() if n >= 0 for ring in some)
    return np.vstack([np.empty((0, 2)), *dots.values(), *own])


def shapes(results: Results) -> Shapes | None:
    rows, rings = {site.code: n for n, site in enumerate(results.sites)}, dict[int, list]()
    if results.has("curves/outlines"):
        table = results.columns("curves/outlines")
        firsts = np.unique(table["ring"], return_index=True)[1]
        points = np.column_stack([table["longitude"], table["latitude"]])
        for first, ring in zip(firsts, np.split(points, firsts[1:]), strict=True):
            rings.setdefault(rows.get(table["place"][first], -1), []).append(ring)
    dots = {
        n: np.array([site.longitude, site.latitude])
        for n, site in enumerate(results.sites)
        if n not in rings and site.latitude is not None
    }
    if not len(ours := _ours(rings, dots)):
        return None
    if straddles(ours[:, 0]):
        rings = {n: list(map(eastward, own)) for n, own in rings.items()}
        dots = {n: eastward(point) for n, point in dots.items()}
        ours = _ours(rings, dots)
    low, high = ours.min(axis=0), ours.max(axis=0)
    size = (high - low).max() or 1
    least = size * (_SPECK if len(rows) <= _FEW else _SPECK / 5)
    for n in [n for n in rings if n >= 0 and np.ptp(np.vstack(rings[n]), axis=0).max() < least]:
        dots[n] = np.vstack(rings.pop(n)).mean(axis=0)
    margin = np.maximum(0.03 * size, (size / 2 - (high - low)) / 2)
    stretch = 1 / max(0.2, np.cos(np.radians((low[1] + high[1]) / 2)))
    return Shapes(rings, dots, low - margin, high + margin, float(stretch))
