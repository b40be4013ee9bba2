import subprocess
import sys

import pytest
from inputs.samples import COUNTS, NORMALS
from pydantic import ValidationError

from vectorsweep._study.sources import Sources

PLACE = {"latitude": "-3.1", "longitude": "-60", "geocode": "1302603"}


@pytest.mark.parametrize(
    "study",
    [
        {},
        {"climate": {"path": NORMALS, "fit": "true"}, "population": {"path": COUNTS}},
        {"place": PLACE, "climate": "open-meteo", "population": "ibge"},
        {"population": "incidence", "incidence": {"cases": "1", "per_100k": "2", "period": "2004"}},
    ],
)
@pytest.mark.parametrize("exclude", ["exclude_unset", "exclude_none"])
def test_a_study_survives_being_written_out(study, exclude):
    sources = Sources.model_validate(study)
    written = sources.model_dump(mode="json", by_alias=True, **{exclude: True})
    assert Sources.model_validate(written).model_dump() == sources.model_dump()


@pytest.mark.parametrize(
    ("study", "message"),
    [
        ({"climate": "file"}, "needs a `path` or a `url`"),
        ({"climate": "open-meteo"}, "needs `latitude` and `longitude`"),
        ({"climate": {"source": "nasa-power", "latitude": "5"}, "place": PLACE}, "both under"),
        ({"climate": "nasa-power", "place": PLACE, "start": "1980-01-01"}, "begins on 1981"),
        ({"climate": {"source": "open-meteo", "path": NORMALS}}, "`path` does not apply"),
        ({"climate": {"fit": "true"}}, "`fit` does not apply"),
        ({"climate": {"url": "weather.csv"}}, "not an http"),
        ({"climate": {"path": NORMALS, "checksum": "a" * 64}}, "without `url`"),
        ({"population": "ibge"}, "needs a `geocode`"),
        ({"population": "incidence"}, "needs an `incidence` section"),
        ({"population": {"path": COUNTS, "share": "5"}}, "less than or equal to 1"),
        ({"place": {"geocode": "13026"}, "population": "ibge"}, "six or seven digits"),
        ({"incidence": {"cases": "5", "period": "2004"}}, "two of"),
    ],
)
def test_refusals(study, message):
    with pytest.raises(ValidationError, match=message):
        Sources.model_validate(study)


def test_a_section_keeps_its_own_place():
    sources = Sources.model_validate(
        {"place": PLACE, "population": {"path": COUNTS, "municipality": "Tefé"}}
    )
    assert sources.placed(sources.population).geocode is None
    assert sources.placed(sources.climate).geocode == "1302603"


def test_planning_downloads_loads_no_heavy_library():
    code = "import sys, vectorsweep._inputs.remote.fetch; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"pandas", "pyarrow", "requests"} & set(loaded)
