# Parham and Michael (2010), with both delays, on their seasonal curves for Tanzania.
title: Malaria and climate in Tanzania, with delays
model: parham_michael
days: 1460

# Mosquitoes are held at 40 a person. With hold_M: 0 they follow the rain instead, and the
# published birth rate then sustains only a handful.
parameters: {hold_M: 1, N: 7500, M: 300000, I_H0: 10}

sweep:
  k: {from: 0, to: 5, count: 21}
  delta_T: [0, 2, 4]

scenarios:
  P. vivax: {}
  P. falciparum: {DD: 111, T_min: 16}
  P. vivax, 4 °C warmer: {delta_T: 4}
  P. falciparum, 4 °C warmer: {delta_T: 4, DD: 111, T_min: 16}

# T2: 0 and R2: 0 take the seasons out, so T1 and R1 are the temperature and the rain.
plots:
  - outcome: r0_frozen
    over: {T1: [20, 39]}
    parameters: {T2: 0}
    lines: &parasites
      P. vivax: {}
      P. falciparum: {DD: 111, T_min: 16}
  - outcome: doubling_time
    over: {T1: [25, 38]}
    parameters: {T2: 0}
    lines: *parasites
  # Here the mosquitoes follow the rain. The eggs are scaled to give about 40 a person at best.
  - outcome: r0_frozen
    over: {T1: [20, 39], R1: [0, 1500]}
    parameters: {T2: 0, R2: 0, hold_M: 0, B_E: 3e6}
    lines: *parasites
