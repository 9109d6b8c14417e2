# yaml-language-server: $schema=../schema.json
# How likely is a buffer with four servers to overflow, for three sources of the same rate?
#
# Gao, Wittevrongel and Bruneel (about 2005), Figure 2: load 0.8, eight slots a packet. The more the arrivals per slot vary,
# the heavier the tail: set 1, which is silent in one state, lies highest, and set 3 lowest.
title: Tails of the multiserver system content
arrivals:
  process: modulated
  transitions:
    - [0.7, 0.3]
    - [0.2, 0.8]
  counts: [{ dist: geometric, mean: 1 }, 0]
server: { count: 4, time: 8 }
distributions: [system]
variants:
  set 1: {}
  set 2: { arrivals.counts: [{ dist: bernoulli, p: 0.25 }, { dist: geometric, mean: 0.5 }] }
  set 3: { arrivals.counts: [{ dist: bernoulli, p: 0.4 }, { dist: geometric, mean: 0.4 }] }
