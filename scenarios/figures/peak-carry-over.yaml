# yaml-language-server: $schema=../schema.json
# How far off is an Erlang calculator over a day?
#
# An Erlang calculator takes each half hour as a steady state of its own (dashed), and has no answer at 10:00, where the load is above 1.
# But the queue carries over: the morning goes better than it says, and at 10:30 only 49% of calls are answered in time, not 75%.
title: A day's service level, and what Erlang C promises
model: event
unit: min
schedule:
  step: 30min
  start: "08:00"
  values:
    calls: [20, 40, 70, 100, 120, 110, 90, 70, 60, 80, 100, 90, 70, 50, 30, 15]
    agents: [4, 8, 13, 18, 19, 22, 18, 14, 12, 15, 19, 18, 15, 11, 7, 4]
arrivals: { process: poisson, rate: calls / 30min }
server: { count: agents, time: { dist: exponential, mean: 5min } }
measures: [answeredWithin(20s)]
run: { precision: 0.01 }
