"""Counts come from the study's place alone, and rows that are parts of it add up."""

import datetime as dt
import random

import pytest
from inputs.samples import csv, inputs, record, write

from vectorsweep._cli import main
from vectorsweep._errors import InputError
from vectorsweep._inputs.cases.reading import read_cases
from vectorsweep._study.sources import CasesSource

WEEKS = [dt.date(2016, 1, 3) + dt.timedelta(7 * n) for n in range(6)]


def cases(folder, content, **options):
    return read_cases(CasesSource.model_validate({"path": write(folder, content), **options}))


def people(folder, content, place, **options):
    section = {"path": write(folder, content), **options}
    return inputs(start="2010-01-01", place=place, population=section).parameters["N"]


def by_place(header, *places):
    rows = ((week, x, 10**n) for week in WEEKS for n, x in enumerate(places))
    return csv(rows, f"date,{header},cases")


@pytest.mark.parametrize(
    ("header", "places", "asked"),
    [
        ("departamento", ("Orán", "San Martín"), {"municipality": "san martin"}),
        ("woreda", ("Bahir Dar", "Gondar"), {"municipality": "Gondar"}),
        ("orgUnit", ("O6uvpzGd5pu", "fdc6uOvgoji"), {"geocode": "fdc6uOvgoji"}),
        ("adm2_pcode", ("PE1601", "PE1602"), {"geocode": "PE1602"}),
        ("ID_MN_RESI", ("130250", "130260"), {"geocode": "1302603"}),
        ("cod_dane", ("05001", "05002"), {"geocode": "5002"}),
    ],
)
def test_a_place_is_found_by_its_value(tmp_path, header, places, asked):
    assert list(cases(tmp_path, by_place(header, *places), **asked)["cases"]) == [10] * 6
    with pytest.raises(InputError, match=places[0]) as refusal:
        cases(tmp_path, by_place(header, *places))
    assert "duplicates" not in str(refusal.value)


@pytest.mark.parametrize("options", [{}, {"duplicates": "first"}, {"duplicates": "sum"}])
@pytest.mark.parametrize(
    ("header", "places", "asked"),
    [
        ("provincia", ("Salta",), {"municipality": "Jujuy"}),
        ("xyz", ("Salta", "Chaco"), {"municipality": "Jujuy"}),
        ("MUNIC_RES", ("130250",), {"geocode": "1302603"}),
    ],
)
def test_another_place_is_refused_naming_both(tmp_path, header, places, asked, options):
    with pytest.raises(InputError, match=next(iter(asked.values()))) as refusal:
        cases(tmp_path, by_place(header, *places), **asked, **options)
    assert places[0] in str(refusal.value)


@pytest.mark.parametrize("seed", range(8))
def test_any_split_of_the_cases_gives_their_total(tmp_path, seed):
    chance = random.Random(seed)
    header, parts = chance.choice(
        [("sexe", "HF"), ("faixa_etaria", ("0-4", "5-9", "10+")), ("bairro", ("Centro", "Flores"))]
    )
    rows = [(week, part, chance.randint(2, 4)) for week in WEEKS for part in parts]
    totals = [sum(n for day, _, n in rows if day == week) for week in WEEKS]
    rows += chance.sample(rows, 2)  # true repeats
    chance.shuffle(rows)
    assert list(cases(tmp_path, csv(rows, f"date,{header},cases"))["cases"]) == totals


def test_a_total_beside_its_parts_is_not_added(tmp_path):
    rows = [(week, *x) for week in WEEKS for x in (("F", 2), ("M", 3), ("Total", 5))]
    assert set(cases(tmp_path, csv(rows, "date,sex,cases"))["cases"]) == {5}


def test_a_line_list_is_counted(tmp_path):
    days = [WEEKS[0]] * 3 + [WEEKS[0] + dt.timedelta(2), WEEKS[2]]
    text = csv(((n, day, "F") for n, day in enumerate(days)), "id,fecha_inicio_sintomas,sexo")
    assert list(cases(tmp_path, text, interval="week")["cases"]) == [4, 0, 1]


def test_counts_under_an_unknown_header_are_no_line_list(tmp_path):
    with pytest.raises(InputError, match=r"columns\.cases"):
        cases(tmp_path, csv(((week, 7 + n % 2) for n, week in enumerate(WEEKS)), "date,kasus_x"))


@pytest.mark.parametrize(
    ("text", "start", "end"),
    [
        (
            "Year,Week,Week_Start_Date,Cases\n2016,1,2015-12-26,4\n2016,2,2016-01-02,5\n",
            "2015-12-26",
            "2016-01-01",
        ),
        ("year,weekofyear,total_cases\n2016,1,4\n2016,2,5\n", "2016-01-03", "2016-01-09"),
        ("année;semaine;cas\n2016;1;4\n2016;2;5\n", "2016-01-03", "2016-01-09"),
        ("time_period,disease_cases\n2016-02,4\n2016-03,5\n", "2016-02-01", "2016-02-29"),
        (
            "time_period,cases\n2016-01-04/2016-01-10,4\n2016-01-11/2016-01-17,5\n",
            "2016-01-04",
            "2016-01-10",
        ),
        ("Ano;Jan;Fev;Mar;Total\n2016;4;5;-;9\n", "2016-01-01", "2016-01-31"),
    ],
)
def test_periods(tmp_path, text, start, end):
    found = cases(tmp_path, text)
    assert (str(found["start"][0].date()), str(found["end"][0].date())) == (start, end)
    assert list(found["cases"][:2]) == [4, 5]


@pytest.mark.parametrize(
    "text",
    [
        "Country Name,Country Code,2009,2010\nPeru,PER,1,29500\nChile,CHL,2,3\n",
        "Location,Year,Population (thousands)\nPeru,2010,29.5\nChile,2010,17.1\n",
        "Population, in thousands\n\npays,année,population\nPeru,2010,29.5\nChile,2010,17.1\n",
        "pais,año,sexo,población\nPeru,2010,H,14750\nPeru,2010,M,14750\nChile,2010,H,3\n",
        "Município;2010\nPeru;29.500(1)\nChile;3.000\n",
    ],
)
def test_people(tmp_path, text):
    assert people(tmp_path, text, {"municipality": "Peru"}) == 29500


def test_check_shows_what_was_read(tmp_path, capsys):
    write(tmp_path, csv(rows := record("2016-01-01", 366), "date,temp,rain (mm)"), "weather.csv")
    write(tmp_path, by_place("distrito", "Belén", "Punchana"), "cases.csv")
    study = (
        "model: malaria_sir_sei\n"
        "start: 2016-01-01\ndays: 360\nplace: {municipality: Punchana}\nclimate: weather.csv\n"
        "calibration: {cases: cases.csv, spin_up: 0, fit: {k: [0.5, 3]}}\n"
    )
    assert not main(["check", write(tmp_path, study, "study.yaml")])
    said = " ".join(capsys.readouterr().out.split())
    assert "“rain (mm)” as rain in mm" in said
    assert f"2016: {sum(row[2] for row in rows):,.0f} mm" in said
    assert "Punchana" in said
    assert "6 used, 6 left out" in said
    assert "2016: 60 cases" in said
