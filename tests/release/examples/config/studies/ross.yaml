# Ross's theorem: malaria dies out when there are fewer than a·m·N/(b²·p·p′) mosquitoes.
title: Ross's mosquito threshold
model: ross
days: 3650

sweep:
  n: {from: 0, to: 30000, count: 31}
  b: [0.2, 0.25, 0.33]
  m: [1/14, 1/9, 1/6]

sensitivity:
  samples: 4096
  outcomes: [r0_frozen, final_I]
  bounds: {n: [5000, 30000], b: [0.2, 0.33], m: [1/14, 1/6]}

scenarios:
  4,000 mosquitoes: {n: 4000, I0: 500}
  10,000 mosquitoes: {n: 10000, I0: 500}
  20,000 mosquitoes: {n: 20000, I0: 500}

control:
  controls:
    n: {to: 0}
    b: {to: 0.1}
