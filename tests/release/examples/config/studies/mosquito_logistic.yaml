# System 2.2 of Kawahama et al. (2023): two equilibria exchange stability at phi_m = mu_m = 1/7.
title: Mosquitoes with a carrying capacity
model: mosquito_logistic
days: 400

sweep:
  phi_m: {from: 0, to: 1, count: 51}
  mu_m: [1/14, 1/7, 1/4]

sensitivity:
  samples: 4096
  outcomes: [final_M]
  bounds: {phi_m: [0.3, 1], mu_m: [1/14, 1/4], k_m: [80, 120]}

scenarios:
  phi_m = 1/10: {phi_m: 1/10}
  phi_m = 1/4: {phi_m: 1/4}
  phi_m = 1/2: {phi_m: 1/2}
