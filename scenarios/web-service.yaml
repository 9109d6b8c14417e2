# yaml-language-server: $schema=schema.json
# Which request rate can this web service take, with 99% of the requests done within 300 ms?
#
# A worker is held while it asks the cache, on a miss the database, and then all three shards of the search index.
# Each time is known by its median and 99th percentile, measured at low load. `slotq find web-service` gives the rate.
# Try workers=3 or pool=3. With waiting=unlimited, a spike sets off a retry storm that never ends.
title: A web service with a cache, a database pool and a fan-out
unit: ms
parameters:
  requests: 50/s
  workers: 2 # at each replica
  waiting: 10 # places at each replica; further requests are refused
  pool: 2 # connections to the database, shared by all replicas
  retries: 2
arrivals:
  process: poisson
  rate: requests
  path: { to: app, timeout: 1s, retries: retries, backoff: 100ms * 2^attempt }
stations:
  app:
    replicas: 3
    balance: fewest
    queue: { capacity: waiting }
    server: { count: workers, time: { dist: lognormal, p50: 20ms, p99: 80ms } }
    calls: [cache, { to: db, probability: 30% }, { parallel: search }]
  cache:
    server: { count: unlimited, time: { dist: lognormal, p50: 1ms, p99: 5ms } }
  db:
    server: { count: pool, time: { dist: lognormal, p50: 30ms, p99: 200ms } }
  search:
    replicas: 3
    server: { count: 4, time: { dist: lognormal, p50: 15ms, p99: 80ms } }
measures: [delay.p99]
find:
  vary: { requests: { from: 50/s, to: 70/s, step: 10/s } }
  maximise: requests
  subjectTo: [delay.p99 <= 300ms]
run: { precision: 0.05, budget: 1e7 }
