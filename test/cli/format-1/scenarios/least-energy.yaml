title: The least energy under a delay target
unit: 10ms
parameters:
  rate: 5/s
  packets: 4
  timer: 500ms
  awakePower: 60 # mW, also while waking
  sleepPower: 0.1 # mW
arrivals:
  count: { dist: poisson, mean: rate }
server:
  time: 1
  activation: { n: packets, t: timer, setup: 50ms }
derived:
  power: sleepPower * asleep + awakePower * (1 - asleep) # mW
find:
  vary:
    packets: { from: 1, to: 12, step: 1 }
    timer: { from: 100ms, to: 1500ms, step: 100ms }
  minimise: power
  subjectTo: ["delay.mean <= 500ms", "delay.p99 <= 1s"]
