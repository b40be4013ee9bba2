"""The figures by which a reader can check the inputs."""

from itertools import groupby

from vectorsweep._contract.job import Results
from vectorsweep._contract.prose import figure
from vectorsweep._contract.records import Listing, Story
from vectorsweep._stages.inputs import STEP


def tell(results: Results) -> Story:
    """Years that follow each other with the same rain, as on normals, share a row."""
    rows = []
    for rain, alike in groupby(results.facts(STEP).yearly_rain, lambda row: figure(row.rain_mm)):
        years = list(alike)
        days = " or ".join(map(str, sorted({row.days for row in years})))
        span = f"{years[0].year}" + f" to {years[-1].year}, each" * (len(years) > 1)
        rows.append([span, rain, days])
    headings = ["Year", "Rain (mm)", "Days with data"]
    listing = Listing("rain", "Rain in the data, by year", headings, rows)
    return Story(listings=[listing] * bool(rows))
