"""The names of what can be asked of a model."""

from vectorsweep._analysis import thresholds
from vectorsweep._analysis.chance import branching
from vectorsweep._analysis.outcomes import outcome_names
from vectorsweep._models.view import ModelView


def all_outcomes(model: ModelView) -> list[str]:
    seasonal = ["r0_seasonal"] * ("seasonal" in thresholds.kinds(model))
    return outcome_names(model) + seasonal + branching.names(model)


def reported_count(model: ModelView) -> str | None:
    """The count that surveillance would see."""
    return next((name for name in ("reported", "cases") if name in model.counts), None)
