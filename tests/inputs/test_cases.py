import datetime as dt

import pytest
from inputs.samples import write

from vectorsweep._errors import InputError
from vectorsweep._inputs.cases.reading import read_cases
from vectorsweep._inputs.tables.periods import first_sunday
from vectorsweep._study.sources import CasesSource


def read(folder, content, **options):
    frame = read_cases(CasesSource.model_validate({"path": write(folder, content), **options}))
    return [(f"{a:%Y-%m-%d}", f"{b:%Y-%m-%d}", n) for a, b, n in frame.itertuples(index=False)]


@pytest.mark.parametrize(
    "content",
    [
        "week_start,cases\n2015-01-18,7\n2014-12-28,1200\n2015-01-04,0\n",
        "week ending,cases\n2015-01-03,1200\n2015-01-10,0\n2015-01-24,7\n",
        "date,cases\n2014-12-28,1200\n2015-01-04,0\n2015-01-11,NA\n2015-01-18,7\n",
        "Ano;Semana;Casos\n2014;53;1.200\n2015;1;0\n2015;3;7\nTotal;;1.207\n",
        "SE,casos_est,casos\n201453,1.5,1200\n201501,1.5,0\n201503,1.5,7\n",
        "epiweek,vivax cases\n2014-W53,1200\n2015-W01,0\n2015-W03,7\n",
        "semana,casos\n28/12/2014,1200\n04/01/2015,0\n18/01/2015,7\n",
    ],
)
def test_weeks(tmp_path, content):
    assert read(tmp_path, content) == [
        ("2014-12-28", "2015-01-03", 1200),
        ("2015-01-04", "2015-01-10", 0),
        ("2015-01-18", "2015-01-24", 7),
    ]


def test_week_one_is_the_first_with_four_days_in_the_year():
    for year in range(1990, 2040):
        sunday = first_sunday(year)
        assert sunday.strftime("%w") == "0"
        days = [sunday + dt.timedelta(n) for n in range(-7, 7)]
        assert sum(d.year == year for d in days[:7]) < 4 <= sum(d.year == year for d in days[7:])


@pytest.mark.parametrize(
    ("content", "options", "first"),
    [
        ("date,cases\n2016-02-01,5\n2016-02-02,6\n2016-02-05,1\n", {}, "2016-02-01"),
        ("date,cases\n2016-02-01,5\n2016-03-01,6\n", {}, "2016-02-29"),
        ("ano,mês,casos\n2016,Fevereiro,5\n", {}, "2016-02-29"),
        ("date,cases\n2016-02-01,5\n", {"interval": "week"}, "2016-02-07"),
        ("start,end,cases\n2016-02-01,2017-06-30,5\n", {}, "2017-06-30"),
        ("from,to,cases\n2016-02,2016-04,5\n", {}, "2016-04-30"),
        (
            "date,cases\n2016-02-01,2\n2016-02-01,3\n",
            {"interval": "day", "duplicates": "sum"},
            "2016-02-01",
        ),
    ],
)
def test_other_intervals(tmp_path, content, options, first):
    assert read(tmp_path, content, **options)[0] == ("2016-02-01", first, 5)


def test_a_total_for_a_period(tmp_path):
    content = "period,zone,disease,cases\n2004-2008,rural,Vivax,9\n2004-2008,total,Vivax,20\n"
    assert read(tmp_path, content, zone="rural") == [("2004-01-01", "2008-12-31", 9)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("year,week,cases\n2015,53,1\n", "weeks 1 to 52"),
        ("date,cases\n2016-02-01,5\n2016-02-15,6\n", r"cases\.interval"),
        ("week_start,cases\n2016-02-01,5\n2016-02-05,6\n", "line 3.*overlaps"),
        ("week_start,cases\n2016-02-01,5\n2016-02-01,6\n", r"cases\.duplicates"),
        ("week_start,cases\n2016-02-01,2.5\n", "not a count"),
        ("week_start,cases\n2016-02-01,-2\n", "not a count"),
        ("start,end,cases\n2016-02-01,2016-01-01,5\n", "ends before"),
        ("month,cases\n1,5\n", r"cases\.columns\.year"),
    ],
)
def test_refusals(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content)
