title: Batch size and timeout for two GPUs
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
