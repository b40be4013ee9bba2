"""Whether a few infected individuals act independently, as the branching process takes them to."""

import numpy as np

from vectorsweep._analysis.chance.branching import obstacle
from vectorsweep._analysis.experiment import Experiment
from vectorsweep._analysis.frozen import frozen
from vectorsweep._models.calculus import Values, evaluate

_FEW, _TRACE, _NOTICED, _DAYS = 5.0, 1e-6, 0.1, 12


def doubts(experiment: Experiment, points: Values) -> list[str]:
    """Compares each rate for a few infected with its slope at none, on days through the run."""
    model, infected = experiment.model, set(experiment.model.infected)
    if obstacle(model):
        return []
    flows = [x for x in model.flows if not x.imported and infected & {x.source, x.target}]
    values, starts = experiment.values({**points, "t": 0.0}), frozen(model).starts
    sizes = evaluate(list(starts.values()), values, experiment.forcing)
    clear = {x.value: size for x, size in zip(starts, sizes, strict=True)}
    clear |= {x.value: 0.0 for x in infected}
    values = {**values, **clear, "t": np.linspace(0, experiment.days, _DAYS)[:, None]}
    for state in model.infected:
        own = [x.rate for x in flows if state in x.rate.symbols]
        found = (
            evaluate(own, {**values, state.value: size}, experiment.forcing)
            for size in (0.0, _TRACE, _FEW)
        )
        with np.errstate(all="ignore"):
            for none, trace, few in zip(*found, strict=True):
                straight, true = (trace - none) * (_FEW / _TRACE), few - none
                if np.any(np.abs(true - straight) > _NOTICED * np.abs(true) + 1e-12):
                    return [
                        f"A rate is not in proportion to the number in {state}, even among "
                        f"{_FEW:.0f} individuals. The branching process takes it to be, so its "
                        "chance of an outbreak may be far off: trust the stochastic runs."
                    ]
    return []
