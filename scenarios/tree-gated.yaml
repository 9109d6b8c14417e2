# yaml-language-server: $schema=schema.json
# How long does a request take on a shared channel if newcomers wait until the current collision is resolved?
#
# Each slot has three mini-slots. Requests that pick the same one collide, and try again in a slot of their own.
# The gate keeps the rules simple, but the channel carries only about ln 3 = 1.0986 requests a slot.
# Compare tree-free, tree-static and tree-dynamic, which have the same rate.
title: A contention tree with gated access
model: contention
parameters:
  rate: 0.9 # requests per slot
arrivals:
  count: { dist: poisson, mean: rate }
tree: { branches: 3, order: depth-first }
access: { mechanism: gated }
measures: [atGate.mean, treeLength.mean]
distributions: [delay]
