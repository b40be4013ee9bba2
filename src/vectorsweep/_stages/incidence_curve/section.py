"""The key `incidence_curve`."""

from vectorsweep._study.fields import Section
from vectorsweep._study.forms import Seed
from vectorsweep._study.sources import CasesSource
from vectorsweep._study.study import Basis


class IncidenceCurve(Section):
    """The least-squares fits of Gutierrez and Morales-Butler, one for each kind of importation."""

    cases: CasesSource
    """A table of weekly cases, for one season."""
    seed: Seed = 1
    """For the starting points of the search."""


class Keys(Basis):
    incidence_curve: IncidenceCurve | None = None
    """The dengue paper's least-squares fits."""
