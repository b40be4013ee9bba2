"""Whether a calibration's intervals cover as they claim: python benchmarks/intervals.py

The fit of config/studies/vivax_calibration.yaml, on a hundred fresh draws of its synthetic cases.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from vectorsweep._analysis.outcomes import trajectories
from vectorsweep._bundled import ROOT
from vectorsweep._inputs.cases.reading import read_cases
from vectorsweep._inputs.cases.reports import Reports
from vectorsweep._inputs.prepare import prepare
from vectorsweep._pipeline.papers import Conditions
from vectorsweep._pipeline.plan import Plan
from vectorsweep._stages.calibration.procedure import calibrate

TRUTH, FITS = {"k": 1.2, "reporting": 0.3, "dispersion": 30}, 100


def main() -> None:
    plan = Plan.of(ROOT / "config/studies/vivax_calibration.yaml")
    study, section = plan.planning.study, plan.planning.study.calibration
    assert section
    experiment = replace(
        Conditions.of(study).experiment(plan.planning.model), forcing=prepare(study, {}).forcing
    )
    months = Reports.of(read_cases(section.cases), study.start)
    total = trajectories(experiment.changed(TRUTH), {})[0]["reported"]
    mean, size, estimates, bands = (
        total[months.stop] - total[months.first],
        TRUTH["dispersion"],
        [],
        [],
    )
    for seed in range(FITS):
        cases = np.random.default_rng(seed).negative_binomial(size, size / (size + mean))
        drawn = Reports(months.first, months.stop, cases.astype(float))
        tables = calibrate(experiment, section, drawn, study.start).tables
        estimates.append(pd.DataFrame(tables["estimates"]))
        bands.append(pd.DataFrame(tables["scores"]).query("part == 'held out'")["coverage"].max())
    for name, rows in pd.concat(estimates).groupby("parameter"):
        held = ((rows["lower"] <= TRUTH[name]) & (TRUTH[name] <= rows["upper"])).sum()
        middle = rows["estimate"].median()
        print(
            f"{name} = {TRUTH[name]}: median estimate {middle:.3g}; in {held} of {FITS} intervals"
        )
    print(f"The 95% predictive band holds {np.mean(bands):.1%} of the held-out months.")


if __name__ == "__main__":
    main()
