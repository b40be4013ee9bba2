"""What a stage is handed when a study is planned."""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Generic, TypeVar

from vectorsweep._analysis import floquet
from vectorsweep._code import code_digest
from vectorsweep._contract.records import Facts, Record
from vectorsweep._contract.stage import Lazy
from vectorsweep._files import digest
from vectorsweep._inputs.places.site import Site
from vectorsweep._models.view import ModelView
from vectorsweep._study.document import Document
from vectorsweep._study.sources import Sources
from vectorsweep._study.study import Basis, plain

K_co = TypeVar("K_co", bound=Basis, covariant=True)
R = TypeVar("R", bound=Record)
_ANALYSIS, _RUN, _SEASONAL_THRESHOLD = 20e-6, 15e-6, 500e-6
"""For one point of malaria_sir_sei, over five years on the seasonal curves."""
_DAILY, _DELAYS, _SMALL = 8, 40, 6
_ENTRY = 1.5e-6
"""For each entry of a large model's Jacobian: eigenvalues are most of an analysis."""


class Roster(Record):
    sites: list[Site]


class Weather(Facts):
    daily: bool


@dataclass
class Planning(Generic[K_co]):
    study: K_co
    model: ModelView
    document: Document
    checksums: dict[Path, str]
    max_points: int
    remembered: dict[str, Any] = field(default_factory=dict)
    """What the last run's surveys found, by all that they depended on."""
    surveyed: dict[str, Any] = field(default_factory=dict)

    def survey(self, function: Lazy, kind: type[R], *keys: str, placed: bool = True) -> R:
        """Call a function of this planning that reads the files under these keys of the study.

        So a fault in a file shows before any job starts. Files found sound are not read again.
        Among many places, a file is sound if it serves any one.
        """
        study = plain(self.study, self.checksums)
        seen = [study.get(key) for key in ("start", "days", "place", "places", "climate", *keys)]
        names = [path.name for path in self.checksums]
        key = digest(
            [function.name, code_digest(function.module), self.model.checksum, seen, names]
        )
        if key not in self.surveyed and (known := self.remembered.get(key)) is not None:
            self.surveyed[key] = known
        elif key not in self.surveyed:
            anywhere = Lazy(__package__, "sources.anywhere")
            found = anywhere(self, function) if placed and self.study.places else function(self)
            self.surveyed[key] = found.model_dump(mode="json")
        return kind.model_validate(self.surveyed[key])

    @cached_property
    def sites(self) -> list[Site]:
        if not self.study.places:
            return []
        return self.survey(Lazy(__package__, "sources.roster"), Roster, placed=False).sites

    @cached_property
    def weather(self) -> Weather:
        keys = (*Sources.model_fields, "drivers")
        return self.survey(Lazy(__package__, "sources.read"), Weather, *keys)

    def _weight(self, daily: bool) -> float:
        """The cost of a day of this study's runs, beside one of malaria_sir_sei's."""
        steps = _DELAYS if self.model.delays else _DAILY if daily or self.weather.daily else 1
        return len(self.model.compartments) / 6 * steps

    def analysis_seconds(self) -> float:
        """The equilibria of one point, or its frozen threshold."""
        return _ANALYSIS + _ENTRY * max(0, len(self.model.compartments) - _SMALL) ** 2

    def run_seconds(self, *, daily: bool = False) -> float:
        study = self.study
        return _RUN * self._weight(daily) * study.days / 1825 * (1e-5 / study.tolerance) ** 0.25

    def seasonal_seconds(self) -> float:
        """The rough cost of one seasonal threshold."""
        found = floquet.is_seasonal(self.model) and not floquet.obstacle(self.model)
        return (_SEASONAL_THRESHOLD * self._weight(False) + self.analysis_seconds()) * found
