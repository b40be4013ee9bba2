"""Weather in other people's units, shapes and languages reads as the clean file does."""

import datetime as dt
import gzip
import io
import zipfile

import numpy as np
import pandas as pd
import pytest
import xarray
from inputs.samples import csv, inputs, record, write
from numpy.testing import assert_allclose

from vectorsweep._errors import InputError

ROWS = record("2015-12-01", 400)
CLEAN = csv(ROWS)
HERE = {"latitude": "-3.1", "longitude": "-60.02"}


def read(path, place=None, **options):
    found = inputs(
        start="2016-01-01", days="360", place=place or {}, climate={"path": path, **options}
    )
    return found.observed[["temperature", "rain_mm"]].to_numpy()


@pytest.fixture
def right():
    return np.array([row[1:] for row in ROWS[31:391]])


def same(found, right, within=1e-6):
    assert_allclose(found[: len(right)], right, atol=within)


def zipped(**files):
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return stream.getvalue()


def running_totals():
    """Stamped at the end of each hour, so that midnight holds the whole of the day before."""
    for day, t, rain in ROWS:
        for hour in range(1, 25):
            when = dt.datetime.combine(day, dt.time()) + dt.timedelta(hours=hour)
            yield when, t + 273.15, round(rain * hour / 24e3, 9)


AMERICAN = [(d, round(t * 1.8 + 32, 3), round(r / 25.4, 6)) for d, t, r in ROWS]
FORMS = {
    "Spanish": csv(ROWS, "Fecha,Temperatura media (°C),Lluvia (mm)"),
    "French": csv(ROWS, "Date,Température moyenne,Précipitations"),
    "inches in the header": csv(AMERICAN, "date,Avg Temp (F),Precip (in)"),
    "Spanish inches": csv(AMERICAN, "fecha,temperatura (°F),lluvia (pulgadas)"),
    "units above": "# Units: temperature in degrees Fahrenheit, rain in inches\n" + csv(AMERICAN),
    "tenths": csv(((d, t, round(r * 10)) for d, t, r in ROWS), "date,temp,rain (0.1 mm)"),
    "a flux": csv(((d, t, r / 86400) for d, t, r in ROWS), "date,temp,pr (kg m-2 s-1)"),
    "GSOD": csv(((d, t, 70, r, 0) for d, t, r in AMERICAN), "DATE,TEMP,DEWP,PRCP,FRSHTT"),
    "long": csv(
        (
            x
            for d, t, r in ROWS
            for x in ((d, "lluvia", r), (d, "temperatura", t), (d, "viento", 3))
        ),
        "fecha,variable,valor",
    ),
    "gzip": gzip.compress(CLEAN.encode()),
    "zip": zipped(**{"README.txt": "About these data.", "station.csv": CLEAN}),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms(tmp_path, right, form):
    same(read(write(tmp_path, FORMS[form])), right, 1e-3)


def test_running_totals(tmp_path, right):
    found = read(write(tmp_path, csv(running_totals(), "valid_time,t2m (K),tp (m)")))
    same(found[:, 1], right[:, 1], 1e-4)


def test_several_files(tmp_path, right):
    for year in (2015, 2016, 2017):
        write(tmp_path, csv(x for x in ROWS if x[0].year == year), f"w{year}.csv")
    same(read(str(tmp_path / "w20*.csv")), right)
    rain = write(tmp_path, csv(((d, r) for d, _, r in ROWS), "date,rain"), "rain.csv")
    heat = write(tmp_path, csv(((d, t) for d, t, _ in ROWS), "date,temp"), "heat.csv")
    same(read([rain, heat]), right)
    other = write(tmp_path, csv((d, t + 1, r) for d, t, r in ROWS), "other.csv")
    with pytest.raises(InputError, match=r"heat\.csv.*other\.csv"):
        read([heat, other])


def test_weeks_keep_their_totals(tmp_path, right):
    weeks = [ROWS[n : n + 7] for n in range(3, 396, 7)]
    rows = [(x[0][0], np.mean([d[1] for d in x]), sum(d[2] for d in x)) for x in weeks]
    found = read(write(tmp_path, csv(rows, "week_start,temperature,rain")))
    assert_allclose(found[:357].reshape(51, 7, 2).sum(1), right[:357].reshape(51, 7, 2).sum(1))


def test_a_station_among_several(tmp_path, right):
    rows = [(*x, "Iquitos", -3.75, -73.25) for x in ((d, t - 1, r * 2) for d, t, r in ROWS)]
    rows += [(*x, "Manaus", -3.13, -59.95) for x in ROWS]
    path = write(tmp_path, csv(rows, "date,temp,rain,poste,lat,lon"))
    same(read(path, HERE), right)
    same(read(path, {"municipality": "MANAUS"}), right)
    with pytest.raises(InputError, match="km from the study"):
        read(path, {"latitude": "10", "longitude": "-60"})


def test_netcdf_at_the_nearest_cell(tmp_path, right):
    days, heat, rain = zip(*ROWS, strict=True)
    others = np.arange(6).reshape(2, 3) - 4  # zero at the study's cell
    axes = ("valid_time", "latitude", "longitude")
    xarray.Dataset(
        {
            "t2m": (axes, np.add.outer(heat, others) + 273.15, {"units": "K"}),
            "precip": (axes, np.multiply.outer(rain, 1 + others**2), {"units": "mm/day"}),
        },
        {
            "valid_time": pd.to_datetime(days),
            "latitude": [-2.75, -3],
            "longitude": [299.75, 300, 300.25],
        },
    ).to_netcdf(path := str(tmp_path / "grid.nc"))
    same(read(path, HERE), right)
    with pytest.raises(InputError, match="covers the latitudes"):
        read(path, HERE | {"latitude": "3.1"})
    with pytest.raises(InputError, match=r"place\.latitude"):
        read(path)


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ([(d, t, round(r / 25.4, 2)) for d, t, r in ROWS], {}, r"inches.*climate\.units\.rain"),
        ([(d, t, round(r * 10)) for d, t, r in ROWS], {}, r"tenths.*climate\.units\.rain"),
        ([(d, round(t * 10), r) for d, t, r in ROWS], {}, r"tenths.*units\.temperature"),
        (AMERICAN[:60], {"units": {"temperature": "fahrenheit"}}, r"climate\.units\.rain"),
        ([(d, t, 0) for d, t, _ in ROWS], {}, r"no rain.*climate\.dry"),
    ],
)
def test_implausible_values_name_their_key(tmp_path, rows, options, message):
    with pytest.raises(InputError, match=message):
        read(write(tmp_path, csv(rows)), **options)


def test_a_desert(tmp_path):
    assert not read(write(tmp_path, csv((d, t, 0) for d, t, _ in ROWS)), dry="true")[:, 1].any()
