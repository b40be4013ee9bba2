"""Cut the Amazon example's tables from their full forms: python data/make_amazon.py FOLDER.

README.md names the sources. It keeps the places that have a climate, and the years with cases.
"""

import gzip
import json
import sys
from pathlib import Path

import pandas as pd

from vectorsweep._inputs.places.outlines import read_outlines

SOURCE, HERE = Path(sys.argv[1]), Path(__file__).parent


def save(name: str, text: str) -> None:
    packed = gzip.compress(text.encode(), mtime=0) if name.endswith(".gz") else text.encode()
    (HERE / f"amazon_{name}").write_bytes(packed)


def rows(name: str, when: str | None = None) -> pd.DataFrame:
    table = pd.read_csv(SOURCE / f"{name}.csv").query("place in @PLACES")
    return table[table[when].astype(str).between("2006-12", "2018-02")] if when else table


PLACES = list(pd.read_csv(SOURCE / "climate_monthly.csv")["place"].unique())
weather = rows("climate_monthly", "month")
weather["temperature_c"] = ((weather["temp_max_c"] + weather["temp_min_c"]) / 2).round(1)
weather["rain_mm"] = weather["rain_mm"].round().astype(int)
for name, table in {
    "places.csv": rows("places").round(3),
    "climate.csv.gz": weather[["place", "month", "temperature_c", "rain_mm"]],
    "cases.csv.gz": rows("cases_monthly"),
    "population.csv.gz": rows("population_yearly", "year"),
    "clearing.csv.gz": rows("deforestation_yearly", "year")[["place", "year", "cleared_km2"]],
}.items():
    save(name, table.to_csv(index=False))

polygons: dict[str, list[list[list[list[float]]]]] = {}
for place, points in read_outlines(SOURCE / "places.geojson", list(map(str, PLACES))):
    x, y = points.T
    own, ring = polygons.setdefault(place, []), points.round(3).tolist()
    if own and x[:-1] @ y[1:] < y[:-1] @ x[1:]:  # clockwise, so a hole
        own[-1].append(ring)
    else:
        own.append([ring])
features = [
    {
        "type": "Feature",
        "properties": {"place": place},
        "geometry": {"type": "MultiPolygon", "coordinates": own},
    }
    for place, own in polygons.items()
    if place
]
collection = {"type": "FeatureCollection", "features": features}
save("outlines.geojson.gz", json.dumps(collection, separators=(",", ":")))
