# System 2.1 of Kawahama et al. (2023): extinction is stable until phi_m passes mu_m = 1/7.
title: Mosquitoes without a limit
model: mosquito_linear
days: 200

sweep:
  phi_m: {from: 0, to: 0.5, count: 51}

sensitivity:
  samples: 2048
  outcomes: [growth_rate]
  bounds: {phi_m: [0.1, 0.5], mu_m: [1/14, 1/5], sigma_l: [1/10, 1/5]}

scenarios:
  phi_m = 1/10: {phi_m: 1/10}
  phi_m = 1/7: {phi_m: 1/7}
  phi_m = 1/5: {phi_m: 1/5}
