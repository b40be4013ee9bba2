# A calibration from end to end. The cases are SYNTHETIC, drawn with k = 1.2 and reporting = 0.3
# (see data/README.md), so the fit can be checked against the truth.
title: Calibrating malaria_vivax to synthetic cases
model: malaria_vivax
start: 2004-01-01
days: 2922

climate: {source: file, path: ../../data/manaus_normals.csv}

calibration:
  cases: ../../data/synthetic_vivax_monthly.csv
  fit:
    k: [0.5, 3]
    reporting: [0.05, 1]
  spin_up: 365
  holdout_after: 2008-12-31

# Houses were sprayed from 2007. The other controls are still to come.
parameters:
  spraying: 0.6
  spraying_start: 2007-01-01
  nets_start: 2010-01-01
  treatment_start: 2010-01-01

# Everything below starts from the fitted values, and carries their uncertainty.
sweep:
  k: {from: 0, to: 3, count: 31}

scenarios:
  spraying alone: {}
  bed nets: {nets: 0.6}
  faster treatment: {treatment: 0.6}
baseline: spraying alone
