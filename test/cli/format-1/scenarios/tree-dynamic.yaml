title: A ternary tree with dynamic arrival slots
model: contention
parameters:
  rate: 0.9 # requests per slot
  s: 2 # the most resolution slots between two arrival slots
arrivals:
  count: { dist: poisson, mean: rate }
tree: { branches: 3, order: depth-first }
access: { mechanism: dynamic, s: s }
measures: [gateWait.mean, treeWait.mean]
distributions: [delay]
