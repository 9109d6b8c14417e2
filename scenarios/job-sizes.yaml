# yaml-language-server: $schema=schema.json
# How much does the order of service matter when a few jobs are very large?
#
# Sizes follow a bounded Pareto law. Under FIFO, small jobs are stuck behind a large one. Processor sharing slows
# every job by the same factor on average, and SRPT gives the least mean delay of any order (Schrage 1968).
# `slowdown` is a job's delay divided by its size. Try largest=100ms, or jobs=200/s for one load.
title: FIFO, sharing and SRPT under Pareto job sizes
model: event
unit: ms
parameters:
  largest: 1s
arrivals: { process: poisson, rate: jobs }
server:
  time: { dist: pareto, shape: 1.5, min: 1ms, max: largest }
variants:
  FIFO: { queue.discipline: fifo }
  Sharing: { queue.discipline: sharing }
  SRPT: { queue.discipline: shortest, queue.preempt: resume }
sweep:
  jobs: { from: 50/s, to: 300/s, step: 50/s }
plot:
  x: load
  y: [delay.mean, slowdown.mean]
  log: true
  labels: { load: Load, delay.mean: Mean response time, slowdown.mean: Mean slowdown }
run: { precision: 0.03 }
