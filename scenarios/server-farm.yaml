# yaml-language-server: $schema=schema.json
# What does a server farm pay in power for shorter response times?
#
# Jobs are spread at random over the machines, so each sees Poisson arrivals and one of them stands for all.
# A machine serves its jobs by processor sharing (M/G/1-PS), and draws half its full power when idle.
# Try machines=4 and machines=16.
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
