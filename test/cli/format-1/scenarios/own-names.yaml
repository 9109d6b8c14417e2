# The user's names are words that a later release may want for a unit, a function, a variable or a measure.
model: event
parameters: { d: 2, day: 3, days: 1, week: 4, weeks: 1, t: 0.5, time: 1, load: 0.25, down: 1, abs: 1, size: 1, stable: 1 }
arrivals: { process: poisson, rate: load * abs * size * stable }
server:
  time: { dist: exponential, mean: d * day * days * weeks * t * time * down / week }
derived:
  slowdown: delay.mean / d
  totalDelay: delay.mean + day
  preemptions: wait.mean * week
  verdict: utilisation / load
