title: The request channel of a cable network
model: contention
parameters:
  perFrame: 3.27 # requests per frame, from all modems together
arrivals:
  count: { dist: poisson, mean: perFrame / 54 }
tree: { branches: 3, order: depth-first }
access: { mechanism: static }
frame:
  length: 54
  contention: [0, 6, 12]
  arrival: [0]
measures: [gateWait.mean, "P(delay>300)"]
distributions: [delay]
