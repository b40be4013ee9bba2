# The same study as manaus.yaml, driven by INMET's monthly normals for 1981-2010.
title: Malaria and deforestation in rural Manaus, on the climate normals
model: malaria_sir_sei
start: 2004-01-01
days: 1825
climate: {source: file, path: ../../data/manaus_normals.csv}
population: {source: file, path: ../../data/manaus_population.csv, share: 0.005}
# P. vivax in rural Manaus, from the Trajetorias dataset (Rorato et al. 2023).
incidence: {period: 2004-2008, cases: 78745, per_100k: 184030.8}

sweep:
  k: {from: 0, to: 10, count: 41}
  A: [5, 12.5, 20]
  T_prime: [24, 24.8, 25.6, 26.4]
  R_L: [312, 375, 450, 600]
  gamma: [1/365, 1/240, 1/120, 1/90, 1/60]

sensitivity:
  samples: 8192
  seed: 1
  outcomes: [r0_normalised, peak_I_H, cases]
  bounds:
    k: [0.5, 10]
    A: [5, 20]
    T_prime: [24, 26.4]
    R_L: [312, 600]
    gamma: [1/365, 1/60]

scenarios:
  k = 1: {k: 1}
  k = 2.5: {k: 2.5}
  k = 5: {k: 5}
  k = 10: {k: 10}
  k = 1, larger start: {I_H0: 500, E_M0: 10000}
  k = 1, largest start: {I_H0: 1000, E_M0: 100000}

phase_portrait:
  axes: [S_H, I_H]
  parameters: {k: 10}
  starts: [{I_H0: 1}, {I_H0: 1001}, {I_H0: 2001}, {I_H0: 3001}, {I_H0: 4001}, {I_H0: 5001}]
