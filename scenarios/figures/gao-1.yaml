# yaml-language-server: $schema=../schema.json
# How much does a model that ignores correlation underestimate the buffer?
#
# Gao, Wittevrongel and Bruneel (about 2005), Figure 1: four servers that take four slots a packet, fed by a two-state source.
# The mean system content grows with the correlation of the source's states, most of all at high load.
title: Multiserver system content against load, by correlation
parameters:
  load: 0.75
  correlation: 0.6
  stay: (1 + correlation) / 2
arrivals:
  process: modulated
  transitions:
    - [stay, 1 - stay]
    - [1 - stay, stay]
  counts:
    - { dist: bernoulli, p: load / 1.5 }
    - { dist: geometric, mean: 2 * load / 1.5 }
server: { count: 4, time: 4 }
distributions: []
sweep:
  correlation: [-0.8, 0, 0.6, 0.8]
  load: [0.2, 0.4, 0.5, 0.6, 0.7, 0.8, 0.85, 0.9]
plot: { x: load, y: system.mean }
run: { precision: 0.03 }
