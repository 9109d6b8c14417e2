title: Inference server with count-or-age batching
unit: ms # one slot
parameters:
  rate: 600/s
  linger: 25ms
arrivals:
  count: { dist: poisson, mean: rate }
server:
  time: 12 + ceil(n / 2) # n is the size of the batch
  batch: { max: 32, timeout: linger }
measures: [fill, queueingWait.mean, postponingWait.mean, "P(delay>40ms)"]
