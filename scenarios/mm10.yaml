# yaml-language-server: $schema=schema.json
# How long do customers wait for ten servers that are busy 90% of the time?
#
# The M/M/c queue of Erlang's C formula. Try `servers=11`, or `servers=100 rate=90` for the economy of scale.
title: The M/M/c queue of Erlang C
model: event
parameters: { rate: 9, servers: 10 }
arrivals: { process: poisson, rate: rate }
server:
  count: servers
  time: { dist: exponential, mean: 1 }
