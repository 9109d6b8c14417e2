# yaml-language-server: $schema=schema.json
# How much do fades on a wireless line delay trains of packets?
#
# A train brings one packet per slot. The line is good, poor or blocked, and a Markov chain moves it between those
# states: a queue with correlated server interruptions.
# Try change=0.01: the line works just as often, but its fades last longer and the delays grow.
title: Trains over a fading wireless line
parameters:
  trains: 0.07 # started per slot
  packets: 4 # mean length of a train
  change: 0.05 # the chance per slot of moving to each neighbouring state
arrivals:
  process: sessions
  types:
    - starts: { dist: poisson, mean: trains }
      length: { dist: geometric, shift: 1, mean: packets }
server:
  time: 1
  availability:
    transitions:
      - [1 - change, change, 0]
      - [change, 1 - 2 * change, change]
      - [0, change, 1 - change]
    up: [1, 0.5, 0] # the chance that a slot works, in each state
measures: ["P(sessionDelay>100)", lineCorrelation]
