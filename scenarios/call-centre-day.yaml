# yaml-language-server: $schema=schema.json
# How long does a call centre take to recover from its morning peak?
#
# The agents of 10:00 cannot keep up, and their callers are still waiting at 10:30 and 11:00. Those half hours have
# enough agents by Erlang C, and miss the target all the same. Try handling=4.5min, or extra=2.
title: A call centre's day, with the queue carried over
model: event
unit: s
parameters:
  handling: 5min
  extra: 0 # agents added to every half hour
schedule:
  step: 30min
  start: "08:00"
  values:
    calls: [18, 36, 66, 96, 132, 108, 84, 72, 60, 78, 96, 84, 66, 48, 30, 18]
    agents: [6, 9, 15, 19, 20, 22, 18, 16, 14, 17, 20, 18, 15, 12, 8, 6]
arrivals: { process: poisson, rate: calls / 30min }
server:
  count: agents + extra
  time: { dist: exponential, mean: handling }
measures: [answeredWithin(20s)]
run: { precision: 0.03 }
