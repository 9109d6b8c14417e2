# yaml-language-server: $schema=schema.json
# How long do packets stay at a link that is busy 90% of the time?
#
# The basic discrete-time queue: independent arrivals in each slot, one server, first come first served.
# Try rate=0.32 to see the delay grow as the load nears 1, or queue.discipline=lifo to see the
# 99th percentile rise while the mean is unchanged.
title: A link with Poisson arrivals and geometric service
parameters:
  rate: 0.3 # packets per slot
  service: 3 # mean slots per packet
arrivals:
  count: { dist: poisson, mean: rate }
server:
  time: { dist: geometric, shift: 1, mean: service } # 1, 2, 3, ... slots
