# Eleven years of malaria, climate and clearing in the 450 municipalities of Brazil's North.
# The report credits each table. To try a few places first, add `only: [1302603, 1200203]` to `places`.
title: Malaria, climate and clearing in the Brazilian Amazon
model: malaria_vivax
start: 2007-01-01
days: 4018

places:
  path: ../../data/amazon_places.csv
  outlines: ../../data/amazon_outlines.geojson.gz
  warming: 2
climate: {path: ../../data/amazon_climate.csv.gz, dry: true}
population: {path: ../../data/amazon_population.csv.gz, follow: true, extrapolate: constant}
drivers:
  cleared: {path: ../../data/amazon_clearing.csv.gz, column: cleared_km2, transform: log1p}

# These towns report most of their cases, and see a steady flow of infected travellers.
parameters: {reporting: 0.8, imports: 1.0e-4}

calibration:
  cases: ../../data/amazon_cases.csv.gz
  fit:
    k: {from: 0.1, to: 5, every: year}
    at_risk: [0.001, 1]
    river: [0.001, 1]
    river_day: [-100, 465]
  holdout_after: 2013-12-31
  least_cases: 300

association: {of: k, with: cleared}
