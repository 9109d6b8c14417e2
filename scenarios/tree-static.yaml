# yaml-language-server: $schema=schema.json
# How much more can a channel carry if every third slot is kept for newcomers?
#
# Collisions in these arrival slots queue for the two resolution slots between them, so trees stay small.
# Among integers, s = 2 gives the highest capacity, 1.2396 requests a slot. Try s=1 and s=20.
title: A contention tree with static arrival slots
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
