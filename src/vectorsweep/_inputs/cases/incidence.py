"""Incidence as the Trajetorias dataset defines it (Rorato et al. 2023), in both directions.

    incidence = cases / (population × years) × 100,000

with the population of the middle of the period.
"""

from typing import Any

PER = 100_000


def incidence_from(cases: Any, population: Any, years: float) -> Any:
    """Cases per 100,000 people a year."""
    return cases / (population * years) * PER


def population_from(cases: float, incidence: float, years: float) -> float:
    """The people among whom so many cases make that incidence."""
    return cases / (incidence * years) * PER


def cases_from(incidence: float, population: float, years: float) -> float:
    return incidence * population * years / PER
