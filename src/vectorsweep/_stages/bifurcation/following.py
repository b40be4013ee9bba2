"""Every branch along the parameter, at the study's values of the others."""

import numpy as np

from vectorsweep._analysis import floquet, thresholds
from vectorsweep._analysis.continuation import tables
from vectorsweep._analysis.continuation.diagram import Diagram, diagram
from vectorsweep._analysis.continuation.line import Line
from vectorsweep._analysis.experiment import Experiment
from vectorsweep._analysis.frozen import frozen
from vectorsweep._analysis.thresholds import Span
from vectorsweep._contract.job import Job
from vectorsweep._models.view import ModelView
from vectorsweep._stages.bifurcation import CurveSettings, Followed, Special


def _shown_compartments(model: ModelView) -> list[str]:
    """Those who catch the first infection that the model declares, and the watched compartment."""
    source = next((flow.source for flow in model.flows if flow.new), None)
    return [state.value for state in (source, model.watched) if state is not None]


def _without_endemic(drawn: Diagram) -> str | None:
    """Why the diagram has no endemic equilibrium, if it has none."""
    seen = [(x, tables.inside(drawn, x)) for x in drawn.branches if x.kind == "equilibrium"]
    if not seen or any(branch.endemic and inside.sum() > 1 for branch, inside in seen):
        return None
    if all(branch.stable[inside].all() for branch, inside in seen):
        return "r0_frozen stays below 1 throughout"
    if frozen(drawn.line.experiment.model).linear:
        return "the model is linear, so above the threshold it grows without limit"
    return "an epidemic burns out unless births or lost immunity renew the susceptible"


def _rising(experiment: Experiment, name: str, span: Span, found: dict[str, float]) -> bool | None:
    kind = thresholds.truest(experiment.model)
    if np.isnan(threshold := found.get(f"{name}_{kind}", np.nan)):
        return None
    beside = threshold + np.array([-1e-3, 1e-3]) * (abs(threshold) or 1)
    values = np.concatenate([beside, np.linspace(*span, 5), [experiment.base[name]]])
    numbers = thresholds.reproduction_number(experiment, {name: values}, kind)
    sure = np.abs(numbers - 1) > 1e-5
    agrees = ((numbers > 1) == (values > threshold))[sure]
    return bool(agrees[0]) if len(set(agrees)) == 1 else None


def run(job: Job[CurveSettings]) -> Followed:
    experiment, asked, name = job.experiment, job.settings.search, job.settings.search.parameter
    swept, model = job.model.in_order(job.settings.swept), job.model
    search = thresholds.search_span(experiment, name, asked.span)
    found = {k: x[0] for k, x in thresholds.thresholds(experiment, {}, name, search).items()}
    if asked.span:
        span = asked.span
    elif name in swept:
        span = swept[name][0], swept[name][-1]
    else:
        span = thresholds.span_around(experiment, name, list(found.values()))
    drawn = diagram(Line(experiment, name, span, tuple(swept.get(name, ()))))
    job.write("branches", rows := tables.branches(drawn))
    job.write("bifurcations", special := tables.bifurcations(drawn))

    x, main = tables.column(model, name), "orbit" if drawn.seasonal else None
    own = (rows[x] == experiment.base[name]) & rows["stable"] & (rows["kind"] == "orbit")
    own &= sum(rows[f"max_{state}"] for state in model.infected) > 0
    kept = [f"{word}_{model.watched}" for word in ("min", "max")]
    kept += [f"{count}_per_year" for count in list(model.counts)[:1]]
    kinds = zip(special["kind"], special["type"], special[x], strict=True)
    return Followed(
        warnings=drawn.doubts,
        parameter=name,
        span=span,
        thresholds=found,
        rising=_rising(experiment, name, span, found),
        compartments=job.settings.compartments or _shown_compartments(model),
        without_endemic=_without_endemic(drawn),
        freeze_day=experiment.freeze_day,
        seasonal=floquet.is_seasonal(model),
        own={key: experiment.base[key] for key in (name, *swept)},
        attractor=drawn.seasonal and "orbit" in rows["kind"],
        period=np.fmin.reduce(rows["period"], initial=np.nan),
        runs=drawn.runs,
        stray=drawn.stray,
        lost=[(drawn.branches[n].kind, drawn.branches[n].values[at]) for n, at in drawn.lost],
        bistable={
            "main": tables.bistable(drawn, main),
            "frozen": tables.bistable(drawn, "equilibrium"),
            "with_health": tables.bistable(drawn, main, with_health=True),
        },
        special=[Special(type=t, value=at) for kind, t, at in kinds if main in (None, kind)],
        settled=[{key: rows[key][n] for key in kept} for n in np.flatnonzero(own)],
    )
