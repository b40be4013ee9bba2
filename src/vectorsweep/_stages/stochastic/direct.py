"""Whole stochastic runs, day by day, for a notebook."""

import numpy as np

from vectorsweep._analysis.chance import runs
from vectorsweep._analysis.chance.starts import rounded
from vectorsweep._analysis.experiment import Experiment, Table
from vectorsweep._errors import InputError
from vectorsweep._stages.stochastic.section import Keys

_MOST_NUMBERS = 2**28


def daily(experiment: Experiment, study: Keys) -> tuple[Table, list[str]]:
    """The runs, one after another, and any doubts about them."""
    model, section, days = experiment.model, study.stochastic, np.arange(experiment.days + 1)
    assert section
    names = [*model.compartments, *model.counts]
    if "run" in names:
        raise InputError(f"The column `run` numbers the runs. Rename it in {model.name}.")
    if not 0 < section.runs <= (most := _MOST_NUMBERS // (len(days) * (len(names) + 3))):
        raise InputError(
            f"Give from 1 to {most:,} runs. For more, use a study, which keeps only summaries."
        )
    point = runs.Point(experiment, {}, section.leap, days)
    found = list(point.run(section.seed, np.arange(section.runs, dtype=float)))
    doubts = rounded(experiment, {})
    for code in np.unique(np.concatenate([x.status for x in found])):
        if not runs.has_numbers(code):
            raise InputError(f"These parameters give no runs ({runs.statuses(model)[code]}).")
        doubts += [f"Some runs are doubtful ({runs.statuses(model)[code]})."] * bool(code)
    *_, backward, blocked, _ = np.hstack([x.results for x in found]).mean(axis=1)
    table: Table = {"run": np.repeat(np.arange(section.runs), len(days))}
    table["day"] = np.tile(days, section.runs)
    table["date"] = np.datetime64(study.start) + table["day"]
    for n, name in enumerate(names):
        table[name] = np.concatenate([x.recorded[:, n].T.ravel() for x in found])
    return table, doubts + runs.doubts(model, backward, blocked)
