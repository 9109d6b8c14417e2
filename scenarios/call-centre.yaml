# yaml-language-server: $schema=schema.json
# How many agents answer 80% of calls within 20 seconds, if callers hang up?
#
# Callers who hang up (renege) shorten the wait of the others, so fewer agents are needed than Erlang C says: with
# patience=1000h, agents=21 answers only 72% in time. `wait` is that of the callers who are served.
title: A call centre with impatient callers (Erlang A)
model: event
unit: s
parameters:
  agents: 20
  calls: 360/h
  handling: 3min
  patience: 2min # the mean time until a waiting caller hangs up
arrivals: { process: poisson, rate: calls }
queue:
  patience: { dist: exponential, mean: patience }
server:
  count: agents
  time: { dist: exponential, mean: handling }
measures: [answeredWithin(20s), abandonment, "P(wait>0)"]
