# Likewise for the names of classes.
model: event
arrivals: { process: poisson, rate: 0.5, classes: { default: 0.25, dist: 0.25, work: 0.5 } }
queue: { discipline: priority }
server: { time: { dist: exponential, mean: 1 } }
measures: ["wait[default].mean", "wait[dist].mean", "wait[work].mean"]
