# System 2.3 of Kawahama et al. (2023). One control alone needs mu_e = 1/2, mu_l = 5/14 or
# mu_p = 5/6. The costs are made up, to show the cheapest mix.
title: The least control that removes the mosquitoes
model: mosquito_control
days: 600

bifurcation: mu_e

sweep:
  mu_e: {from: 0, to: 1, count: 21}
  mu_l: [0, 0.1, 0.2, 0.3]
  mu_p: [0, 0.25, 0.5, 0.75]

control:
  controls:
    mu_e: {to: 1, cost: 1}
    mu_l: {to: 1, cost: 2}
    mu_p: {to: 1, cost: 1}

# The paper's time series: each control too weak, each enough, and the three weak ones together.
scenarios:
  mu_e = 0.30: {mu_e: 0.30}
  mu_e = 0.55: {mu_e: 0.55}
  mu_l = 0.30: {mu_l: 0.30}
  mu_l = 0.45: {mu_l: 0.45}
  mu_p = 0.75: {mu_p: 0.75}
  mu_p = 0.95: {mu_p: 0.95}
  0.30, 0.30 and 0.75 together: {mu_e: 0.30, mu_l: 0.30, mu_p: 0.75}

plots:
  - {outcome: final_M, over: {mu_l: [0, 1]}}
  - {outcome: final_M, over: {mu_p: [0, 1]}}
