"""The survey of a study's climate and population."""

from vectorsweep._contract.planning import Planning, Weather
from vectorsweep._inputs.prepare import check
from vectorsweep._study.study import Basis


def read(planning: Planning[Basis]) -> Weather:
    climate, inputs = planning.study.climate, check(planning.study)
    forcing = inputs.forcing
    tabulated = climate.source != "seasonal" and not climate.fit
    return Weather(readings=inputs.readings, daily=tabulated and not (forcing and forcing.smooth))
