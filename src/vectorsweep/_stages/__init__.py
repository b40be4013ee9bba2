"""The stages, in the order in which a report tells of them."""

from importlib import import_module

from vectorsweep._contract.stage import Stage

NAMES = (
    "inputs",
    "calibration",
    "bifurcation",
    "overview",
    "sweep",
    "plots",
    "sensitivity",
    "control",
    "incidence",
    "incidence_curve",
    "scenarios",
    "stochastic",
    "phase_portrait",
    "uncertainty",
    "atlas",
    "association",
)
STAGES: dict[str, Stage] = {name: import_module(f"{__name__}.{name}").STAGE for name in NAMES}
