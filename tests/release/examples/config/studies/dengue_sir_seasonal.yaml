# Gutierrez and Morales-Butler's reduced model, and their fits of an incidence curve.
# The counts from Orán are not public. The cases fitted here are SYNTHETIC: see data/README.md.
title: Seasonal dengue, with a fit to synthetic cases
model: dengue_sir_seasonal
start: 2009-07-01
days: 1456

# Below the threshold, so that it is the imports that bring an outbreak each wet season.
parameters: {beta0: 0.11}

sweep:
  beta0: {from: 0, to: 0.4, count: 41}
  importation: [1, 2, 3, 4]

sensitivity:
  samples: 4096
  outcomes: [r0_frozen, peak_I]
  bounds: {beta0: [0.17, 0.3], delta: [0.5, 1], gamma: [1/8, 1/5]}

scenarios:
  no imports: {importation: 1}
  weekly: {importation: 2}
  alternate weeks: {importation: 3}
  periodic: {importation: 4}

incidence_curve:
  cases: ../../data/synthetic_dengue_weekly.csv
