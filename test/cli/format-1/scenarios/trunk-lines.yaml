title: A trunk group (Erlang B)
model: event
unit: s
parameters:
  lines: 58
  calls: 30/min
  duration: 90s
  spread: 1 # the standard deviation of a call's length, over its mean
arrivals: { process: poisson, rate: calls }
queue:
  capacity: 0 # nobody waits
server:
  count: lines
  time: { dist: lognormal, mean: duration, cv: spread }
measures: [loss]
