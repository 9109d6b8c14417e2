# yaml-language-server: $schema=schema.json
# How many replicas give 99% of each tenant's requests their first token in time?
#
# The log is synthetic. A prefill replica reads one prompt at a time, and ends with the first token. A decoding replica
# then makes the other tokens in a continuous batch, whose steps take longer as it fills. The costs are examples.
# `slotq find language-model` gives the replicas. Try stations.prefill.queue.discipline=fifo, or arrivals.rate=8/s.
title: Serving a language model to its tenants, from a log
parameters:
  prefillers: 4
  decoders: 2
  batch: 32 # the most requests that a replica decodes at once
arrivals:
  process: trace
  file: synthetic-prompts.csv
  time: time
  class: tenant
  classes: [chat, code] # highest priority first
stations:
  prefill:
    replicas: prefillers
    balance: fewest
    queue: { discipline: priority }
    server: { time: 20ms + 0.1ms * prompt }
    next: decode
  decode:
    replicas: decoders
    balance: fewest
    server:
      count: batch
      time: max(output - 1, 0) # work, in tokens
      speed: 1 / (20ms + 0.6ms * min(system, batch)) # a token each step; `system` also counts those who wait
measures: ["delay[prefill,chat].p99", "delay[prefill,code].p99", "wait[decode].p99"]
find:
  vary: { prefillers: { from: 2, to: 5, step: 1 }, decoders: { from: 1, to: 2, step: 1 } }
  minimise: prefillers + decoders
  subjectTo: ["delay[prefill,chat].p99 <= 1s", "delay[prefill,code].p99 <= 2s", "wait[decode].p99 <= 0.5s"]
