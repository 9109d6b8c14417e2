title: Power and response time of a server farm
model: event
unit: s
parameters:
  machines: 8
  jobs: 2/s # for the whole farm
  idleWatts: 135
  busyWatts: 270
arrivals: { process: poisson, rate: jobs / machines }
queue: { discipline: sharing }
server:
  time: { dist: gamma, mean: 1.5s, cv: 2 } # of a job that has the machine to itself
derived:
  watts: machines * (idleWatts + utilisation * (busyWatts - idleWatts))
  joulesPerJob: watts / jobs
