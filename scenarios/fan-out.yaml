# yaml-language-server: $schema=schema.json
# How does fan-out lengthen the tail of the delay, and how much does hedging win back?
#
# A query needs an answer from every shard, so the slowest decides. A hedged query that is still open after a short
# time is also sent to a mirror of the shards; the first whole answer counts, and the other is cancelled.
# Its price is the throughput of the mirror. Try shards=50, or hedgeAfter=20ms.
title: Tail latency under fan-out, with hedging
unit: ms
parameters:
  queries: 100/s
  shards: 10
  hedgeAfter: 12ms
arrivals: { process: poisson, rate: queries }
stations:
  shard: &shard
    replicas: shards
    server: { count: 2, time: { dist: lognormal, p50: 1ms, p99: 15ms } }
  timer:
    server: { count: unlimited, time: hedgeAfter }
  mirror: *shard
variants:
  one shard: { arrivals.path: { parallel: shard }, shards: 1 }
  all shards: { arrivals.path: { parallel: shard } }
  hedged:
    arrivals.path:
      parallel:
        - { parallel: shard }
        - [timer, { parallel: mirror }]
      need: 1
      cancel: true
measures: [delay.p50, delay.p99]
run: { precision: 0.03 }
