"""The key `association`."""

from collections.abc import Iterator

from pydantic import Field

from vectorsweep._contract.checks import Problem, among
from vectorsweep._models.view import ModelView
from vectorsweep._stages import calibration
from vectorsweep._study.fields import Section


class Association(Section):
    """A regression across places and years."""

    of: str
    """A parameter that is fitted `every: year`. Its logarithm is the response."""
    driver: str = Field(alias="with")
    """One of the study's `drivers`, after its transform."""


class Keys(calibration.Keys):
    association: Association | None = None
    """How a parameter fitted by year, and plain incidence, vary with a driver."""


def problems(study: Keys, model: ModelView) -> Iterator[Problem]:
    if not (section := study.association):
        return
    if not study.places:
        yield ("association",), "compares places. Add `places`, or remove the section."
    if not study.calibration or section.of not in study.calibration.yearly:
        fit = f"{{{section.of}: {{from: …, to: …, every: year}}}}"
        yield ("association", "of"), f"needs {section.of} by year. Add `calibration.fit: {fit}`."
    elif study.calibration.bounds[section.of][0] <= 0:
        yield ("calibration", "fit", section.of), "needs a logarithm. Set `from` above 0."
    yield from among(("association", "with"), [section.driver], study.drivers or {}, "a driver")
