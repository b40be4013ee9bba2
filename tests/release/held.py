"""Comparing tables with those of the release, commit 987518b. `remake.py` stores them."""

import functools
import json
import lzma
from pathlib import Path

import numpy as np
import pandas as pd

HERE = Path(__file__).parent
STUDIES = HERE / "examples/config/studies"
FOLDER, NUMBERS = HERE / "folder.tar.xz", HERE / "numbers.json.xz"
TOLERANCE = 5e-5
"""Times (|value| + 1). Each of two runs is promised to lie within 1e-5 of the truth."""
SEARCHED = 5e-3
"""For a least-squares fit, whose search stops at a slightly different place each time."""
CALIBRATED = 5e-2
"""For all of a calibrated study: its best fit is the best point that the chain happened on."""
_SAMPLED = ("calibration/draws", "calibration/scores", "uncertainty")
_FROM_THE_FIT = {
    "calibration/estimates": ["parameter", "estimate"],
    "calibration/fit": ["observed", "best_fit", "held_out"],
}


@functools.cache
def released():
    return json.loads(lzma.decompress(NUMBERS.read_bytes()))


def documented_tables(results):
    """The names of a study's tables, less those whose layout may change."""
    names = (p.relative_to(results).with_suffix("").as_posix() for p in results.rglob("*.parquet"))
    return sorted(n for n in names if not n.startswith((".", "curves/", "inputs/observed")))


def _kind(column):
    """The dtype, less what differs between versions of pandas."""
    if column.dtype.kind == "M":
        return "datetime"
    return "text" if column.dtype.name in ("str", "string", "object") else column.dtype.name


def _plain(column):
    if column.dtype.kind == "f":
        return [float(f"{number:.9g}") for number in column]
    if column.dtype.kind in "biu":
        return column.tolist()
    if column.dtype.kind == "M":
        column = column.dt.strftime("%Y-%m-%dT%H:%M")
    return [None if pd.isna(cell) else str(cell) for cell in column]


def sample(table, most=None):
    """A table as JSON values: its shape, and at most so many rows, from the first to the last."""
    rows = np.linspace(0, len(table) - 1, min(len(table), most or len(table))).round().astype(int)
    return {
        "length": len(table),
        "kinds": {name: _kind(column) for name, column in table.items()},
        "rows": rows.tolist(),
        "values": {name: _plain(column.iloc[rows]) for name, column in table.items()},
    }


def assert_same(table, held, label, tolerance=TOLERANCE, only=None):
    """`table` has the rows, columns and numbers of the sample `held`. It may have more columns."""
    kinds = [(name, _kind(column)) for name, column in table.items() if name in held["kinds"]]
    assert kinds == list(held["kinds"].items()), f"{label}: {kinds} were {held['kinds']}"
    assert len(table) == held["length"], f"{label}: {len(table)} rows were {held['length']}"
    # A run that the release could not compute may now have numbers.
    statuses = held["values"].get("status", [""] * len(held["rows"]))
    kept = [n for n, status in enumerate(statuses) if not status.startswith("inaccurate")]
    for name in held["values"] if only is None else only:
        new = _plain(table[name].iloc[[held["rows"][n] for n in kept]])
        old = [held["values"][name][n] for n in kept]
        if name == "peak_day":  # On a plateau, or among equal seasons, any day may be the highest.
            near = np.isclose(new, old, rtol=0, atol=1, equal_nan=True)
            assert near.mean() >= 0.75, f"{label}, {name}: {new} were {old}"
        elif held["kinds"][name].startswith("float"):
            np.testing.assert_allclose(new, old, tolerance, tolerance, err_msg=f"{label}, {name}")
        else:
            assert new == old, f"{label}, {name}: {new} were {old}"


def assert_as_released(name, results_folder):
    """The example `name`, finished in its own folder `results_folder`, has the released tables.

    The numbers that come from the calibration's chain or from the search for the cheapest mix are
    passed over, so that both may be cut short.
    """
    tables = released()["examples"][name]
    for title, held in tables.items():
        table = pd.read_parquet(Path(results_folder, f"{title}.parquet"))
        tolerance = SEARCHED if title.startswith("incidence_curve/") else TOLERANCE
        if "calibration/estimates" in tables and not title.startswith("inputs/"):
            tolerance = CALIBRATED
        only = [] if title in _SAMPLED else _FROM_THE_FIT.get(title)
        if title == "calibration/draws":
            held = held | {"length": len(table)}
        if title == "control":
            alone = np.flatnonzero(np.array(held["values"]["strategy"]) == "alone")
            values = {key: [cells[n] for n in alone] for key, cells in held["values"].items()}
            held = held | {"rows": [held["rows"][n] for n in alone], "values": values}
        assert_same(table, held, f"{name}/{title}", tolerance, only)
