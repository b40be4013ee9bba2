import pytest
from inputs.samples import COUNTS, inputs, write

from vectorsweep._errors import InputError
from vectorsweep._inputs.cases.incidence import cases_from, incidence_from, population_from

TOWNS = (
    "Município;2000;2010\n220190 Bom Jesus;1.000;2.000\n430230 Bom Jesus;30.000;40.000\n"
    "130160 Fonte Boa;500;700\n355030 São Paulo;10.000.000;11.000.000\n"
    "Total;10.031.500;11.042.700\n"
)
CASES = "state_abbrev,municipality,geocode,period,zone,disease,cases,inc\n" + "".join(
    f"AM,Manaus,1302603,{row}\n"
    for row in [
        "2004-2008,rural,Vivax,78745,184030.8",
        "2015-2019,rural,Vivax,25859,60433.7",
        "2004-2008,total,Vivax,262264,3106.4",
        "2004-2008,rural,Dengue,0,0",
    ]
)


def people(folder, content, start="2005-01-01", name="table.csv", **options):
    section = {"path": write(folder, content, name), **options}
    return inputs(start=start, population=section).parameters["N"]


def test_the_published_rural_population():
    got = inputs(population={"source": "file", "path": COUNTS, "share": "0.005"})
    assert got.population.to_dict("list") == {
        "year": [2004, 2005, 2006, 2007, 2008, 2009],
        "population": [7717, 7889, 8061, 8233, 8492, 8751],
        "interpolated": [True, True, True, False, True, True],
    }
    assert got.parameters == {"N": 7717}


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("Ano;População\n2010;2.000\n2000;1.000\nFonte: IBGE\n", {}),
        ('Year,2010\n\nyear,population\n2000,"1,000"\n2004,...\n2010,"2,000"\n', {}),
        ("date\tpop\n2000-07-01\t1 000\n2010-07-01\t2 000\n", {}),
        ("year,urban,rural,total\n2000,1,1000,1001\n2010,1,2000,2001\n", {"zone": "rural"}),
        ("ano,zona,pop\n2000,Urbana,1000\n2000,Rural,7\n2010,Urbana,2000\n", {"zone": "urban"}),
        ("city,rur2000,prop_rur2000,rur2010e\nX,1000,0.5,2000\n", {"zone": "rural"}),
        (
            "when,souls\n2000,1000\n2010,2000\n",
            {"columns": {"year": "when", "population": "souls"}},
        ),
        (TOWNS, {"geocode": "2201903"}),
        (TOWNS, {"municipality": "bom jesus", "state": "pi"}),
        (TOWNS, {"municipality": "Bom Jesus (PI)"}),
        (
            '"Tabela 202 - População residente"\n"Cód.";"Município";"Ano x Situação"\n'
            '"Cód.";"Município";"2000";"";"2010";""\n"Cód.";"Município";"Total";"Rural";"Total";'
            '"Rural"\n"1302603";"Manaus (AM)";"5000";"1000";"6000";"2000"\n"Fonte: IBGE"\n'
            '"Legenda"\n"0";"Zero resultante de um cálculo"\n',
            {"zone": "rural"},
        ),
    ],
)
def test_shapes_of_table(tmp_path, content, options):
    assert people(tmp_path, content, **options) == 1500


def test_names_ignore_case_and_accents(tmp_path):
    assert people(tmp_path, TOWNS.encode("latin-1"), municipality="SAO PAULO") == 10_500_000
    assert people(tmp_path, TOWNS, municipality="Fonte Boa") == 600


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (TOWNS, {}, r"4 places.*population\.geocode"),
        (TOWNS, {"municipality": "Bom Jesus"}, r"\(PI\).*\(RS\).*population\.state"),
        (TOWNS, {"municipality": "Fonte Bao"}, "Did you mean 'Fonte Boa'"),
        (TOWNS, {"geocode": "130260"}, "no municipality with the code 130260"),
        (TOWNS, {"geocode": "130160", "municipality": "Manaus"}, "is Fonte Boa, not Manaus"),
        (TOWNS, {"geocode": "130160", "zone": "rural"}, "no column of rural"),
        ("urban,rural\n5,6\n", {"zone": "rural"}, r"population\.year"),
        ("year,rural\n2000,-\n2010,-\n", {"zone": "rural"}, "nobody"),
        ("year,pop\n2000,5\n2000,6\n", {}, r"line 3.*line 2.*population\.duplicates"),
        ("year,pop,total\n2000,5,6\n", {}, r"population\.columns\.population"),
        ("year,pop\n2000,-5\n", {}, "negative"),
        (CASES, {}, "under `incidence`"),
    ],
)
def test_refusals(tmp_path, content, options, message):
    with pytest.raises(InputError, match=message):
        people(tmp_path, content, **options)


def test_extrapolation_only_when_asked(tmp_path):
    counts = "year,population\n1990,1000\n2000,2000\n"
    with pytest.raises(InputError, match=r"population\.extrapolate"):
        people(tmp_path, counts)
    assert people(tmp_path, counts, extrapolate="linear") == 2500
    assert people(tmp_path, counts, extrapolate="constant") == 2000
    assert people(tmp_path, counts, start="1996-07-02") == 1650
    got = inputs(start="1999-01-01", population={"path": write(tmp_path, counts)})
    assert got.population["year"].tolist() == [1999, 2000]


def test_several_files_with_years_in_their_names(tmp_path):
    paths = [
        write(tmp_path, f"Municipio,Total\n130260 Manaus,{count}\n", name)
        for name, count in [("pop-2000.csv", 1000), ("pop-2010.csv", 2000), ("b2010.csv", 3000)]
    ]
    assert inputs(population={"path": paths[:2]}).parameters == {"N": 1400}
    with pytest.raises(InputError, match=r"2010 is 2000 in .* and 3000 in"):
        inputs(population={"path": paths})
    assert inputs(population={"path": paths, "duplicates": "last"}).parameters == {"N": 1800}


def test_the_incidence_formula():
    assert round(population_from(78745, 184030.8, 5)) == 8558
    assert incidence_from(50, 1000, 5) == pytest.approx(1000)
    assert cases_from(1000, 1000, 5) == pytest.approx(50)


def test_population_from_cases_and_incidence(tmp_path):
    table = {"path": write(tmp_path, CASES), "disease": "vivax", "zone": "rural"}
    outright = {"cases": "78745", "per_100k": "184030.8", "period": "2004-2008"}
    for section in (outright, table):
        got = inputs(population="incidence", incidence=section)
        assert got.parameters == {"N": 8558}
    assert got.reported == {
        "cases": 78745,
        "incidence": 184030.8,
        "population": 8558,
        "first_year": 2004,
        "last_year": 2008,
        "label": "Vivax, Manaus, rural, 2004–2008",
    }
    later = inputs(start="2016-01-01", incidence=table)
    assert later.reported["cases"] == 25859 and "earlier count" in later.warnings[0]
    for study, message in [
        ({"incidence": table | {"disease": "dengue"}}, "no cases"),
        ({"incidence": {"path": table["path"]}}, r"incidence\.disease"),
        ({"incidence": table, "start": "2011-01-01"}, r"incidence\.period"),
    ]:
        with pytest.raises(InputError, match=message):
            inputs(population="incidence", **study)
