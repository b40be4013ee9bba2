"""Gathering the branching-process chances, and the runs into a row for each point."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

from vectorsweep._analysis.chance import branching, crowding, runs
from vectorsweep._analysis.chance.starts import rounded
from vectorsweep._analysis.experiment import Table
from vectorsweep._analysis.outcomes import simulated_names
from vectorsweep._analysis.points import Repeated
from vectorsweep._contract.job import Job
from vectorsweep._contract.prose import counted
from vectorsweep._contract.records import Facts, Words
from vectorsweep._models.calculus import take
from vectorsweep._stages.stochastic import BRANCHING, curves, works
from vectorsweep._stages.stochastic.records import Cases, Chance, Named, Settings
from vectorsweep._stages.stochastic.section import ELIMINATION, SHARES
from vectorsweep._stages.stochastic.summary import QUANTILES, Summary, wilson

_CHANCES, _ROWS, _BEYOND_CHANCE = "curves/branching", 2**12, 4.5


def gather_chances(job: Job[Cases]) -> Facts:
    lacking = []

    def shape(results: Table) -> Table:
        lacking.append(np.isnan(results[branching.BY_END]).sum())
        return {name: results[name] for name in branching.NAMES}

    job.write(_CHANCES, (shape(results) for _, results in job.gather()))
    warning = (
        f"{counted(sum(lacking), 'point has', 'points have')} no branching-process chance: the "
        "values make no sense, or the rates are too fast or abrupt to follow."
    )
    crowded = [
        text
        for case in works.points(job)
        for first in {0, max(0, case.points.size - _ROWS)}
        for text in crowding.doubts(
            case.experiment, case.points.rows(first, min(first + _ROWS, case.points.size))
        )
    ]
    return Facts(warnings=[warning] * bool(sum(lacking)) + crowded[:1])


def _summaries(job: Job[Settings], size: str) -> Iterator[Summary]:
    """One for each point, in order."""
    section, days, results = job.settings.section, job.experiment.days, job.gather()
    held: Table = {"status": np.empty(0)}
    for work in works.runs(job):
        columns = [*simulated_names(job.model), *map(runs.on_day, work.options[2])]
        assert isinstance(work.points, Repeated)
        for _ in range(work.points.points.size):
            summary = Summary(columns, section.runs, days, (size, section.outbreak))
            while wanted := section.runs - summary.seen:
                held = held if len(held["status"]) else next(results)[1]
                summary.add(take(held, slice(wanted)))
                held = take(held, slice(wanted, None))
            yield summary
    next(results, None)  # lets the gathering end


class _Rows:
    """Makes the table's rows, and notes what is amiss in them."""

    def __init__(self, job: Job[Settings]) -> None:
        self.model, self.runs, self.done = job.model, job.settings.section.runs, 0
        self.chances = job.read(_CHANCES) if job.ran(BRANCHING) else None
        self.statuses, self.doubts, self.at_odds = Counter[int](), dict[str, None](), 0
        self.stunted = 0

    def _row(self, summary: Summary) -> dict[str, float]:
        self.statuses[summary.status] += 1
        said = runs.doubts(self.model, summary.mean("_backward"), summary.mean("_blocked"))
        self.doubts |= dict.fromkeys(said if self.runs else ())
        row = {name: summary.mean(name) for name in ("extinct", "outbreak")}
        for name in (*simulated_names(self.model), ELIMINATION):
            found = summary.tallies[name].quantiles(list(QUANTILES.values()))
            row |= {f"{name}_{word}": x for word, x in zip(QUANTILES, found, strict=True)}
        if not self.model.infected:
            row |= {name: np.nan for name in row if name.startswith(("extinct", ELIMINATION))}
        return {"status": summary.status} | row

    def table(self, summaries: Iterable[Summary]) -> Table:
        rows = list(map(self._row, summaries))
        found = {name: np.array([row[name] for row in rows]) for name in rows[0]}
        count, own = np.full(len(rows), self.runs), slice(self.done, self.done + len(rows))
        for name in ("extinct", "outbreak"):
            found[f"{name}_lower"], found[f"{name}_upper"] = wilson(found[name], count)
        table = {"status": Words(found.pop("status"), runs.statuses(self.model)), "runs": count}
        table |= {name: found.pop(name) for name in SHARES}
        for name in branching.NAMES:
            known = None if self.chances is None else self.chances[name].to_numpy()[own]
            table[name] = np.full(len(rows), np.nan) if known is None else known
        most = wilson(np.asarray(table["extinct"]), count, _BEYOND_CHANCE)[1]
        self.at_odds += int((most + 0.01 < np.asarray(table[branching.BY_END])).sum())
        lasting = 1 - np.asarray(table[branching.EVER])
        most = wilson(np.asarray(table["outbreak"]), count, _BEYOND_CHANCE)[1]
        self.stunted += int((2 * most + 0.05 < lasting).sum())
        self.done += len(rows)
        return table | found

    def warnings(self) -> list[str]:
        words = runs.statuses(self.model)
        said = [
            f"{counted(count, 'point has', 'points have')} "
            f"{'doubtful' if runs.has_numbers(np.array(code)) else 'no'} "
            f"stochastic outcomes ({words[code]})."
            for code, count in self.statuses.items()
            if code
        ]
        if self.at_odds:
            said.append(
                f"At {counted(self.at_odds, 'point')} fewer runs died out than the branching "
                "process gives, beyond chance. It takes infections to be rare, independent and "
                "not imported again; where they are not, trust the runs."
            )
        if self.stunted:
            said.append(
                f"At {counted(self.stunted, 'point')} the runs had under half the outbreaks that "
                "the branching process gives. The place may be too small, or the run too short, to "
                "reach stochastic.outbreak."
            )
        return [*said, *self.doubts]


def gather_runs(job: Job[Settings]) -> Chance:
    settings, model, names = job.settings, job.model, works.names(job.settings)
    size = next(iter(model.counts), f"peak_{model.watched}")
    summaries, rows, cases = _summaries(job, size), _Rows(job), works.points(job)
    kept = dict(zip(names, islice(summaries, len(names)), strict=True))
    named, columns = rows.table(kept.values()), settings.swept.columns if settings.swept else []
    rounding = [text for case in cases[: len(names)] for text in rounded(case.experiment, {})]

    def pieces() -> Iterator[Table]:
        def labels(codes: np.ndarray) -> Table:
            return {"scenario": Words(codes, names)} if settings.scenarios else {}

        if settings.scenarios or not columns:
            blank = {name: np.full(len(names), np.nan) for name in columns}
            yield labels(np.arange(len(names))) | blank | named
        swept = cases[-1].points
        for first in range(0, swept.size if columns else 0, _ROWS):
            count = min(_ROWS, swept.size - first)
            points = swept.rows(first, first + count)
            rounding.extend(rounded(job.experiment, points))
            yield labels(np.full(count, -1)) | points | rows.table(islice(summaries, count))

    job.write("stochastic", pieces())
    next(summaries, None)
    if sound := {name: x for name, x in kept.items() if x.sound and x.runs}:
        experiments = {name: case.experiment for name, case in zip(names, cases, strict=False)}
        job.write("curves/fans", curves.fans(sound, experiments))
        job.write("curves/sizes", curves.tallied(sound, size))
        job.write("curves/elimination", curves.tallied(sound, ELIMINATION))
    told = {"name": names, "elimination": named[f"{ELIMINATION}_q50"]}
    told |= {name: named[name] for name in ("extinct", "outbreak")}
    order = settings.order or names
    return Chance(
        warnings=list(dict.fromkeys(rows.warnings() + rounding)),
        section=settings.section,
        size=size,
        named=sorted(
            (x for x in Named.rows(told) if x.name in sound), key=lambda x: order.index(x.name)
        ),
    )
