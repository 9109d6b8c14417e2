title: The smallest buffer for a loss of 1e-9
parameters:
  inputs: 16
  traffic: 0.9 # packets offered per slot
  places: 32
  target: 1e-9
arrivals:
  count: { dist: binomial, trials: inputs, mean: traffic }
queue:
  capacity: places
server:
  time: 1
find:
  vary:
    places: { from: 1, to: 256, step: 1 }
  minimise: places
  subjectTo: ["loss <= target"]
