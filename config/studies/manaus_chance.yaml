# The Manaus study starts from one infected person. Whether that starts an outbreak is a matter of chance.
title: The chance of an outbreak in rural Manaus
model: malaria_sir_sei
parameters: {k: 2}

stochastic: {runs: 1000, seed: 1}

sweep:
  k: {from: 0, to: 10, count: 41}

scenarios:
  k = 2: {}
  k = 5: {k: 5}
  an outbreak, untreated: {I_H0: 50}
  an outbreak, treated in two weeks: {I_H0: 50, gamma: 1/14}
