# yaml-language-server: $schema=schema.json
# How many trunk lines keep lost calls below 1%?
#
# Thirty calls a minute, of 90 seconds each, offer 45 Erlang. A call that finds every line taken is lost.
# 58 lines are the fewest that do: try lines=57. Only the mean length of a call matters: try spread=3.
title: A trunk group (Erlang B)
model: event
unit: s
parameters:
  lines: 58
  calls: 30/min
  duration: 90s
  spread: 1 # the coefficient of variation of a call's length
arrivals: { process: poisson, rate: calls }
queue:
  capacity: 0 # nobody waits
server:
  count: lines
  time: { dist: lognormal, mean: duration, cv: spread }
measures: [loss]
