title: A spacer that shapes traffic
model: event
unit: ms
parameters:
  gap: 20ms # mean time between packets, which come on whole milliseconds
  spacing: 15ms
  longest: 15ms
arrivals:
  interarrival: { dist: negative-binomial, mean: gap, cv: 0.5 }
queue: { workLimit: longest }
server: { time: spacing }
measures: [loss, wait.mean] # the wait is the time that a packet is held
derived:
  variation: sqrt(interdeparture.variance) / interdeparture.mean # of the gaps that leave; 0.5 for those that arrive
