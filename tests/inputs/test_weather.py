"""An ordinary weather file reads as a clean one does; an ambiguous one names its remedy."""

import datetime as dt
import io
import json
import random
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from inputs.samples import csv, record, write
from numpy.testing import assert_allclose

from vectorsweep._errors import InputError
from vectorsweep._inputs.tables import formats
from vectorsweep._inputs.weather.reading import read_weather
from vectorsweep._study.sources import Climate

ROWS = record()
CLEAN = csv(ROWS)
MESES = ["jan", "fev", "mar", "abr", "mai", "jun", "jul", "ago", "set", "out", "nov", "dez"]


def read(folder, content, **options):
    path = write(folder, content)
    return read_weather(Path(path), Climate.model_validate({"path": path, **options}))


def brazilian(text):
    return text.replace(",", ";").replace(".", ",")


def dated(form):
    return csv((form(day), t, r) for day, t, r in ROWS)


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


SHEET = [["Estação de Manaus"], [], [None, "Data", "Temp. média", "Chuva"]]
SHEET += [[None, *row] for row in ROWS]
BDMEP = (
    "Nome: MANAUS\nLatitude: -3,1\nData Inicial: 2003-12-01\n\nData Medicao;PRECIPITACAO TOTAL, "
    "DIARIO (AUT)(mm);TEMPERATURA DO PONTO DE ORVALHO MEDIA DIARIA (AUT)(°C);TEMPERATURA MEDIA, "
    "DIARIA (AUT)(°C);\n" + "".join(brazilian(f"{d},{r},null,{t},\n") for d, t, r in ROWS)
)
ORDINARY = {
    "utf-8 mark": CLEAN.encode("utf-8-sig"),
    "utf-16 tabs": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "old mac": CLEAN.replace("\n", "\r"),
    "windows-1252": brazilian(csv(ROWS, "DATA,Temperatura (ºC),Precipitação")).encode("cp1252"),
    "title and notes": f"Weather, daily\n\n{CLEAN},,\nTotal,,900\n\nSource: INMET, 2020\nBy hand\n",
    "shuffled, with repeats": csv(random.Random(1).sample(ROWS * 2, 200)),
    "notes with numbers": CLEAN + "(1) Provisional\nMade with Excel, version 2, 2020\n100 rows\n",
    "two files joined": csv(ROWS[:50]) + csv(ROWS[50:]),
    "a station called Fonte Boa": csv((("Fonte Boa", *r) for r in ROWS), "station,date,temp,rain"),
    "day first": dated(lambda d: f"{d:%d/%m/%Y}"),
    "month first": dated(lambda d: f"{d.month}/{d.day}/{d.year} 12:00 AM"),
    "compact": dated(lambda d: f"{d:%Y%m%d}"),
    "serial": dated(lambda d: 37987 + (d - dt.date(2004, 1, 1)).days),
    "in Portuguese": dated(lambda d: f"{d.day} de {MESES[d.month - 1]} de {d.year}"),
    "split": csv(
        ((d.year, d.month, d.day, t, r) for d, t, r in ROWS), "YEAR,MO,DY,T2M,PRECTOTCORR"
    ),
    "kelvin, metres": csv(((d, t + 273.15, r / 1000) for d, t, r in ROWS), "date,t2m [K],tp [m]"),
    "row of units": csv(
        [("", "°F", "in"), *((d, t * 1.8 + 32, r / 25.4) for d, t, r in ROWS)], "day,temp,rain"
    ),
    "units in cells": csv((d, f"{t} °C", f"{r} mm") for d, t, r in ROWS),
    "extremes": csv(((d, t + 4, t - 4, "", r) for d, t, r in ROWS), "date,tmax,tmin,tmean,prcp"),
    "hourly": csv(
        (f"{d}T{h:02}:00", t + (h - 11.5) / 4, r / 24) for d, t, r in ROWS for h in range(24)
    ),
    "gauge read once a day": csv(
        ((d, h, t, r if h == 1200 else "") for d, t, r in ROWS for h in (0, 1200, 1800)),
        "Data Medicao,Hora Medicao,temperatura,chuva",
    ),
    "bdmep": BDMEP.encode("latin-1"),
    "open-meteo": "latitude,longitude,elevation\n-3.1,-60.0,40\n\n"
    + csv(
        ((d, t, r, 0) for d, t, r in ROWS),
        "time,temperature_2m_mean (°C),precipitation_sum (mm),rain_sum (mm)",
    ),
    "mosqlimate": json.dumps(
        {
            "items": [
                {"date": str(d), "temp_med": t, "precip_med": r / 8, "precip_tot": r}
                for d, t, r in ROWS
            ]
        }
    ),
    "xlsx": workbook(notes=[["Read me"]], data=SHEET),
    "parquet": pd.DataFrame(ROWS, columns=["date", "temp", "rain"]).to_parquet(),
}


def assert_clean(weather):
    assert weather.dates.tolist() == [day for day, _, _ in ROWS]
    assert_allclose(weather.temperature, [t for _, t, _ in ROWS])
    assert_allclose(weather.rain, [r for _, _, r in ROWS])


@pytest.mark.parametrize("kind", ORDINARY)
def test_an_ordinary_file_reads_as_a_clean_one(tmp_path, kind):
    assert_clean(read(tmp_path, ORDINARY[kind]))


AMBIGUOUS = {
    "columns.temperature": (
        csv(((d, t, t + 1, r) for d, t, r in ROWS), "date,temp_station,temperature,rain"),
        {"columns": {"temperature": "temp_station"}},
    ),
    "columns": (
        csv(ROWS, "quand,chaleur,pluie"),
        {"columns": {"date": "quand", "temperature": "Chaleur", "rain": "pluie"}},
    ),
    "units.temperature` to kelvin": (
        csv((d, t + 273.15, r) for d, t, r in ROWS),
        {"units": {"temperature": "kelvin"}},
    ),
    "units.temperature` to fahrenheit": (
        csv((d, t * 1.8 + 32, r) for d, t, r in ROWS),
        {"units": {"temperature": "fahrenheit"}},
    ),
    "columns`, whose": (csv(ROWS, ",temp,rain"), {"columns": {"date": ""}}),
    "units.rain": (csv((d, t, r / 1000) for d, t, r in ROWS), {"units": {"rain": "m"}}),
    "date_order": (dated(lambda d: f"{d:%d/%m/%y}"), {"date_order": "day-first"}),
    "decimal": (
        "date;temp;rain\n" + "".join(f"{d};{t:.3f};{r:.0f}\n" for d, t, r in ROWS),
        None,
    ),
    "duplicates": (CLEAN + "2004-01-01,20,0\n", {"duplicates": "first"}),
    "missing": (CLEAN + "2004-01-01,888,falha\n", {"missing": ["888", "falha"]}),
    "sheet": (workbook(a=SHEET[:9], b=SHEET), {"sheet": "b"}),
    "geocode": (
        csv(
            (
                (d, code, t + more, r)
                for d, t, r in ROWS
                for code, more in ((1302603, 0), (1302504, 1))
            ),
            "date,geocodigo,temp_med,precip_tot",
        ),
        {"geocode": "130260"},
    ),
}


@pytest.mark.parametrize("key", AMBIGUOUS)
def test_an_ambiguous_file_names_the_key_that_settles_it(tmp_path, key):
    content, remedy = AMBIGUOUS[key]
    with pytest.raises(InputError, match=rf"table\.csv.*`climate\.{key}"):
        read(tmp_path, content)
    if remedy:
        assert_clean(read(tmp_path, content, **remedy))


def test_dates_that_read_both_ways(tmp_path):
    content = csv((f"01/{month:02}/2004", 26, 100) for month in range(1, 13))
    with pytest.raises(InputError, match=r"line 3.*'01/02/2004'.*climate\.date_order"):
        read(tmp_path, content)
    assert read(tmp_path, content, date_order="day-first").step == "month"
    assert read(tmp_path, content, date_order="month-first").step == "day"


@pytest.mark.parametrize("mark", ["", "NA", "null", "-999", "-9999.0", "#N/A", "#DIV/0!", "-"])
def test_missing_marks(tmp_path, mark):
    weather = read(
        tmp_path, csv([(mark, mark, ROWS[0][0]), *(r[::-1] for r in ROWS[1:])], "rain,t,date")
    )
    assert np.flatnonzero(np.isnan(weather.rain)).tolist() == [0]
    assert np.flatnonzero(np.isnan(weather.temperature)).tolist() == [0]


def test_a_day_short_of_hours_is_missing(tmp_path):
    rows = [(f"{d} {h}:00", t, 1) for d, t, _ in ROWS[:3] for h in range(24)]
    weather = read(tmp_path, csv(rows[:24] + rows[25:60]))
    assert_allclose(weather.rain, [24, np.nan, np.nan])
    assert_allclose(weather.temperature, [ROWS[0][1], ROWS[1][1], np.nan])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("date,temp,rain\n", "no rows"),
        ("<!DOCTYPE html><p>404", "web page"),
        (b"PK\x03\x04 and no more", "not a workbook"),
        (b"PAR1 and no more", "damaged"),
        ('{"daily": {"time": [', "is JSON"),
        (CLEAN + "2004-02-30,25,1\n", "line 102, column 'date'.*not a date"),
        (CLEAN + "2004-05-01,25,-3\n", "line 102, column 'rain'.*outside"),
        (CLEAN + "2004-05-01,25,5,1,5\n", "line 102.*more cells"),
        (CLEAN + "2004-05-01,warm,1\n", "line 102.*'warm' is not a number"),
        (CLEAN.replace("2004-01-05", '"2004-01-05'), "line 37.*never closed"),
        (CLEAN + "2004-03-10,2", "line 102.*cut off"),
        (csv(ROWS, "date,temp,rain (0.1 in)"), "plain depth"),
        (csv((d, t, 250) for d, t, _ in ROWS), "a month's rain"),
        (csv(ROWS[::20]), "20 days apart"),
        (csv(ROWS, "date,temp,precip_med"), r"climate\.columns\.rain"),
        (csv(((d, 32, 23, r) for d, _, r in ROWS), "date,tmax,tmin,rain"), "never change"),
        (csv(((m, 26, 100) for m in range(1, 12)), "month,temp,rain"), "Month 12"),
        (csv(((m, 26, 6) for m in range(1, 13)), "month,temp,rain"), "a daily rate"),
    ],
    ids=lambda value: str(value)[-24:],
)
def test_refusals(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content)


def test_size_limits(tmp_path):
    with (path := tmp_path / "huge.csv").open("wb") as stream:
        stream.truncate(formats.MAX_BYTES + 1)
    with pytest.raises(InputError, match="limit is 256 MiB"):
        read_weather(path, Climate())
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1000000"] = "date", 1
    book.save(path)
    with pytest.raises(InputError, match="stray cells"):
        read_weather(path, Climate())


T, R = [20.5 + m / 2 for m in range(12)], [310.0 - 20 * m for m in range(12)]
DAYS_IN_2004 = [31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]
MONTHLY = {
    "normal, named": csv(
        [*zip(MESES, T, R, strict=True), ("Ano", 23, 2400)], "Mês,Temperatura,Chuva"
    ),
    "normal, across": csv(
        [("Mean temperature", *T), ("Rainfall (mm)", *R)], "Month," + ",".join(MESES)
    ),
    "month, iso": csv((f"2004-{m + 1:02}", T[m], R[m]) for m in range(12)),
    "month, named": csv((f"{MESES[m]}/04", T[m], R[m]) for m in range(12)),
    "month, last days": csv((f"2004-{m + 1:02}-{DAYS_IN_2004[m]}", T[m], R[m]) for m in range(12)),
    "month, NASA POWER": csv(
        [("PRECTOTCORR", 2004, *np.divide(R, DAYS_IN_2004), 6), ("T2M", 2004, *T, 23)],
        "PARAMETER,YEAR,JAN,FEB,MAR,APR,MAY,JUN,JUL,AUG,SEP,OCT,NOV,DEC,ANN",
    ),
}


@pytest.mark.parametrize("kind", MONTHLY)
def test_monthly_tables(tmp_path, kind):
    weather = read(tmp_path, MONTHLY[kind])
    assert weather.step == kind.split(",")[0]
    assert_allclose([weather.temperature, weather.rain], [T, R])


def test_a_mangled_file_is_read_or_refused_but_never_crashes(tmp_path):
    rng = random.Random(3)
    samples = [
        csv(ROWS[:15]).encode(),
        BDMEP[:600].encode(),
        *(m.encode() for m in MONTHLY.values()),
    ]
    refused = 0
    for _ in range(300):
        content = bytearray(rng.choice(samples))
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(content))
            content[at : at + rng.randint(0, 9)] = rng.choices(b',;"\n\0\xe9-/.:09e ', k=2)
        try:
            assert np.nanmax(read(tmp_path, bytes(content)).temperature) <= 60
        except InputError as error:
            refused += "table.csv" in str(error)
    assert 100 < refused < 300
