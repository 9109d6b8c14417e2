title: Batch server under bursts
parameters:
  burst: 20 # mean slots in a burst; calm spells last three times as long
arrivals:
  process: modulated
  transitions:
    - [1 - 1 / (3 * burst), 1 / (3 * burst)]
    - [1 / burst, 1 - 1 / burst]
  counts:
    - { dist: poisson, mean: 0.2 }
    - { dist: poisson, mean: 1.8 }
server:
  time: 5 + ceil(n / 2)
  batch: { max: 10, threshold: 5 }
measures: [queue.mean, "P(queue>50)", queue.p99.9999]
run: { precision: 0.03, budget: 2e7 } # the far tail is left to the exact side
