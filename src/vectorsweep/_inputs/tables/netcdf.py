"""The series in a NetCDF file at the cell nearest to the study, as the rows of a table."""

from pathlib import Path
from typing import Any

import numpy as np

from vectorsweep._errors import InputError
from vectorsweep._inputs.tables.words import HEADERS, squeezed
from vectorsweep._study.sources import Place

MAGIC = (b"\x89HDF", b"CDF\x01", b"CDF\x02", b"CDF\x05")


def _nearest(data: Any, name: str, place: Place) -> tuple[Any, list[tuple[str, float]]]:
    cell = []
    for axis in ("latitude", "longitude"):
        keys = [key for key in data.coords if HEADERS["place"].get(squeezed(str(key))) == axis]
        if not keys:
            continue
        values, wanted = np.atleast_1d(data[keys[0]].to_numpy()), getattr(place, axis)
        if values.ndim > 1:
            raise InputError(f"{name} has a curved grid. Export the study's cell as CSV.")
        index = 0
        if len(values) > 1:
            if wanted is None:
                raise InputError(
                    f"{name} is a grid of many cells. Give `place.latitude` and `place.longitude`."
                )
            away = np.abs((values - wanted + 180) % 360 - 180)
            if away[index := int(away.argmin())] > np.abs(np.diff(values)).min():
                raise InputError(
                    f"{name} covers the {axis}s {values.min():g} to {values.max():g}, and the "
                    f"study is at {wanted:g}. Check `place.{axis}`, or use another file."
                )
        data = data.isel(dict.fromkeys(data[keys[0]].dims, index))
        cell.append((axis, float(values[index])))
    return data, cell


def rows(path: Path, name: str, place: Place) -> list[list[Any]]:
    try:
        import netCDF4  # noqa: F401
        import xarray
    except ImportError:
        raise InputError(
            f"{name} is NetCDF, which needs the extra `netcdf`: pip install xarray netCDF4."
        ) from None
    try:
        with xarray.open_dataset(path, engine="netcdf4", decode_timedelta=False) as whole:
            data, cell = _nearest(whole, name, place)
            times = [
                key for key in data.dims if key in data.coords and data[key].dtype.kind in "MO"
            ]
            if not times:
                raise InputError(f"{name} has no axis of dates. Export its series as CSV.")
            stamps = [str(time)[:16] for time in data[times[0]].to_numpy()]
            columns = {"date": stamps} | {axis: [value] * len(stamps) for axis, value in cell}
            for key, series in data.data_vars.items():
                series = series.squeeze(
                    [x for x in series.dims if x != times[0] and series.sizes[x] == 1]
                )
                if series.dims == (times[0],) and series.dtype.kind in "fiu":
                    unit = series.attrs.get("units")
                    values = series.to_numpy().astype(str).astype(float)  # so that 0.1 stays 0.1
                    columns[f"{key} ({unit})" if unit else str(key)] = values.tolist()
    except InputError:
        raise
    except (OSError, ValueError, RuntimeError, OverflowError) as error:
        raise InputError(
            f"{name} is not NetCDF that can be read ({error}). Download it again."
        ) from None
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]
