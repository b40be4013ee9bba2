"""Least-squares fit of the seasonal curves, mean·(1 + amplitude·cos(omega·t − phi)), to data."""

import datetime as dt
import math

import numpy as np
import pandas as pd

from vectorsweep._errors import InputError
from vectorsweep._inputs.weather.climate import LEAP_CYCLE, RAIN_WINDOW, observed
from vectorsweep._inputs.weather.reading import Weather
from vectorsweep._inputs.weather.series import Values

OMEGA = 2 * math.pi / 365.25


def _fit(middle: Values, width: Values, values: Values) -> tuple[float, float, float]:
    """Mean, absolute amplitude and phase, each value being the curve's mean over an interval."""
    damping = np.sinc(OMEGA * width / (2 * math.pi))
    angle = OMEGA * middle
    design = np.stack([np.ones_like(angle), damping * np.cos(angle), damping * np.sin(angle)], 1)
    known = ~np.isnan(values)
    weight = np.sqrt(width[known])
    mean, a, b = np.linalg.lstsq(design[known] * weight[:, None], values[known] * weight)[0]
    return float(mean), math.hypot(a, b), math.atan2(b, a)


def _all_seasons(data: pd.DataFrame) -> bool:
    return bool(data.dropna()["date"].dt.month.nunique() == 12)


def fit_curves(
    weather: Weather, start: dt.date, end: dt.date
) -> tuple[dict[str, float], list[str]]:
    """The eight parameters of the curves, with t = 0 on `start` and a period of one year."""
    warnings = []
    if weather.step == "normal":
        end = start + dt.timedelta(LEAP_CYCLE - start.day)
    data = observed(weather, start, end)
    if not _all_seasons(data):
        first, last = weather.dates[[0, -1]].astype("datetime64[D]").tolist()
        data = observed(weather, first, last)
        warnings.append(
            f"{weather.name} has no whole year in the study's period, so the curves are fitted "
            f"to all of it, {first} to {last}."
        )
    if not _all_seasons(data):
        raise InputError(
            f"{weather.name} lacks some months of the year, so `climate.fit` cannot find the "
            "seasons. Use a longer record."
        )
    width = data["days"].to_numpy(float)
    middle = (data["date"] - pd.Timestamp(start)).dt.days.to_numpy(float)
    rain = data["rain_mm"].to_numpy()
    if weather.step == "day":
        rain = RAIN_WINDOW * rain
    else:
        middle = middle + width / 2
    T1, swing, phi1 = _fit(middle, width, data["temperature"].to_numpy())
    if swing >= T1:
        raise InputError(
            f"{weather.name}: the fitted temperature falls below 0 °C, which the seasonal curves "
            "cannot follow. Remove `climate.fit` to use the data themselves."
        )
    R1, rain_swing, phi2 = _fit(middle, width, rain)
    R2 = rain_swing / R1 if R1 > 0 else 0.0
    if R2 > 1:
        warnings.append(
            f"The cosine that best fits the rain in {weather.name} goes below zero, so R2 is 1 "
            f"and not {R2:.2f}. Without `climate.fit` the model follows the dry season better."
        )
    curves = {"T1": T1, "T2": swing / T1, "omega1": OMEGA, "phi1": phi1}
    curves |= {"R1": max(R1, 0.0), "R2": min(R2, 1.0), "omega2": OMEGA, "phi2": phi2}
    return curves, warnings
