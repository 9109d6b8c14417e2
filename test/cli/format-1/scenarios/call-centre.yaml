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
