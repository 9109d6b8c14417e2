title: A ternary tree with free access
model: contention
parameters:
  rate: 0.9 # requests per slot
arrivals:
  count: { dist: poisson, mean: rate }
tree: { branches: 3, order: depth-first }
access: { mechanism: free }
measures: ["P(delay=1)", treeLength.mean]
distributions: [delay]
