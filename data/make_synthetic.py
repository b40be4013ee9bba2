"""Draws the two synthetic tables of cases: python data/make_synthetic.py"""

from pathlib import Path

import numpy as np
import pandas as pd

import vectorsweep
from vectorsweep._stages.incidence_curve.least_squares import curve

HERE = Path(__file__).parent
NOTICE = "# SYNTHETIC: drawn at random by make_synthetic.py. These are not real cases.\n"


def dengue(rng: np.random.Generator) -> pd.DataFrame:
    """Poisson counts about the curve with weekly imports, at the values of the paper's Table 4."""
    weeks = np.arange(1.0, 53)
    mean = curve(2, weeks, np.array([10.1598, 0.035792, 0.8758, 0.12308, 0.13102, 0.21357]))
    starts = pd.date_range("2011-01-02", periods=len(weeks), freq="7D")
    return pd.DataFrame({"week_start": starts.date, "cases": rng.poisson(mean)})


def vivax(rng: np.random.Generator) -> pd.DataFrame:
    """Negative-binomial counts of size 30 about malaria_vivax on the Manaus normals."""
    run = vectorsweep.simulate(
        "malaria_vivax",
        {"k": 1.2, "reporting": 0.3, "spraying": 0.6, "spraying_start": "2007-01-01"},
        days=2192,
        climate={"path": HERE / "manaus_normals.csv"},
    ).set_index("date")
    months = pd.date_range("2005-01-01", "2010-01-01", freq="MS")
    mean, size = np.diff(run["reported"][months]), 30
    cases = rng.negative_binomial(size, size / (size + mean))
    return pd.DataFrame({"year": months[:-1].year, "month": months[:-1].month, "cases": cases})


if __name__ == "__main__":
    for name, draw in (("dengue_weekly", dengue), ("vivax_monthly", vivax)):
        table = draw(np.random.default_rng(1)).to_csv(index=False, lineterminator="\n")
        (HERE / f"synthetic_{name}.csv").write_text(NOTICE + table, encoding="utf-8")
