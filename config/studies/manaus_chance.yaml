# The Manaus study starts from one infected person. Whether an outbreak follows is up to chance.
title: The chance of an outbreak in rural Manaus
model: malaria_sir_sei
parameters: {k: 2}

stochastic: {runs: 1000, seed: 1}

sweep:
  k: {from: 0, to: 10, count: 41}

scenarios:
  k = 2: {}
  k = 5: {k: 5}
  50 cases: {I_H0: 50}
  50 cases, and mosquito control: {I_H0: 50, A: 0, B: 0, C: 30}  # they live for 30 days
