# Gutierrez and Morales-Butler's people and mosquitoes, under each kind of imported infection.
title: Dengue in Orán, with seasonal mosquitoes
model: dengue_seir_sei
start: 2009-07-01
days: 1456

sweep:
  beta_H: {from: 0, to: 0.3, count: 31}
  mu_V: [1/20, 1/14, 1/10]
  importation: [1, 2, 3, 4]

sensitivity:
  samples: 4096
  outcomes: [r0_frozen, cases]
  bounds: {beta_H: [0.1, 0.3], gamma: [1/8, 1/5], mu_V: [1/20, 1/10]}

scenarios:
  no imports: {importation: 1}
  weekly: {importation: 2}
  alternate weeks: {importation: 3}
  periodic: {importation: 4}
