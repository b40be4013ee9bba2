"""The study's own plots of an outcome against one parameter or two."""

from vectorsweep._contract.records import Facts
from vectorsweep._contract.stage import Lazy, Stage, Step
from vectorsweep._stages.plots.section import Keys, Plot, problems, values


class Plots(Facts):
    """The settings, and all that the figures need beside the tables."""

    plots: list[Plot]


STEP = Step(
    "plots",
    Lazy(__name__, "jobs.tabulate"),
    Plots,
    lambda planning: Plots(plots=planning.study.plots) if planning.study.plots else None,
    Plots,
)
STAGE = Stage(
    (STEP,), Keys, values, problems, figures=Lazy(__name__, "figures.draw"), heading="Chosen plots"
)
