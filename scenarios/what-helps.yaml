# yaml-language-server: $schema=schema.json
# Which change would shorten the waits at a help desk most, and which would do nothing?
#
# Each variant is compared with today's desk on the same customers, so even a small difference shows. Serving the newest
# first leaves the mean wait as it is, and stretches the longest. Try baseline=faster, or calls=40/h,45/h,50/h.
title: Four changes to a help desk, each against today
model: event
unit: min
parameters:
  calls: 50/h
  handling: 6min
  agents: 6
arrivals: { process: poisson, rate: calls }
server:
  count: agents
  time: { dist: lognormal, mean: handling, cv: 0.8 }
variants:
  today: {}
  hire: { agents: 7 }
  faster: { handling: 5.9min }
  steadier: { server.time.cv: 0.6 }
  newest-first: { queue.discipline: lifo }
baseline: today
measures: [wait.mean, wait.p99]
run: { precision: 0.03 }
