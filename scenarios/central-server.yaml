# yaml-language-server: $schema=schema.json
# How many jobs should a computer run at once, before its slowest disk leaves nothing to gain?
#
# The central-server model of Buzen (1973). A fixed number of jobs alternate between the processor and two disks, and
# one that ends is replaced at once. The network is closed and has product form. Try jobs=1,2,4,8,16.
title: The central-server model
unit: ms
parameters:
  jobs: 6
arrivals: { process: finite, sources: jobs }
stations:
  cpu:
    queue: { discipline: sharing }
    server: { time: { dist: lognormal, mean: 5ms, cv: 1.5 } }
    next: { fast: 0.6, slow: 0.3 } # the others end
  fast:
    server: { time: { dist: exponential, mean: 7ms } }
    next: cpu
  slow:
    server: { time: { dist: exponential, mean: 20ms } }
    next: cpu
measures: [throughput]
