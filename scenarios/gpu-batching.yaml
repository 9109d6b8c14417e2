# yaml-language-server: $schema=schema.json
# Which batch size and timeout load two GPUs least, if 99% of the requests must be done within 80 ms?
#
# A pass through the model costs 20 ms plus 1 ms a request. A GPU starts when `size` requests wait, or when the
# oldest has waited `linger`. No exact method covers two batch servers with a timeout, so
# `slotq find gpu-batching` simulates each setting, and accepts it only if its whole interval meets the target.
title: Batch size and timeout for a pool of GPUs
model: event
unit: ms
parameters:
  rate: 500/s
  size: 16
  linger: 20ms
arrivals: { process: poisson, rate: rate }
server:
  count: 2
  time: 20ms + n * 1ms # n is the size of the batch
  batch: { max: size, timeout: linger }
find:
  vary:
    size: [12, 16, 20, 24, 32]
    linger: { from: 10ms, to: 50ms, step: 10ms }
  minimise: utilisation
  subjectTo: ["delay.p99 <= 80ms"]
