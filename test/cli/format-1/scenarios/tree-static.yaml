title: A ternary tree with static arrival slots
model: contention
parameters:
  rate: 0.9 # requests per slot
  s: 2 # resolution slots between two arrival slots
arrivals:
  count: { dist: poisson, mean: rate }
tree: { branches: 3, order: depth-first }
access: { mechanism: static, s: s }
measures: [treeWait.mean, treeLength.mean]
distributions: [delay]
