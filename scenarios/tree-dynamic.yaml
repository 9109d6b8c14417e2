# yaml-language-server: $schema=schema.json
# How much delay is saved if idle resolution slots become arrival slots?
#
# The capacity is that of tree-static, since a busy channel has no idle slots, but below it requests wait less.
title: A contention tree with dynamic arrival slots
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
