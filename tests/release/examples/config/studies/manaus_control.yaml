# Kawahama et al.'s question, asked of Levy's model at k = 2. The costs are made up.
title: The least control of malaria in rural Manaus
model: malaria_sir_sei

parameters: {k: 2}

control:
  controls:
    k: {to: 0.5, cost: 10}         # less contact
    gamma: {to: 1/14, cost: 200}   # faster treatment
    p_ML: {to: 0.4, cost: 10}      # fewer larvae survive
