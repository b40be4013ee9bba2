"""The blind spot of a delay whose length or loss changes while individuals wait in it."""

from collections.abc import Iterator

import numpy as np

from vectorsweep._inputs.forcing import Forcing
from vectorsweep._models.calculus import Values, count_rows, evaluate, take
from vectorsweep._models.expr import TIME
from vectorsweep._models.view import ModelView

_PROBES, _NOTICED = 16, 0.1


def doubts(model: ModelView, values: Values, forcing: Forcing | None, days: int) -> Iterator[str]:
    """For each delay whose outflow is off by over a tenth on some day, at some of these points."""
    for delay in (x for x in model.delays if TIME in x.days.symbols | x.loss.symbols):
        t, rows = np.arange(days + 1.0)[:, None], count_rows(values)
        some = take(values, np.linspace(0, rows - 1, min(rows, _PROBES)).astype(int))
        lag, loss = (
            x + 0 * t for x in evaluate([delay.days, delay.loss], some | {"t": t}, forcing)
        )
        (halfway,) = evaluate([delay.loss], some | {"t": np.maximum(t - lag / 2, 0)}, forcing)
        with np.errstate(all="ignore"):
            stretched, lost = np.abs(np.diff(lag, axis=0)), np.abs(loss - halfway) * lag
        if (stretched > _NOTICED).any() or (lost > _NOTICED).any():
            yield (
                f"The delay in {delay.stage} changes quickly, in its length or its loss. Each day "
                "uses that day's values for the whole wait, so its outflow can be off by over a "
                "tenth. A chain of compartments has no such error."
            )
