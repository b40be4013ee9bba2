# Below R0 = 1 the disease cannot invade, but it lasts where it is already common. So it takes far
# more vaccination to end it than to keep it out.
title: A backward bifurcation
model: ./leaky_vaccine.py

bifurcation: {compartments: [V, I]}

sweep:
  beta: {from: 0.1, to: 1, count: 19}
  coverage: [0.002, 0.01, 0.03]
  leak: [0.08, 0.12, 0.3]

control:
  controls:
    coverage: {to: 0.3}
