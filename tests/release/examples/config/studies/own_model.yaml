title: A model of one's own
model: ./my_model.py
climate: {source: file, path: ../../data/manaus_normals.csv}

sweep:
  k: {from: 0, to: 3, count: 31}
  m: [5, 10, 20]

scenarios:
  today: {}
  2 °C warmer: {delta_T: 2}
