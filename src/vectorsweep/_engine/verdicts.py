"""How a run can end. The codes of a system's own requirements and compartments follow these."""

from vectorsweep._models.system import System

UNSUITED, STIFF, DIPS = -1, -2, -3
"""Never a run's status: it needs steps of its own, or the implicit method; or a pass on the
shared mesh went below zero, which may be that pass's own error."""
OK, SENSITIVE, DIVERGED, UNDEFINED, STALLED, RESTLESS, INVALID = range(7)


def first_negative(system: System) -> int:
    return INVALID + len(system.requirements)


def first_suspect(system: System) -> int:
    """From this code on, runs keep their numbers."""
    return first_negative(system) + len(system.nonnegative)


def statuses(system: System) -> list[str]:
    """The words for each code."""
    return [
        "ok",
        "inaccurate: the run is too sensitive to compute, as chaotic ones are; try fewer days or "
        "a looser tolerance, and do not rely on any one run's numbers",
        "diverged: the solution grows without bound",
        "diverged: a rate is not a number, as after 0/0 or the root of a negative number",
        "inaccurate: a rate becomes infinite, or too abrupt for any step to follow",
        "inaccurate: the rates swing or switch too often to follow for so long; try fewer days",
        *(f"invalid: {check.problem}" for check in system.requirements),
        *(f"negative: {state} goes below zero" for state in system.nonnegative),
        *(
            f"negative: {state} goes below zero; if it is meant to, declare it signed=True"
            for state in system.suspect
        ),
    ]
