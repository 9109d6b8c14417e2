title: A ternary tree with gated access
model: contention
parameters:
  rate: 0.9 # requests per slot
arrivals:
  count: { dist: poisson, mean: rate }
tree: { branches: 3, order: depth-first }
access: { mechanism: gated }
measures: [atGate.mean, treeLength.mean]
distributions: [delay]
