# yaml-language-server: $schema=schema.json
# What is gained, and what is lost, if newcomers are sent at once, in the middle of a tree?
#
# Nobody waits at a gate, and the capacity rises to 1.2048 requests a slot. But newcomers go before requests
# that collided earlier, so the delay has a long tail: compare delay.p99 with that of tree-gated.
title: A contention tree with free access
model: contention
parameters:
  rate: 0.9 # requests per slot
arrivals:
  count: { dist: poisson, mean: rate }
tree: { branches: 3, order: depth-first }
access: { mechanism: free }
measures: ["P(delay=1)", treeLength.mean]
distributions: [delay]
