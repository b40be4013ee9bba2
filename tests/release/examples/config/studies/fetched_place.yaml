# A study of any place from its coordinates and, in Brazil, its IBGE code.
# The first run needs a network. Its downloads are cached, and later runs need none.
#
#   snakemake --cores 2 --config studies=config/studies/fetched_place.yaml
model: malaria_sir_sei
title: Malaria in rural Porto Velho, and in a warmer or drier climate
start: 2015-01-01
days: 1825

place: {latitude: -8.76, longitude: -63.90, geocode: 1100205}
climate: {source: open-meteo}        # or nasa-power
population: {source: ibge, zone: rural}

sweep:
  k: {from: 0, to: 5, count: 21}
  delta_T: [0, 1, 2]                 # degrees added
  rain_scale: [0.8, 1]
