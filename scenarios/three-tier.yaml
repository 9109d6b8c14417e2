# yaml-language-server: $schema=schema.json
# Where does the time of a web request go, and which tier runs out first?
#
# A thread of the application is held while it calls the cache and, on a miss, the database. So a slow database
# uses up the threads long before it is busy itself. The client gives up after a second, and tries once more.
# Try misses=0.3, threads=6 or requests=500/s.
title: A web service in tiers
unit: ms
parameters:
  requests: 400/s
  threads: 8
  misses: 0.2
arrivals:
  process: poisson
  rate: requests
  path: { to: proxy, timeout: 1s, retries: 1, backoff: 100ms }
stations:
  proxy:
    server: { count: 2, time: { dist: exponential, mean: 1ms } }
    next: app
  app:
    replicas: 2
    balance: fewest
    queue: { capacity: 50 }
    server: { count: threads, time: { dist: lognormal, p50: 10ms, p99: 60ms } }
    calls: [cache, { to: db, probability: misses }]
  cache:
    server: { count: unlimited, time: 1ms }
  db:
    server: { count: 8, time: { dist: exponential, mean: 50ms } }
measures: [delay.p99]
run: { precision: 0.02 }
