title: M/M/10 at load 0.9
model: event
parameters: { rate: 9, servers: 10 }
arrivals: { process: poisson, rate: rate }
server:
  count: servers
  time: { dist: exponential, mean: 1 }
