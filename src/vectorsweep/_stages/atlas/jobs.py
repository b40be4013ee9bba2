"""A row for each place, from what each step found there."""

import math

import numpy as np

from vectorsweep._analysis.experiment import Table
from vectorsweep._contract.job import Job, Results
from vectorsweep._contract.prose import counted
from vectorsweep._inputs.places.outlines import Ring, read_outlines
from vectorsweep._inputs.places.site import Site
from vectorsweep._stages import calibration, overview
from vectorsweep._stages.atlas import OUTLOOK, Atlas, Settings


def _numbers(place: Results, settings: Settings) -> dict[str, float]:
    row: dict[str, float] = {}
    fit = place.facts(calibration.STEP) if place.ran(calibration.STEP) else None
    fitted = fit.parameters if fit else {}
    if settings.question and place.ran(OUTLOOK):
        outlook, name = place.facts(OUTLOOK), settings.question.search.parameter
        row |= {f"{name}_{kind}": value for kind, value in outlook.thresholds.items()}
        own = place.facts(overview.STEP).outcomes if place.ran(overview.STEP) else {}
        row[f"r0_{outlook.kind}"] = own.get(f"r0_{outlook.kind}", math.nan)
        threshold = outlook.thresholds[outlook.kind] or math.nan
        if name in fitted:
            row["distance"] = fitted[name] / threshold
        if settings.question.warming:
            row[f"{name}_warmer"] = outlook.warmer
            row["warming_change"] = outlook.warmer / threshold - 1
    row |= {f"{name}_fitted": value for name, value in fitted.items()}
    if fit:
        row |= {"season_score": fit.season_score, "earlier_score": fit.earlier_score}
    if place.ran(overview.STEP):
        outcomes, model = place.facts(overview.STEP).outcomes, place.model
        row |= {name: outcomes[name] for name in (*model.counts, f"peak_{model.watched}")}
    return row


def _outlines(rings: list[Ring]) -> Table:
    sizes, points = [len(x.points) for x in rings], np.vstack([x.points for x in rings])
    return {
        "place": np.repeat([ring.place for ring in rings], sizes),
        "ring": np.repeat(np.arange(len(rings)), sizes),
        "longitude": points[:, 0],
        "latitude": points[:, 1],
    }


def _astray(sites: list[Site], rings: list[Ring]) -> list[str]:
    """A lost sign, or latitude for longitude, puts a place over a degree from its outline."""
    outlines: dict[str, list[np.ndarray]] = {}
    for ring in rings:
        outlines.setdefault(ring.place, []).append(ring.points)
    far = []
    for site in sites:
        if site.latitude is not None and site.code in outlines:
            away = np.vstack(outlines[site.code]) - np.array([site.longitude, site.latitude], float)
            middle = (away.min(axis=0) + away.max(axis=0)) / 2
            apart = np.abs((middle + 180) % 360 - 180) - np.ptp(away, axis=0) / 2
            far += [site] * bool(apart.max() > 1)
    return [
        f"Coordinates and outline lie far apart for {counted(len(far), 'place')}, "
        f"{'such as ' * (len(far) > 1)}{site}. Check the signs, and that latitude and longitude "
        "are not swapped."
        for site in far[:1]
    ]


def run(job: Job[Settings]) -> Atlas:
    sites, question, warnings = job.sites, job.settings.question, []
    places, faults = [job.at(site) for site in sites], [job.fault(site) for site in sites]
    rows = [_numbers(place, job.settings) for place in places]
    table: Table = {
        "place": [site.code for site in sites],
        "name": [site.name for site in sites],
        "status": [f"no {fault.step}" if fault else "ok" for fault in faults],
        "reason": [fault.reason if fault else "" for fault in faults],
        "latitude": np.array([site.latitude for site in sites], float),
        "longitude": np.array([site.longitude for site in sites], float),
    }
    for name in dict.fromkeys(name for row in sorted(rows, key=len, reverse=True) for name in row):
        table.setdefault(name, np.array([row.get(name, np.nan) for row in rows]))
    job.write("atlas", table)
    rings = read_outlines(path, table["place"]) if (path := job.settings.outlines) else []
    if rings:
        job.write("curves/outlines", _outlines(rings))
    warnings += _astray(sites, rings)
    warnings += [
        f"The column {title!r} in the list of places is not used. Give each place its value in a "
        "table under `population` or `drivers`."
        for title in sites[0].unread
        if title in job.model.parameters or title.casefold().startswith(("popula", "poblaci"))
    ]
    drawn = {ring.place for ring in rings}
    unseen = [site for site in sites if site.code not in drawn and site.latitude is None]
    if unseen and len(unseen) < len(sites):
        warnings.append(
            f"The maps lack {counted(len(unseen), 'place')}, {'such as ' * (len(unseen) > 1)}"
            f"{unseen[0]}, for want of an outline or coordinates."
        )
    fit = next((x.facts(calibration.STEP) for x in places if x.ran(calibration.STEP)), None)
    outlook = next((x.facts(OUTLOOK) for x in places if x.ran(OUTLOOK)), None)
    return Atlas(
        warnings=warnings,
        parameter=question and question.search.parameter,
        kind=outlook and outlook.kind,
        warming=question and question.warming,
        fitted=list(fit.parameters) if fit else [],
        held_out=bool(fit and fit.held_out),
    )
