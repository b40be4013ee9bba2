"""The figures by which a reader can check the inputs."""

from vectorsweep._contract.job import Results
from vectorsweep._contract.prose import figure
from vectorsweep._contract.records import Listing, Story
from vectorsweep._stages.inputs import STEP


def tell(results: Results) -> Story:
    years = results.facts(STEP).yearly_rain
    rows = [[str(row.year), figure(row.rain_mm), str(row.days)] for row in years]
    headings = ["Year", "Rain (mm)", "Days with data"]
    return Story(listings=[Listing("rain", "Rain in the data, by year", headings, rows)])
