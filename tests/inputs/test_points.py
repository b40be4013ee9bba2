import datetime as dt
import io

import numpy as np
import pandas as pd
import pytest
from inputs.samples import write

from vectorsweep._errors import InputError
from vectorsweep._inputs import points
from vectorsweep._study.sources import TableSource

UNITS = dict.fromkeys(["k", "a", "A", "T_prime", "gamma"], "")
UNITS |= {"nets_start": "day of the run", "tau_H": "days"}


def read(folder, content, **options):
    source = TableSource.model_validate({"path": write(folder, content), **options})
    return pd.concat(points.read_points(source, UNITS, dt.date(2004, 1, 1)))


@pytest.fixture
def small_blocks(monkeypatch):
    monkeypatch.setattr(points, "FIRST_BLOCK", 100)
    monkeypatch.setattr(points, "BLOCK", 500)


def test_names_fractions_and_lines(tmp_path):
    got = read(
        tmp_path, "My runs\n\nK;A;t prime;gamma;Notes\n1,5;2;25;1/120;low\n\n2;−3;26;1e-2;\n"
    )
    assert got.to_dict("index") == {
        4: {"k": 1.5, "A": 2, "T_prime": 25, "gamma": 1 / 120},
        6: {"k": 2, "A": -3, "T_prime": 26, "gamma": 0.01},
    }
    assert list(read(tmp_path, "a,A\n1,2\n")) == ["a", "A"]
    assert read(tmp_path, "k\n0,5\n1,5\n")["k"].tolist() == [0.5, 1.5]


@pytest.mark.parametrize("form", ["csv", "semicolons", "utf-16", "indexed", "parquet"])
def test_every_bit_survives_across_blocks(tmp_path, small_blocks, form):
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.normal(size=(400, 2)) * [1e-7, 1e4], range(2, 402), ["k", "A"])
    content = {
        "csv": frame.to_csv(index=False),
        "semicolons": frame.to_csv(index=False, sep=";", decimal=",", lineterminator="\r\n"),
        "utf-16": frame.to_csv(index=False, sep="\t").encode("utf-16"),
        "indexed": frame.to_csv(),
        "parquet": frame.to_parquet(index=False),
    }[form]
    pd.testing.assert_frame_equal(read(tmp_path, content), frame, check_exact=True)


def test_fractions_across_blocks(tmp_path, small_blocks):
    got = read(tmp_path, "k,gamma\n" + "".join(f"{n}.5,1/{n}\n" for n in range(1, 400)))
    assert got["gamma"].tolist() == [1 / n for n in range(1, 400)]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("1,", "column 'A': the value is missing"),
        ("1", "column 'A': the value is missing"),
        ("#DIV/0!,1", "column 'k': the value is missing"),
        ("inf,1", "'inf' is not a number"),
        ("1/0,1", "'1/0' is not a number"),
        ("high,low", "'high' is not a number"),
        ("1,5,2", "more cells"),
    ],
)
def test_a_fault_deep_in_the_file_has_its_line(tmp_path, small_blocks, row, message):
    with pytest.raises(InputError, match=f"line 302.*{message}"):
        read(tmp_path, "k,A\n" + "1.5,2\n" * 300 + row + "\n" + "1.5,2\n" * 300)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("k,gama\n1,2\n", "Did you mean 'gamma'"),
        ("gama\n1\n", "Did you mean 'gamma'"),
        ("k,K\n1,2\n", "more than one column"),
        ("k,A\n", "no rows"),
        ("k\n2004-03-01\n", "line 2, column 'k'.* not a day of the run"),
        ("tau_H\n2004-03-01\n", "not a day of the run"),
        ("k\n5 days\n", "is a duration"),
        ("nets_start\n1\n2004-02-30\n", "line 3.* not a date"),
        ("nets_start\n01/03/2004\n", "Write year-month-day"),
        ("k,nets_start\n1,2004-03-01\n2,\n", "line 3.* missing"),
        ("1,2\n3,4\n", "no line is a header"),
        ("k;A\n1.250;2\n", r"1\.25 or 1250.*points\.decimal"),
    ],
)
def test_refusals(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content)


@pytest.mark.parametrize("form", ["csv", "xlsx", "parquet", "parquet of dates"])
def test_dates_and_durations_are_days(tmp_path, small_blocks, form):
    days = np.arange(100) * (1 if form == "parquet of dates" else 1.5)
    spans = pd.to_timedelta(days, "D")
    frame = pd.DataFrame({"k": 1.5, "nets_start": pd.Timestamp("2004-01-01") + spans})
    frame["tau_H"] = spans
    if form == "parquet of dates":
        frame["nets_start"] = frame["nets_start"].dt.date
    stream = io.BytesIO()
    getattr(frame, {"csv": "to_csv", "xlsx": "to_excel"}.get(form, "to_parquet"))(
        stream, index=False
    )
    got = read(tmp_path, stream.getvalue())
    assert got["nets_start"].tolist() == got["tau_H"].tolist() == days.tolist()


def test_dates_follow_the_start_of_the_study(workflow):
    write(workflow.folder, "nets_start\n2010-02-01\n5\n")
    for start, day in (("2010-01-01", 31), ("2010-01-31", 1)):
        workflow.write(f"model: malaria_vivax\nstart: {start}\ndays: 40\npoints: table.csv")
        workflow.run("sweep.parquet")
        assert workflow.table("sweep")["nets_start"].tolist() == [day, 5]
