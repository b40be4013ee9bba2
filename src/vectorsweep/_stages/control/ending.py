"""Where a model is bistable, the control that ends an established disease is more than R0 = 1."""

from dataclasses import dataclass

import numpy as np

from vectorsweep._analysis import floquet
from vectorsweep._analysis.continuation.diagram import diagram
from vectorsweep._analysis.continuation.line import Line
from vectorsweep._analysis.experiment import Table
from vectorsweep._analysis.reproduction import r0_frozen
from vectorsweep._analysis.several import all_endemic
from vectorsweep._models.calculus import take
from vectorsweep._stages.control.least import Box

_SHARES, _DAYS = np.linspace(0, 1, 33), 6


@dataclass(frozen=True)
class Ending:
    columns: Table
    bistable: bool
    doubts: list[str]


def _may_persist(box: Box, way: np.ndarray) -> bool:
    """Whether some equilibrium is endemic where R0 is below 1, on some day of the seasons."""
    experiment, days = box.experiment, np.array([box.experiment.freeze_day])
    if box.seasonal:
        days = np.arange(_DAYS) * 0.618034 % 1 * floquet.periods(experiment, {})[0]
    points = box.points(np.tile(_SHARES, len(days))[:, None] * way)
    points["t"] = np.repeat(days, len(_SHARES))
    rows = all_endemic(experiment, points)["row"]
    return bool(len(rows) and (r0_frozen(experiment, take(points, rows)) < 1 - 1e-9).any())


def to_end(box: Box, least: Table) -> Ending:
    """Beside each row of the least control. For a mix in a bistable model it is not sought."""
    value, doubts, each = least["value"].copy(), [], np.eye(len(box.names))
    bistable = _may_persist(box, each.sum(axis=0)) if len(each) > 1 else False
    for n, (name, base, reach) in enumerate(zip(box.names, box.base, box.reach, strict=True)):
        if not reach or not _may_persist(box, each[n]):
            continue
        low, high = sorted((base, base + reach))
        drawn, bistable = (
            diagram(Line(box.experiment, name, (low, high)), orbits=box.seasonal),
            True,
        )
        kind = "orbit" if drawn.seasonal else "equilibrium"
        lasting = [x.values for x in drawn.branches if x.endemic and x.kind == kind]
        share = max(
            (((x - base) / reach).max() for x in lasting if ((x - base) / reach).min() < 1),
            default=0,
        )
        value[n] = (
            base + max(share, least["amount"][n] / abs(reach)) * reach
            if share < 1 - 1e-9
            else np.nan
        )
        value[n] = np.nan if np.isnan(least["value"][n]) else value[n]
        doubts += drawn.doubts
    value[len(each) :] = np.nan if bistable else value[len(each) :]
    amount = np.abs(value - np.resize(box.base, len(value)))
    return Ending({"value_to_end": value, "amount_to_end": amount}, bistable, doubts)
