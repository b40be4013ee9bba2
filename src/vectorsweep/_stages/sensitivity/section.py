"""The key `sensitivity`."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import AfterValidator, Field

from vectorsweep._analysis.catalogue import all_outcomes
from vectorsweep._contract.checks import Given, Problem, among, ranges
from vectorsweep._models.view import ModelView
from vectorsweep._stages import sweep
from vectorsweep._study.axes import Bounds
from vectorsweep._study.fields import Section, Whole
from vectorsweep._study.forms import Bare, Names, Seed

MOST_SAMPLES, _MOST_RUNS = 2**18, 2**22


def _power_of_two(samples: int) -> int:
    if samples & (samples - 1):
        lower = 1 << (samples.bit_length() - 1)
        raise ValueError(f"Sobol samples come in powers of two. Use {lower} or {2 * lower}.")
    return samples


class Sensitivity(Section):
    """Sobol indices of the first, second and total order."""

    samples: Annotated[Whole, Field(ge=2, le=MOST_SAMPLES), AfterValidator(_power_of_two)] = 8192
    """Base samples. There are 2 × (parameters + 1) runs for each."""
    seed: Seed = 1
    """For the samples and for the confidence intervals."""
    outcomes: Names | None = None
    """Columns of sweep.parquet, or `r0_seasonal`; by default an R0, the peak and the cases."""
    bounds: dict[str, Bounds] | None = None
    """The parameters, each uniform between its bounds; by default the sweep's ranges."""


class Keys(sweep.Keys):
    sensitivity: Annotated[Sensitivity | None, Bare] = None
    """Sobol analysis."""


def values(study: Keys) -> Iterator[Given]:
    if study.sensitivity:
        yield from ranges(("sensitivity", "bounds"), study.sensitivity.bounds or {})


def problems(study: Keys, model: ModelView) -> Iterator[Problem]:
    if not (section := study.sensitivity):
        return
    if not (section.bounds or study.sweep or study.points):
        yield ("sensitivity",), "needs `bounds`, or a sweep to take them from."
    if section.samples * (2 * len(section.bounds or study.sweep or {}) + 2) > _MOST_RUNS:
        yield ("sensitivity", "samples"), f"means over {_MOST_RUNS:,} runs. Halve it."
    asked = section.outcomes or ()
    yield from among(("sensitivity", "outcomes"), asked, all_outcomes(model), "an outcome")
