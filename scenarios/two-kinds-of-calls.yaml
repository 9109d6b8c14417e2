# yaml-language-server: $schema=schema.json
# What do sales calls gain, and support calls lose, if sales are answered first?
#
# One team takes both kinds. Sales calls are shorter, but their callers hang up sooner. A call is never interrupted.
# Compare with queue.discipline=fifo, or try agents=5.
title: A call centre with sales and support calls
model: event
unit: s
parameters:
  agents: 4
arrivals:
  classes: # highest priority first
    sales: { process: poisson, rate: 30/h }
    support: { process: poisson, rate: 30/h }
queue:
  discipline: priority
  patience:
    sales: { dist: exponential, mean: 1min }
    support: { dist: exponential, mean: 5min }
server:
  count: agents
  time:
    sales: { dist: exponential, mean: 2min }
    support: { dist: exponential, mean: 4min }
measures: ["answeredWithin[sales](20s)", "answeredWithin[support](20s)", "abandonment[sales]", "abandonment[support]"]
