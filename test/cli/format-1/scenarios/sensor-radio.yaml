title: A sensor radio under the NT-policy
unit: 100ms
parameters:
  rate: 0.05 # readings per slot
  readings: 5
  timer: 10s
arrivals:
  count: { dist: poisson, mean: rate }
server:
  time: { dist: geometric, shift: 1, mean: 1.25 } # one slot an attempt; one in five fails
  activation: { n: readings, t: timer }
measures: [asleep, cycle.mean, accumulated.mean, "P(delay>8s)"]
derived:
  wakingsPerHour: 1h / cycle.mean
