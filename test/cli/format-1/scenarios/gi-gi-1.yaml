title: One server, Poisson arrivals, geometric service
parameters:
  rate: 0.3 # packets per slot
  service: 3 # mean slots per packet
arrivals:
  count: { dist: poisson, mean: rate }
server:
  time: { dist: geometric, shift: 1, mean: service } # 1, 2, 3, ... slots
