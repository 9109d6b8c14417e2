model: event
parameters: { agents: 3 }
arrivals: { process: poisson, rate: 40/h }
server: { count: agents, time: { dist: exponential, mean: 3min } }
distributions: []
find: { vary: { agents: "2:5:1" }, minimise: agents, subjectTo: ["answeredWithin(20s) >= 0.8"] }
run: { length: 100h, replications: 4 }
