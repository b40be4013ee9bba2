"""Real downloads, unedited, drive a study. The expected values are read here with pandas."""

import json
from dataclasses import replace

import pandas as pd
import pytest
from inputs.samples import SHARED, needs_shared
from numpy.testing import assert_allclose

pytestmark = needs_shared

INMET = str(SHARED / "inmet_manaus_daily.csv")
MOSQLIMATE = str(SHARED / "mosqlimate_manaus_2004_2008.csv")
CENSUSES = [str(SHARED / f"pop-residente-mun-zona-{year}.csv") for year in (2000, 2010)]
PEOPLE = str(SHARED / "TRAJETORIAS_DATASET_Population_indicators.xlsx")
CASES = str(SHARED / "TRAJETORIAS_DATASET_Epidemiological_dimension_indicators.xlsx")
ONE_RUN = {"model": "malaria_sir_sei", "sweep": {"k": [1]}}
STUDIES = {
    "inmet": {
        "climate": {"source": "file", "path": INMET},
        "population": {"source": "file", "path": CENSUSES, "geocode": 1302603, "zone": "rural"},
    },
    "mosqlimate": {
        "place": {"geocode": 130260},
        "climate": {"source": "file", "path": MOSQLIMATE},
        "population": {"source": "file", "path": PEOPLE, "zone": "rural"},
    },
    "trajetorias": {
        "population": {"source": "incidence"},
        "incidence": {"path": CASES, "municipality": "Manaus", "zone": "rural", "disease": "vivax"},
    },
}


def assert_weather(climate, path, temperature, rain):
    data = pd.read_csv(path, parse_dates=["date"], index_col="date").sort_index().asfreq("D")
    period = slice("2004-01-01", "2008-12-30")
    assert_allclose(climate["temperature"], data[temperature].interpolate()[period])
    assert_allclose(climate["rainfall"], 30 * data[rain].rolling(30, 1).mean()[period], atol=1e-9)
    assert climate["temperature_filled"].tolist() == data[temperature][period].isna().tolist()


@pytest.mark.thorough
def test_every_real_file_drives_a_study(workflow):
    inmet, mosqlimate, trajetorias = runs = [
        replace(workflow, name=name).write(json.dumps(study | ONE_RUN))
        for name, study in STUDIES.items()
    ]
    workflow.run(
        *(run.results / "sweep.parquet" for run in runs),
        config=[f"studies={json.dumps([str(run.study) for run in runs])}"],
    )
    assert_weather(inmet.table("inputs/climate"), INMET, "temp_mean", "precip")
    assert_weather(mosqlimate.table("inputs/climate"), MOSQLIMATE, "temp_med", "precip_tot")
    for run, year, people in [
        (inmet, 2005, 9100),
        (mosqlimate, 2006, 8558),
        (trajetorias, 2004, 8558),
    ]:
        population = run.table("inputs/population").set_index("year")["population"]
        assert population[year] == people
        (row,) = run.table("sweep").to_dict("records")
        assert row["status"] == "ok"
        humans = row["final_S_H"] + row["final_I_H"] + row["final_R_H"]
        assert humans == pytest.approx(population[2004])
