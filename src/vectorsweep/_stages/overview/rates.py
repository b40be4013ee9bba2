"""The model's named rates against the climate."""

import numpy as np

from vectorsweep._analysis.daily import seen_climate
from vectorsweep._analysis.experiment import Experiment, Table, concatenate
from vectorsweep._models.calculus import evaluate
from vectorsweep._models.expr import Expr, rewrite


def rates(experiment: Experiment) -> Table:
    """Each named rate against temperature and against rain, the other held at its mean."""
    model, tables = experiment.model, []
    drivers = dict(zip(("temperature", "rainfall"), model.climate, strict=True))
    seen = dict(zip(drivers, seen_climate(experiment).T, strict=True))
    reach = {
        "temperature": (min(15, seen["temperature"].min()), max(35, seen["temperature"].max())),
        "rainfall": (0, 1.25 * max(seen["rainfall"].max(), 1)),
    }
    free = {formula: Expr("parameter", value=f"_{name}") for name, formula in drivers.items()}
    for name, rate in model.rates.items():
        formula = rewrite(rate.formula, lambda node: free.get(node, node))
        for driver in drivers:
            if f"_{driver}" in formula.names("parameter") and not formula.names("state"):
                x = np.linspace(*reach[driver], 201)
                values = {f"_{d}": seen[d].mean() for d in drivers} | {f"_{driver}": x}
                y = evaluate([formula], experiment.values(values), experiment.forcing)[0]
                inside = (x >= seen[driver].min()) & (x <= seen[driver].max())
                labels = {"rate": np.full(len(x), name), "driver": np.full(len(x), driver)}
                tables.append(labels | {"driver_value": x, "value": y, "in_climate": inside})
    return concatenate(tables) if tables else {}
