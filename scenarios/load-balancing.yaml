# yaml-language-server: $schema=schema.json
# How much does it matter how a load balancer chooses a server?
#
# Ten servers each have a queue of their own. At random, each is an M/M/1 queue. Comparing two of them, drawn at
# random, gains most of what comparing all would (Vvedenskaya, Dobrushin and Karpelevich 1996; Mitzenmacher 2001).
# Try traffic=0.95 or servers=100.
title: Ways to balance load over replicas
unit: ms
parameters:
  servers: 10
  traffic: 0.8 # the load of each server
  job: 10ms
arrivals: { process: poisson, rate: traffic * servers / job }
stations:
  web:
    replicas: servers
    server: { time: { dist: exponential, mean: job } }
variants:
  random: { stations.web.balance: random }
  round-robin: { stations.web.balance: round-robin }
  two choices: { stations.web.balance: fewest, stations.web.sample: 2 }
  fewest: { stations.web.balance: fewest }
measures: [delay.mean, delay.p99]
run: { precision: 0.02 }
