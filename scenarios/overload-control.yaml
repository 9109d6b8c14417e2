# yaml-language-server: $schema=schema.json
# How soon after a burst of overload does a server that refuses work accept requests again?
#
# Requests 40 to 74 come at the load `peak`, the others at `usual`. A request that finds a workload of `limit` or more
# is refused.
# The figures are those of the one request `watched`: try watched=60, inside the burst, and watched=110.
title: Overload control by a limit on work
model: event
unit: ms
parameters:
  task: 5ms # mean work of a request, in whole milliseconds
  usual: 0.75
  peak: 1.5
  limit: 30ms
  watched: 78
arrivals:
  interarrival:
    dist: negative-binomial
    mean: task / (usual + (peak - usual) * max(0, min(1, customer - 39, 75 - customer)))
    cv: 1
queue: { workLimit: limit }
server:
  time: { dist: negative-binomial, mean: task, cv: 1 }
observe: { customer: watched }
measures: [loss, workFound.mean]
