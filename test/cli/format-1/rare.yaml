model: event
arrivals: { process: poisson, rate: 0.4 }
queue: { capacity: 8 }
server: { time: { dist: exponential, mean: 1 } }
distributions: []
expect: { loss: 1.573e-4 }
run: { rare: loss, precision: 0.2 }
