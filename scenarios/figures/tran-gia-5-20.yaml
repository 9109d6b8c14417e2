# yaml-language-server: $schema=../schema.json
# What decides the wait at a batch server: its threshold, or how much its service time varies?
#
# Tran-Gia and Hoßfeld (2021), Figure 5.20, for two thresholds: batches of up to 32, and 64 waiting places.
# In light traffic the threshold decides, since a batch takes long to gather. At higher loads the service time does.
title: Mean wait of a batch server with finite capacity
model: event
parameters: { load: 0.8, threshold: 16 }
arrivals: { process: poisson, rate: 32 * load }
queue: { capacity: 64 }
server:
  time: 1
  batch: { max: 32, threshold: threshold }
distributions: []
sweep:
  threshold: [4, 16]
  load: [0.05, 0.1, 0.2, 0.4, 0.7, 1]
variants:
  constant: {}
  exponential: { server.time: { dist: exponential, mean: 1 } }
plot: { x: load, y: wait.mean }
run: { precision: 0.02 }
