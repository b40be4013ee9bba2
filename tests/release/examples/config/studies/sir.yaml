# An epidemic takes off when beta exceeds gamma, and burns out before it has reached everyone.
title: The SIR epidemic
model: sir
days: 365

sweep:
  beta: {from: 0, to: 0.5, count: 51}
  gamma: [1/20, 1/10, 1/5]

sensitivity:
  samples: 4096
  bounds: {beta: [0.2, 0.5], gamma: [1/20, 1/7]}

scenarios:
  R0 = 0.8: {beta: 0.08}
  R0 = 1.5: {beta: 0.15}
  R0 = 3: {beta: 0.3}

plots:  # the final size
  - {outcome: cases, over: {beta: [0, 0.5]}, parameters: {I0: 10}}
