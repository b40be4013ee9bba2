import datetime as dt
import itertools
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import vectorsweep
from vectorsweep import InputError


def test_a_mapping_is_a_grid_and_a_data_frame_is_a_run_a_row():
    grid = vectorsweep.sweep("sir", {"gamma": [0.1, 0.2], "beta": np.array([0.2, 0.3, 0.4])})
    assert len(grid) == 6
    rows = vectorsweep.sweep("sir", grid[["beta", "gamma"]][::2])
    pd.testing.assert_frame_equal(rows, grid[::2])


def test_a_threshold_in_any_parameter_for_any_points():
    table = vectorsweep.threshold("sir", "gamma", {"beta": [0.2, 0.7]})
    assert table["gamma_frozen"].tolist() == pytest.approx([0.2, 0.7])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: vectorsweep.simulate("sir", {"betta": 1}), "Did you mean 'beta'"),
        (lambda: vectorsweep.simulate("sir", day=10), "Did you mean 'days'"),
        (lambda: vectorsweep.simulate("sir", {"I0": 1e6}), "S would start below zero"),
        (lambda: vectorsweep.sweep("sir", pd.DataFrame({"beta": [1, -1]})), "Row 1, column 'beta'"),
        (lambda: vectorsweep.sweep("sir", [1, 2]), "a mapping"),
        (lambda: vectorsweep.threshold("sir", points={"beta": [1]}), "leave it out"),
    ],
)
def test_a_mistake_is_explained(call, message):
    with pytest.raises(InputError, match=message):
        call()


MARCH = pd.to_datetime(["2005-03-01", "2005-03-02"])


def swept(name, values, as_frame):
    points = pd.DataFrame({name: values}) if as_frame else {name: values}
    return vectorsweep.sweep("malaria_vivax", points, start="2005-01-01", days=5)[name].tolist()


@pytest.mark.parametrize("as_frame", [False, True])
@pytest.mark.parametrize(
    "values",
    [
        *(MARCH.to_numpy().astype(f"datetime64[{unit}]") for unit in ("D", "s", "ns")),
        MARCH,
        MARCH.tz_localize("America/Manaus"),
        list(MARCH.date),
        pd.Categorical(MARCH),
        ["2005-03-01", 60],
        pd.to_timedelta([59, 60], "D"),
        np.array([59 * 24, 60 * 24], "timedelta64[h]"),
        pd.array([59, 60], "Int64"),
        pd.Series([59, 60], [7, 3], "float32"),
        (Decimal(59), Fraction(60)),
        [np.array(59), np.uint8(60)],
        ["59", "120/2"],
        range(59, 61),
    ],
)
def test_every_form_of_a_day_of_the_run(values, as_frame):
    assert swept("nets_start", values, as_frame) == [59, 60]


@pytest.mark.parametrize("as_frame", [False, True])
def test_hours_are_fractions_of_a_day(as_frame):
    assert swept("nets_start", MARCH + pd.Timedelta(hours=12), as_frame) == [59.5, 60.5]
    assert swept("tau_H", [dt.timedelta(hours=36)], as_frame) == [1.5]


@pytest.mark.parametrize("as_frame", [False, True])
@pytest.mark.parametrize(
    ("name", "values", "message"),
    [
        ("k", MARCH, "not a day of the run"),
        ("tau_H", MARCH.to_numpy(), "not a day of the run"),
        ("k", pd.to_timedelta([1], "D"), "is a duration"),
        ("nets_start", pd.to_datetime(["2005-03-01", None]), "missing"),
        ("nets_start", pd.to_datetime(["2004-12-31"]), "Allowed: 0 or more"),
        ("nets_start", ["2005-02-30"], "not a date"),
        ("k", np.array([True, False]), "True is not a number"),
        ("k", [2, True], "True is not a number"),
        ("k", np.array([1 + 2j]), "Give a real number"),
        ("k", [[1, 2], [3, 4]], r"\[1, 2\]"),
        ("k", [None], "None is not a number"),
        ("k", [b"1"], "Give a real number"),
        ("k", np.array([10**400], object).astype(str), "not a finite number"),
    ],
)
def test_values_that_are_refused(name, values, message, as_frame):
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        swept(name, values, as_frame)


def test_numpy_and_pandas_values_suit_every_keyword():
    plain = {"start": "2005-03-01", "days": 20, "freeze_day": 3, "tolerance": 1e-4}
    expected = vectorsweep.sweep("sir", {"beta": [1, 2]}, parameters={"N": 90}, **plain)
    for start, days in ((MARCH[0], np.int32(20)), (np.datetime64("2005-03"), dt.timedelta(20))):
        keys = {
            "start": start,
            "days": days,
            "freeze_day": np.array(3),
            "tolerance": Decimal("1e-4"),
        }
        for beta in ((n for n in (1, 2)), {"from": np.int8(1), "to": 2, "count": np.int64(2)}):
            got = vectorsweep.sweep("sir", {"beta": beta}, parameters=pd.Series({"N": 90}), **keys)
            pd.testing.assert_frame_equal(got, expected)
        run = vectorsweep.simulate("sir", [("N", np.float32(90))], **keys)
        assert (len(run), run["date"][0], run["S"][0]) == (21, MARCH[0], 89)
    assert len(vectorsweep.equilibria("ross", {"n": pd.Index([100])})) == 1
    found = vectorsweep.threshold("sir", np.str_("gamma"), {"beta": iter([0.2])})
    assert found["gamma_frozen"].tolist() == pytest.approx([0.2])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"model": None}, "model: None is no model"),
        ({"model": np.array(["sir", "ross"])}, "is no model"),
        ({"parameter": ["beta"]}, "parameter: .* not a name"),
        ({"parameters": 3}, "parameters: 3 should map"),
        ({"parameters": "N"}, "should map"),
        ({"parameters": pd.DataFrame({"N": [1]})}, "this DataFrame should map"),
        ({"parameters": {"N": 10**400}}, r"parameters\.N: .* finite"),
        ({"parameters": {"N": np.ma.masked}}, "missing"),
        ({"parameters": {"N": np.array([1, 2])}}, "not a number"),
        ({"points": {"gamma": {1, 2}}}, "no order"),
        ({"points": {"gamma": np.ones((2, 2))}}, "not a number"),
        ({"points": {"gamma": itertools.repeat(1)}}, "too many values"),
        ({"points": {0: [1]}}, "should map"),
        ({"points": pd.Series([1], name="gamma")}, "a mapping"),
        ({"days": np.True_}, "days: True is not a number"),
        ({"days": np.timedelta64(1, "Y")}, "no fixed number of days"),
        ({"days": None}, "days: None"),
        ({"tolerance": dt.timedelta(1)}, "tolerance: .* duration"),
        ({"start": pd.NaT}, "start: .* missing"),
        ({"start": np.datetime64(10**7, "D")}, "start: .* years"),
        ({"start": pd.Timestamp("2005-01-01 12:00")}, "start: .* time of day"),
    ],
)
def test_arguments_that_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        vectorsweep.threshold(**{"model": "sir"} | arguments)
