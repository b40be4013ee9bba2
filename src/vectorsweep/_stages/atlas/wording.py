"""What holds across the places."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from vectorsweep._contract.job import Results
from vectorsweep._contract.prose import capital, counted, figure, joined, term
from vectorsweep._contract.records import Answer, Panel, Story
from vectorsweep._models.view import ModelView
from vectorsweep._stages.atlas import STEP, Atlas, panel
from vectorsweep._stages.atlas.layers import numbers


def _spread(values: np.ndarray, unit: str = "") -> str:
    low, middle, high = (figure(x) + unit for x in np.nanquantile(values, [0.1, 0.5, 0.9]))
    many = np.isfinite(values).sum() >= 10
    return f"{middle} in the median place" + f" (8 in 10 lie from {low} to {high})" * int(many)


def _findings(model: ModelView, atlas: Atlas, known: dict[str, np.ndarray]) -> Iterator[str]:
    name = atlas.parameter
    if (column := f"{name}_{atlas.kind}") in known:
        yield f"{capital(term(model, column))} is {_spread(known[column])}."
    if "distance" in known:
        fitted = np.isfinite(known["distance"])
        yield (
            f"Fitted {name} is {_spread(known[f'{name}_fitted'])}. In "
            f"{(known[f'r0_{atlas.kind}'][fitted] > 1).sum():,} of the {fitted.sum():,} fitted "
            "places the disease would persist without imported cases."
        )
    if "warming_change" in known:
        yield (
            f"Warming by {figure(atlas.warming or 0)} °C changes the threshold by "
            f"{_spread(100 * known['warming_change'], '%')}."
        )
    if "season_score" in known:
        years = "not fitted" if atlas.held_out else "fitted, which flatters the model"
        earlier = known.get("earlier_score")
        yield (
            f"In the years {years}, the predicted season's correlation with the reported one "
            f"is {_spread(known['season_score'])}"
        ) + ("." if earlier is None else f"; a place's own past has {np.nanmedian(earlier):.2f}.")


def tell(results: Results) -> Story:
    atlas, statuses = results.facts(STEP), results.columns("atlas")["status"]
    lacking = [f"{statuses.count(x):,} had {x}" for x in dict.fromkeys(statuses) if x != "ok"]
    tally = (
        f"Of {counted(len(statuses), 'place')}, {statuses.count('ok'):,} got through every stage"
    )
    tally += f"; {joined(lacking)}, and atlas.parquet says why." if lacking else "."
    template = Path(__file__).with_name("map.html")
    findings = [*_findings(results.model, atlas, numbers(results)), tally]
    return Story(
        findings,
        ["Each place was studied on its own."],
        [atlas.parameter] if atlas.parameter else [],
        panels=[Panel("map", "The places", template, partial(panel.content, results))],
        answer=Answer(10, findings[0], "map_threshold"),
    )
