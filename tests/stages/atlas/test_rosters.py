"""Lists of places as people write them, and the tables that are cut by them."""

import json

import pytest

import vectorsweep as vs
from vectorsweep._inputs.places.roster import read_sites
from vectorsweep._study.sources import Places

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
TWO = "code,name\n1302603,Manaus\n1200203,Cruzeiro do Sul\n"
NAMESAKES = "code,name\n1505551,Pau D'Arco\n1716307,Pau d'Arco\n"
BY_STATE = """town,state,year,beta
Rampur,Assam,2004,0.4
Rampur,Bihar,2004,0.2
Puri,Odisha,2004,0.4
"""


@pytest.fixture
def file(tmp_path):
    def written(name, text):
        (tmp_path / name).write_text(text, "utf-8")
        return str(tmp_path / name)

    return written


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        ("name\nManaus\nFonte Boa\nCruzeiro do Sul\n", ["Manaus", "Fonte Boa", "Cruzeiro do Sul"]),
        ("name,state\nBom Jesus,PI\nBom Jesus,RS\n", ["Bom Jesus (PI)", "Bom Jesus (RS)"]),
        ("name,lat,lon\nA,1,2\nBoa Vista,,\nSource: IBGE\nAs of last May\n", ["A", "Boa Vista"]),
        ("name\n25 de Mayo\nLa Plata\n* provisional\n", ["25 de Mayo", "La Plata"]),
        ("code,name\n1302603,Manaus\nFrom the census\n", ["1302603"]),
    ],
)
def test_names_are_places_and_notes_are_not(file, text, codes):
    assert [x.code for x in read_sites(Places(path=file("places.csv", text)))] == codes


@pytest.mark.parametrize(
    "text", ["name,Latitude (°S),Longitude (°W)\nA,3,60\n", "name,lat_dd,lon (deg)\nA,-3,-60\n"]
)
def test_coordinates_under_headers_with_units(file, text):
    (site,) = read_sites(Places(path=file("places.csv", text)))
    assert (site.latitude, site.longitude) == (-3, -60)


def driven(file, text, places=TWO):
    drivers = {"beta": file("beta.csv", text)}
    results = vs.run("sir", days=30, places=file("places.csv", places), drivers=drivers)
    return results.tables["inputs/drivers"]["value"].tolist(), " ".join(results.warnings)


@pytest.mark.parametrize(
    ("text", "places"),
    [
        ("municipio,year,beta\nCruzeiro Do Sul (AC),2004,0.4\nMANAUS,2004,0.2\n", TWO),
        ("where,year,beta\nCruzeiro do Sul,2004,0.4\nManaus,2004,0.2\n", TWO),
        ("id,year,beta\n1200203,2004,0.4\n1302603,2004,0.2\n", TWO),
        ("year,Cruzeiro do Sul,Manaus\n2004,0.4,0.2\n", TWO),
        ("year,120020,130260\n2004,0.4,0.2\n", TWO),
        ("town,year,beta\nB,2004,0.4\nA,2004,0.2\n", "code,name\nKE-1,A\nKE-2,B\n"),
        ("town,year,beta\nKE-2,2004,0.4\nKE-1,2004,0.2\n", "code,name\nKE-1,A\nKE-2,B\n"),
        (BY_STATE, "name,state\nRampur,Bihar\nRampur,Assam\n"),
        (BY_STATE, "name,state\nRampur,Bihar\nPuri,Odisha\n"),
        ("state,year,beta\nAssam,2004,0.4\nBihar,2004,0.2\n", "name,state\nA,Bihar\nB,Assam\n"),
        ("uf,year,beta\nAC,2004,0.4\nAM,2004,0.2\n", TWO),
        ("town,uf,year,beta\nPau D'Arco,TO,2004,0.4\nPau D'Arco,PA,2004,0.2\n", NAMESAKES),
    ],
)
def test_each_place_gets_its_own_rows(file, text, places):
    assert driven(file, text, places) == ([0.2, 0.4], "")


@pytest.mark.parametrize(
    "text", ["town,year,beta\nManaus,2004,0.2\n", "uf,year,beta\nAM,2004,0.2\n"]
)
def test_no_place_gets_the_rows_of_another(file, text):
    values, warnings = driven(file, text)
    assert values == [0.2]
    assert "No inputs for Cruzeiro do Sul" in warnings


@pytest.mark.parametrize("places", [TWO, "name,uf\nManaus,AM\nCruzeiro do Sul,AC\n"])
def test_a_namesake_in_another_state_is_another_place(file, places):
    text = "town,uf,year,beta\nManaus,AM,2004,0.2\nCruzeiro do Sul,RS,2004,0.4\n"
    assert driven(file, text, places)[0] == [0.2]
    drivers, place = {"beta": file("b.csv", text)}, {"municipality": "Cruzeiro do Sul (AC)"}
    with pytest.raises(vs.InputError, match="but not Cruzeiro do Sul"):
        vs.simulate("sir", drivers=drivers, place=place)


def test_parameters_in_the_list_are_not_passed_over_in_silence(file):
    results = vs.run("sir", days=30, places=file("places.csv", "name,beta,area\nA,1,2\nB,2,3\n"))
    assert [text.split()[2] for text in results.warnings] == ["'beta'"]


def test_namesakes_are_not_guessed_between(file):
    with pytest.raises(vs.InputError, match="more than one place is called Pau D'Arco"):
        driven(file, "town,year,beta\nPau D'Arco,2004,0.2\n", NAMESAKES)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("year,beta\n2004,0.2\n", "names no place, so every place has the same beta"),
        ("town,year,beta\nManaus,2004,0.2\n", "is for Manaus, which could not be checked"),
    ],
)
def test_a_table_that_serves_all_says_so(file, text, words):
    values, warnings = driven(file, text, "code\n1302603\n1200203\n")
    assert values == [0.2, 0.2]
    assert words in warnings


def test_coordinates_far_from_the_outline_bring_a_warning(file):
    ring = [[-60.5, -3.5], [-59.5, -3.5], [-60, -2.5], [-60.5, -3.5]]
    shape = {"type": "Polygon", "coordinates": [ring]}
    features = [{"properties": {"place": name}, "geometry": shape} for name in "ABC"]
    places = {
        "path": file("places.csv", "name,lat,lon\nA,-3,-60\nB,3,-60\nC,-60,-3\n"),
        "outlines": file("o.json", json.dumps({"type": "FeatureCollection", "features": features})),
    }
    assert "apart for 2 places, such as B." in vs.run("sir", days=30, places=places).warnings[0]
