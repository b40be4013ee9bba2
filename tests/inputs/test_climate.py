import datetime as dt
import math

import numpy as np
import pandas as pd
import pytest
from inputs.samples import NORMALS, csv, inputs, record, write
from numpy.testing import assert_allclose
from scipy.interpolate import CubicSpline

from vectorsweep._errors import InputError
from vectorsweep._inputs.weather.monthly import daily_polynomials

POWERS = np.arange(5)


def day_means(rows):
    return (rows / (POWERS + 1)).sum(axis=1)


def assert_smooth(rows):
    assert_allclose(rows[:-1].sum(axis=1), rows[1:, 0], atol=1e-9)
    assert_allclose(rows[:-1] @ POWERS, rows[1:, 1], atol=1e-9)


def test_daily_weather_follows_its_definition(tmp_path):
    rows = [row for row in record() if not dt.date(2004, 1, 10) <= row[0] <= dt.date(2004, 1, 14)]
    got = inputs(days=60, climate={"path": write(tmp_path, csv(rows))})
    data = pd.DataFrame(rows).set_index(0).rename(index=pd.Timestamp).asfreq("D")
    temperature = data[1].interpolate()["2004-01-01":"2004-03-01"]
    rain = 30 * data[2].rolling(30, min_periods=1).mean()["2004-01-01":"2004-03-01"]
    for table, expected in ((got.forcing.temperature, temperature), (got.forcing.rainfall, rain)):
        assert_allclose(table[:, 0], expected)
        assert_allclose(table[:-1].sum(axis=1), expected[1:])
    assert (got.forcing.smooth, got.forcing.period) == (False, 60)
    assert got.filled.index[got.filled.all(axis=1)].tolist() == [9, 10, 11, 12, 13]
    assert got.observed["rain_mm"].isna().sum() == 5
    assert all("2004-01-10 to 2004-01-14" in text for text in got.warnings) and got.warnings


def test_a_long_gap_needs_leave(tmp_path):
    rows = record(count=150)
    path = write(tmp_path, csv(rows[:40] + rows[85:]))
    with pytest.raises(InputError, match=r"2004-01-10 to 2004-02-23.*climate\.max_gap: 45"):
        inputs(days=90, climate={"path": path})
    allowed = inputs(days=90, climate={"path": path, "max_gap": 45})
    assert np.isfinite(allowed.forcing.rainfall).all()
    assert allowed.filled.sum().tolist() == [45, 45]
    assert inputs(days=5, climate={"path": path}).warnings == []


def test_weather_must_cover_the_study(tmp_path):
    path = write(tmp_path, csv(record("2004-01-01", 366)))
    assert "held for one day" in inputs(days=366, climate={"path": path}).warnings[-1]
    with pytest.raises(InputError, match=r"covers 2004-01-01 to 2004-12-31.*at most 366"):
        inputs(days=367, climate={"path": path})
    with pytest.raises(InputError, match="start: 2004-01-01"):
        inputs(start="2003-12-31", days=5, climate={"path": path})


def test_normals_keep_every_calendar_month():
    got = inputs(start="2003-03-01", days=2000, climate={"path": NORMALS})
    normals = pd.read_csv(NORMALS, index_col=0)
    months = pd.date_range("2003-03-01", periods=1461).to_period("M")
    for rows, column in zip((got.forcing.temperature, got.forcing.rainfall), normals, strict=True):
        means = pd.Series(day_means(rows)[:1461]).groupby(months).mean()
        assert_allclose(means, normals[column][means.index.month], rtol=1e-12)
        assert_allclose(rows[1461:], rows[: len(rows) - 1461], atol=1e-10)
        assert_smooth(rows)
    assert got.observed.iloc[11].tolist() == [pd.Timestamp("2004-02-01"), 29, 26.3, 295.1]
    assert len(inputs(days=10, climate={"path": NORMALS}).forcing.rainfall) == 1462


def test_the_curve_is_the_slope_of_a_spline_through_the_running_total():
    rng = np.random.default_rng(0)
    means, lengths = rng.uniform(20, 30, 14), rng.integers(28, 32, 14).astype(float)
    edges, totals = np.append(0, lengths.cumsum()), np.append(0, (means * lengths).cumsum())
    expected = CubicSpline(edges, totals, bc_type="natural")(np.arange(edges[-1] + 1), 1)
    assert_allclose(daily_polynomials(means, lengths, nonnegative=True)[:, 0], expected)


@pytest.mark.parametrize("seed", range(20))
def test_rain_keeps_its_means_and_its_sign_through_dry_months(seed):
    rng = np.random.default_rng(seed)
    means = rng.choice([0, 0.1, 5, 80, 900], 24) * rng.uniform(0.5, 1, 24)
    lengths = rng.integers(28, 32, 24)
    rows = daily_polynomials(means, lengths.astype(float), nonnegative=True)
    totals = np.add.reduceat(day_means(rows[:-1]), lengths.cumsum() - lengths)
    assert_allclose(totals / lengths, means, rtol=1e-12)
    assert rows[:, 0].min() >= 0
    assert (rows @ np.linspace(0, 1, 21) ** POWERS[:, None]).min() > -1e-12
    assert_smooth(rows)


def test_a_monthly_series_with_a_month_missing(tmp_path):
    rows = [(2004, month, 20 + month, 10 * month) for month in range(1, 13) if month != 7]
    got = inputs(days=366, climate={"path": write(tmp_path, csv(rows, "year,month,temp,rain"))})
    july = got.filled["rainfall_filled"].to_numpy()
    assert np.flatnonzero(july).tolist() == list(range(182, 213))
    assert day_means(got.forcing.rainfall)[july].mean() == pytest.approx(70)
    assert (got.forcing.smooth, got.forcing.period) == (True, 366)


@pytest.mark.parametrize("monthly", [False, True])
def test_a_fit_recovers_known_curves(tmp_path, monthly):
    omega = 2 * math.pi / 365.25
    truth = {"T1": 25, "T2": 0.1, "omega1": omega, "phi1": -1.2}
    truth |= {"R1": 200, "R2": 0.6, "omega2": omega, "phi2": 2.5}
    t = np.arange(-60, 731) + 0.5 * monthly
    data = pd.DataFrame(
        {"t": 25 + 2.5 * np.cos(omega * t + 1.2), "rain": 200 + 120 * np.cos(omega * t - 2.5)},
        pd.date_range("2003-11-02", periods=len(t), name="date"),
    )
    data = data.resample("MS").mean() if monthly else data / [1, 30]
    got = inputs(days=730, climate={"path": write(tmp_path, data.to_csv()), "fit": True})
    assert got.forcing is None
    assert got.parameters == pytest.approx(truth, rel=1e-4)


def test_a_fit_keeps_rain_positive_and_needs_a_year(tmp_path):
    rows = [(month, 26, 600 * (month == 1)) for month in range(1, 13)]
    got = inputs(climate={"path": write(tmp_path, csv(rows, "month,temp,rain")), "fit": True})
    assert got.parameters["R2"] == 1 and "below zero" in got.warnings[0]
    with pytest.raises(InputError, match="lacks some months"):
        inputs(days=30, climate={"path": write(tmp_path, csv(record())), "fit": True})


def test_data_beside_the_seasonal_curves_drive_nothing():
    got = inputs(climate={"source": "seasonal", "path": NORMALS})
    assert (got.forcing, got.parameters, len(got.observed)) == (None, {}, 60)
