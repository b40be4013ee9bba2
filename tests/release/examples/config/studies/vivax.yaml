# Endemic P. vivax on Manaus's climate normals, and what four controls begun in 2014 would avert.
title: Endemic vivax malaria in rural Manaus, and its control
model: malaria_vivax
start: 2004-01-01
days: 5479

climate: {source: file, path: ../../data/manaus_normals.csv}
population: {source: file, path: ../../data/manaus_population.csv, share: 0.005}

parameters:
  nets_start: 2014-01-01
  spraying_start: 2014-01-01
  larviciding_start: 2014-01-01
  treatment_start: 2014-01-01

sweep:
  k: {from: 0, to: 3, count: 31}
  m: [10, 20, 39]
  delta_T: [0, 1, 2]

sensitivity:
  samples: 2048
  outcomes: [r0_frozen, cases]
  bounds: {k: [0.8, 3], m: [20, 60], gamma: [1/120, 1/30], f: [1/150, 1/40], delta_T: [0, 2]}

scenarios:
  no control: {}
  bed nets: {nets: 0.6}
  indoor spraying: {spraying: 0.6}
  larval control: {larviciding: 0.6}
  faster treatment: {treatment: 0.6}
  all four: {nets: 0.6, spraying: 0.6, larviciding: 0.6, treatment: 0.6}
baseline: no control

control:
  controls:
    nets: {to: 1}
    spraying: {to: 1}
    larviciding: {to: 1}
    treatment: {to: 1}
