"""From the study's section to the design and the settings of each method."""

from collections.abc import Iterator
from statistics import median

import numpy as np

from vectorsweep._analysis.chance import branching
from vectorsweep._analysis.experiment import Experiment
from vectorsweep._analysis.outcomes import outcome_names, simulated_names
from vectorsweep._contract.checks import among, unusable
from vectorsweep._contract.planning import Planning
from vectorsweep._contract.records import PointSet
from vectorsweep._models.parts import Parameter
from vectorsweep._stages import sweep
from vectorsweep._stages.sensitivity.distribution import Distribution, uniform
from vectorsweep._stages.sensitivity.records import Design, Screening, Settings
from vectorsweep._stages.sensitivity.section import Keys, Method, Sensitivity

_MOST_RUNS, _MOST_OVER_TIME = 2**22, 2**25
_FIRST_SAMPLES, _CAP, _ENOUGH_FOR_PRCC, _TRAJECTORIES = 1024, 65536, 2048, 256
_DAYS, _SPREAD = 40, 0.2


def samples_file(method: Method) -> str:
    return f".work/points/{method}.f8"


def about(declared: Parameter, value: float, spread: float) -> Distribution | None:
    """A share either side of the value or, at zero, of the valid range. A switch has none."""
    room = spread * (abs(value) or declared.high - declared.low)
    if not np.isfinite(room) or (declared.whole and declared.high - declared.low <= 1):
        return None
    room = max(1, round(room)) if declared.whole else room
    low = max(declared.low, value - room, 1 if declared.whole and declared.positive else -np.inf)
    high = min(declared.high, value + room)
    return uniform(low, high) if low < high else None


def around(experiment: Experiment, asked: Screening) -> dict[str, Distribution]:
    declared = experiment.model.parameters
    found = {
        name: about(declared[name], experiment.base[name], asked.spread) for name in asked.names
    }
    return {name: given for name, given in found.items() if given}


def _screened(planning: Planning[Keys]) -> dict[str, Distribution | None]:
    study, model, section = planning.study, planning.model, planning.study.sensitivity
    if not section or section.bounds or study.sweep or study.points:
        return {}
    return {
        name: about(x, study.parameters.get(name, x.default), section.spread or _SPREAD)
        for name, x in model.parameters.items()
        if not unusable(study, model, name)
    }


def screening(planning: Planning[Keys]) -> Screening | None:
    section, names = planning.study.sensitivity, [k for k, x in _screened(planning).items() if x]
    return Screening(names=names, spread=section.spread or _SPREAD) if section and names else None


def _bounds(planning: Planning[Keys], section: Sensitivity) -> dict[str, Distribution]:
    declared, swept = planning.model.parameters, sweep.swept(planning).items()
    found = section.bounds or {name: x for name, x in _screened(planning).items() if x}
    found = found or {name: uniform(x[0], x[-1]) for name, x in swept if not declared[name].whole}
    if not found:
        raise planning.document.error(
            ("sensitivity",), "needs `bounds`: nothing in the sweep varies."
        )
    return found


def _check_groups(
    planning: Planning[Keys], groups: dict[str, list[str]], varied: list[str]
) -> None:
    members = [name for names in groups.values() for name in names]
    for group, names in groups.items():
        place = ("sensitivity", "groups", group)
        for problem in among(place, names, varied, "a sampled parameter"):
            raise planning.document.error(*problem)
        for name in (name for name in names if members.count(name) > 1):
            raise planning.document.error(place, f"{name} is listed twice. Keep it in one group.")
        if group in varied and group not in names:
            raise planning.document.error(place, "is also a parameter's name. Choose another.")
        if len(names) == len(varied):
            raise planning.document.error(place, "holds every parameter. Leave at least one out.")


def _power_of_two(samples: int) -> int:
    return 1 << (samples - 1).bit_length()


def _methods(planning: Planning[Keys], section: Sensitivity) -> list[Method]:
    return section.methods or ["morris" if _screened(planning) else "sobol"]


def design(method: Method, planning: Planning[Keys]) -> Design | None:
    if not (section := planning.study.sensitivity) or method not in _methods(planning, section):
        return None
    bounds, groups = _bounds(planning, section), section.groups or {}
    _check_groups(planning, groups, list(bounds))
    if section.samples == "auto":
        samples = _FIRST_SAMPLES if method == "sobol" else _ENOUGH_FOR_PRCC
        samples = min(samples, 1 << ((section.max_samples or _CAP).bit_length() - 1))
    else:
        samples = _power_of_two(section.samples) if method == "sobol" else section.samples
    if method == "morris":
        samples = section.trajectories or min(samples, _TRAJECTORIES)
    found = Design(
        method=method,
        bounds=bounds,
        groups={} if method == "prcc" else groups,
        samples=samples,
        seed=section.seed,
    )
    place = ("sensitivity", "trajectories" if method == "morris" else "samples")
    if found.runs > _MOST_RUNS:
        raise planning.document.error(place, f"means over {_MOST_RUNS:,} runs. Halve it.")
    if method == "prcc" and samples < (fewest := len(bounds) + 4):
        raise planning.document.error(place, f"is too few for PRCC. Use at least {fewest}.")
    return found


def _days(last: int) -> list[int]:
    """Evenly spaced, with a few more near the start, where an outbreak takes off."""
    steps = np.append([0.125, 0.25, 0.5, 0.75, 1.5], np.arange(1, _DAYS + 1))
    return sorted({max(1, round(step * last / _DAYS)) for step in steps.tolist()})


def settings(method: Method, planning: Planning[Keys]) -> Settings | None:
    model, section, asked = planning.model, planning.study.sensitivity, design(method, planning)
    if not section or not asked:
        return None
    numbers = [name for name in outcome_names(model) if name.startswith("r0_")]
    usual = [*numbers[:1], simulated_names(model)[0], *list(model.counts)[:1]]
    outcomes = list(dict.fromkeys(section.outcomes or usual))
    series = list(dict.fromkeys(section.over_time or ())) if method == "sobol" else []
    days = _days(planning.study.days) if series else []
    most = min(_MOST_RUNS, _MOST_OVER_TIME // (len(series) * len(days) or 1))
    if asked.runs > most:
        problem = "needs too much memory at so many samples. List fewer, or halve `samples`."
        raise planning.document.error(("sensitivity", "over_time"), problem)
    cap = min(section.max_samples or _CAP, most * asked.samples // asked.runs)
    return Settings(
        points=PointSet(
            columns=list(model.in_order(asked.bounds)), size=asked.runs, file=samples_file(method)
        ),
        design=asked,
        outcomes=outcomes,
        extras=sorted(set(outcomes) - set(outcome_names(model))),
        over_time=series,
        days=days,
        cap=cap if section.samples == "auto" and method == "sobol" else 0,
    )


def _logarithmic(planning: Planning[Keys]) -> list[str]:
    """The swept axes that have a log scale, or values that look like one."""
    axes = planning.study.sweep or {}
    return [
        name
        for name, x in sweep.swept(planning).items()
        if name in axes and x[0] > 0
        if axes[name].scale == "log" or (x[-1] >= 30 * x[0] and median(x) < x[-1] / 5)
    ]


def remarks(planning: Planning[Keys]) -> Iterator[str]:
    if not (section := planning.study.sensitivity):
        return
    sobol = design("sobol", planning)
    if sobol and section.samples not in ("auto", sobol.samples):
        yield (
            f"Sobol samples come in powers of two, so {section.samples:,} was rounded up to "
            f"{sobol.samples:,}."
        )
    if set(section.outcomes or ()) & set(branching.NAMES):
        yield from branching.blind_spots(planning.model)
    if left_out := [name for name, x in _screened(planning).items() if not x]:
        yield (
            f"The screening leaves out {', '.join(left_out)}: a switch, or a zero with no range, "
            "has no share to vary by. To include them, write `sensitivity.bounds`."
        )
    bounds = {} if section.bounds else _bounds(planning, section)
    if logs := [name for name in _logarithmic(planning) if name in bounds]:
        forms = ("[{:.12g}, {:.12g}]", "{{distribution: loguniform, from: {:.12g}, to: {:.12g}}}")
        line = ", ".join(f"{k}: {forms[k in logs].format(*x.support)}" for k, x in bounds.items())
        yield (
            f"The sweep has {' and '.join(logs)} on a log scale, but sensitivity samples "
            "uniformly, so nearly all samples are large and every index may mislead. To sample on "
            f"the log scale, write under `sensitivity`: bounds: {{{line}}}"
        )
