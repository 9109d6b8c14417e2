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
