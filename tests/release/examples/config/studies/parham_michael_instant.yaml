# Parham and Michael's model without its delays, on the curves for Tanzania. With no lasting
# immunity, the endemic equilibrium is the one that they print.
title: Malaria and climate in Tanzania, without delays
model: parham_michael_instant
days: 1825

parameters: {hold_M: 1, N: 7500, M: 300000, I_H0: 10, immunity: 0}

sweep:
  k: {from: 0, to: 5, count: 21}
  delta_T: [0, 2, 4]

sensitivity:
  samples: 4096
  outcomes: [r0_frozen, final_I_H]
  bounds: {k: [1, 3], delta_T: [0, 5], gamma: [1/200, 1/60]}

scenarios:
  P. vivax: {}
  P. falciparum: {DD: 111, T_min: 16}
  P. vivax, 4 °C warmer: {delta_T: 4}
  P. falciparum, 4 °C warmer: {delta_T: 4, DD: 111, T_min: 16}

plots:
  - outcome: doubling_time
    over: {T1: [25, 38]}
    parameters: {T2: 0}
    lines:
      P. vivax: {}
      P. falciparum: {DD: 111, T_min: 16}
