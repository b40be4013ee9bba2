"""A row for each place and year, and the regressions on those."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from vectorsweep._contract.job import Job
from vectorsweep._contract.prose import counted
from vectorsweep._stages.association import Associated, Settings, Slope
from vectorsweep._stages.association.regression import EFFECTS, effective_places, slope, within

_KEYS, _WHOLE_YEAR, _FEW_PLACES = ["place", "year"], 350, 30
_TERMS = {"log1p": "log(1 + {})", "log": "log {}", "sqrt": "the root of {}", None: "{}"}


def yearly_means(rows: pd.DataFrame) -> pd.Series:
    """Over each whole calendar year. A row holds for a year at most: beyond that it is no datum."""
    first, by_place = rows["date"], rows.groupby("place")["date"]
    usual = by_place.diff().groupby(rows["place"]).transform("median")
    ends = [by_place.shift(-1).fillna(first + usual), first + pd.DateOffset(years=1)]
    last = pd.concat(ends, axis=1).min(axis=1)
    turn = np.minimum(last, first + pd.offsets.YearBegin())
    parts = pd.concat(
        rows.assign(year=begin.dt.year, days=(end - begin).dt.days)
        for begin, end in ((first, turn), (turn, last))
    )
    parts["share"] = parts["days"] / parts.groupby(_KEYS)["days"].transform("sum")
    parts["value"] *= parts["share"]
    sums = parts.groupby(_KEYS)[["value", "days"]].sum()
    return sums["value"].where(sums["days"] >= _WHOLE_YEAR)


def _years(job: Job[Settings]) -> pd.DataFrame:
    fitted = job.read("calibration/estimates").query("parameter == @job.settings.of")
    fitted = fitted.astype({"year": int}).set_index(_KEYS)
    reports, driver = job.read("calibration/fit"), job.read("inputs/drivers")
    length = reports["end"] - reports["start"]
    reports = reports.assign(year=(reports["start"] + length / 2).dt.year, days=length.dt.days + 1)
    totals = reports.groupby(_KEYS)[["observed", "days"]].sum()
    people = job.read("inputs/population").set_index(_KEYS)["population"]
    return (
        fitted[["estimate", "at_bound"]]
        .rename(columns={"estimate": "fitted"})
        .assign(
            driver=yearly_means(driver[driver["driver"] == job.settings.driver]),
            cases=totals["observed"].where(totals["days"] >= _WHOLE_YEAR),
            population=people if len(people) else 1.0,
        )
        .reset_index()
    )


def _doubts(settings: Settings, every: pd.DataFrame, used: pd.DataFrame) -> Iterator[str]:
    if left_out := len(every) - len(used):
        yield (
            f"The association leaves out {left_out:,} of {len(every):,} fitted years, which lack "
            f"a value of {settings.driver} or a whole year of reports."
        )
    places = used["place"].nunique()
    effective = effective_places(used["driver_within"].to_numpy(), used["place"].to_numpy())
    if places < _FEW_PLACES:
        yield f"With just {counted(places, 'place')} the association's intervals may be too narrow."
    elif 0 < effective < _FEW_PLACES / 2:
        yield (
            f"{settings.driver} varies mostly in a few places, so the {places:,} count as about "
            f"{effective:.0f}, and the association's intervals may be too narrow."
        )
    if len(used) and (share := used["at_bound"].mean()) > 0.05:
        yield (
            f"{share:.0%} of the fitted values of {settings.of} lie on a bound, which pulls its "
            "association towards none. Widen the bounds, or raise calibration.least_cases."
        )
    if settings.built_in:
        yield (
            f"The fitted model already depends on {settings.driver}, so the association of "
            f"{settings.of} is only what that leaves."
        )


def run(job: Job[Settings]) -> Associated:
    settings, every = job.settings, _years(job)
    used, slopes = every.dropna().copy(), []
    x, places, years = (used[name].to_numpy() for name in ("driver", *_KEYS))
    responses = {
        settings.of: np.log(used["fitted"].to_numpy()),
        "incidence": np.log(((used["cases"] + 1) / used["population"]).to_numpy()),
    }
    for response, y in responses.items():
        for effects in EFFECTS:
            line = slope(x, y, places, years, effects)._asdict()
            counts = {"places": len(set(places)), "place_years": len(x)}
            slopes.append(Slope(response=response, effects=effects, **line, **counts))
    columns = np.column_stack([x, *responses.values()])
    left = within(columns, places, years, EFFECTS[-1]) if len(x) else columns
    used[["driver_within", "fitted_within", "incidence_within"]] = left
    job.write("association_years", {name: column.to_numpy() for name, column in used.items()})
    job.write("association", {k: [getattr(row, k) for row in slopes] for k in Slope.model_fields})
    return Associated(
        warnings=list(_doubts(settings, every, used)),
        of=settings.of,
        driver=settings.driver,
        term=_TERMS[settings.transform].format(settings.driver),
        slopes=slopes,
    )
