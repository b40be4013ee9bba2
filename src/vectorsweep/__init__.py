"""Sweeps, thresholds and sensitivity analysis for models of mosquito-borne disease.

The names here are the whole public interface; every module is private.
"""

from typing import TYPE_CHECKING, Any

from vectorsweep._bundled import WORKFLOW
from vectorsweep._errors import InputError
from vectorsweep._models.expr import cos, exp, floor, log, maximum, minimum, sin, sqrt, where
from vectorsweep._models.loading import load_model
from vectorsweep._models.model import Model

if TYPE_CHECKING:
    from vectorsweep._notebook import (
        bifurcation,
        equilibria,
        parameters,
        sensitivity,
        simulate,
        sweep,
        threshold,
    )
    from vectorsweep._results import open_results, run

__all__ = [
    "WORKFLOW",
    "InputError",
    "Model",
    "bifurcation",
    "cos",
    "equilibria",
    "exp",
    "floor",
    "load_model",
    "log",
    "maximum",
    "minimum",
    "open_results",
    "parameters",
    "run",
    "sensitivity",
    "simulate",
    "sin",
    "sqrt",
    "sweep",
    "threshold",
    "where",
]


def __getattr__(name: str) -> Any:
    """The notebook functions need pandas, which the workflow's short jobs should not wait for."""
    if name == "__version__":
        from importlib.metadata import version

        return version(__name__)
    if name in ("open_results", "run"):
        from vectorsweep import _results

        return getattr(_results, name)
    if name in __all__:
        from vectorsweep import _notebook

        return getattr(_notebook, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
