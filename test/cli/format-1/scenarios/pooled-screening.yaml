title: Pooled screening with subgroup testing
unit: min
parameters:
  rate: 0.25 # samples a minute
  prevalence: 0.025 # the share of samples that are positive
  pool: 8 # the most samples in a pool
  least: 2 # the fewest worth a test
arrivals:
  count: { dist: poisson, mean: rate }
server:
  time: { dist: group-test, policy: group-subgroup, prevalence: prevalence, testTime: 10 }
  batch: { max: pool, threshold: least }
measures: [batchRate, "P(delay>2h)"]
run: { precision: 0.03 }
